//! A fixed number of threads that take their tasks from one agenda.
//!
//! The first few threads take only urgent tasks, so those never queue behind background work. An urgent task goes to
//! the first idle thread, which keeps a run of keystrokes on one thread and its memory.

use std::io;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::{STACK_BYTES, memory};

/// One may be held up by a huge file.
const URGENT_THREADS: usize = 2;
/// Each one that lowers a file holds a front end.
const MAX_BACKGROUND_THREADS: usize = 16;
/// No background thread is woken if one is about to wake by itself. That keeps them off the cores during a keystroke.
const SOON: Duration = Duration::from_millis(10);

pub(super) trait Agenda {
    type Task;

    fn has_urgent(&self) -> bool;

    fn take_urgent(&mut self) -> Option<Self::Task>;

    /// If there is no task now, the error says when there may be one.
    fn take_background(&mut self, now: Instant) -> Result<Self::Task, Option<Instant>>;
}

pub(super) struct Pool<A> {
    shared: Mutex<Shared<A>>,
    /// One for each thread.
    bells: Vec<Condvar>,
    /// Rings at every change of the agenda.
    changed: Condvar,
}

struct Shared<A> {
    agenda: A,
    is_idle: Vec<bool>,
    must_trim: Vec<bool>,
    /// The one idle thread that wakes by itself, and when.
    alarm: Option<(usize, Instant)>,
}

impl<A: Agenda> Pool<A> {
    pub(super) fn new(agenda: A) -> Self {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let count = URGENT_THREADS + cores.clamp(2, MAX_BACKGROUND_THREADS);
        let shared = Shared { agenda, is_idle: vec![false; count], must_trim: vec![false; count], alarm: None };
        Self {
            shared: Mutex::new(shared),
            bells: (0..count).map(|_| Condvar::new()).collect(),
            changed: Condvar::new(),
        }
    }

    /// Starts the threads. Each runs `work` with its index, which it passes to [`Self::next`].
    pub(super) fn start(&self, work: impl Fn(usize) + Clone + Send + 'static) -> io::Result<()> {
        (0..self.bells.len()).try_for_each(|index| {
            let (work, name) = (work.clone(), if index < URGENT_THREADS { "requests" } else { "background" });
            std::thread::Builder::new().name(name.into()).stack_size(STACK_BYTES).spawn(move || work(index)).map(drop)
        })
    }

    pub(super) fn read<T>(&self, look: impl FnOnce(&A) -> T) -> T {
        look(&self.lock().agenda)
    }

    /// Changes the agenda, and wakes threads for what may have become due.
    pub(super) fn change<T>(&self, change: impl FnOnce(&mut A) -> T) -> T {
        let mut shared = self.lock();
        let result = change(&mut shared.agenda);
        self.wake_for_urgent(&mut shared);
        if shared.alarm.is_none_or(|(_, due)| due > Instant::now() + SOON) {
            self.wake_for_background(&mut shared);
        }
        self.changed.notify_all();
        result
    }

    /// Returns whether `condition` came true in time.
    pub(super) fn wait_until(&self, patience: Duration, condition: impl Fn(&A) -> bool) -> bool {
        let waited = self.changed.wait_timeout_while(self.lock(), patience, |shared| !condition(&shared.agenda));
        !waited.unwrap_or_else(PoisonError::into_inner).1.timed_out()
    }

    /// Has every thread give its free memory back, which no other thread can do for it.
    pub(super) fn trim_memory(&self) {
        self.lock().must_trim.fill(true);
        self.bells.iter().for_each(Condvar::notify_one);
    }

    /// Waits for the next task of the thread with this index.
    pub(super) fn next(&self, thread: usize) -> A::Task {
        let mut shared = self.lock();
        loop {
            let now = Instant::now();
            let found = match shared.agenda.take_urgent() {
                Some(task) => Ok(task),
                None if thread < URGENT_THREADS => Err(None),
                None => shared.agenda.take_background(now),
            };
            let due = match found {
                Ok(task) => {
                    self.wake_for_urgent(&mut shared);
                    // Another thread must look for more work, and for the time of the next.
                    if thread >= URGENT_THREADS {
                        self.wake_for_background(&mut shared);
                    }
                    return task;
                }
                Err(due) => due.filter(|&due| shared.alarm.is_none_or(|(_, earlier)| due < earlier)),
            };
            if std::mem::take(&mut shared.must_trim[thread]) {
                drop(shared);
                memory::trim_this_thread();
                shared = self.lock();
                continue;
            }
            shared.is_idle[thread] = true;
            shared = match due {
                Some(due) => {
                    shared.alarm = Some((thread, due));
                    let woken = self.bells[thread].wait_timeout(shared, due.saturating_duration_since(now));
                    woken.unwrap_or_else(PoisonError::into_inner).0
                }
                None => self.bells[thread].wait(shared).unwrap_or_else(PoisonError::into_inner),
            };
            shared.is_idle[thread] = false;
            shared.alarm.take_if(|(owner, _)| *owner == thread);
        }
    }

    fn wake_for_urgent(&self, shared: &mut Shared<A>) {
        if shared.agenda.has_urgent() {
            self.wake_first(shared, 0);
        }
    }

    fn wake_for_background(&self, shared: &mut Shared<A>) {
        self.wake_first(shared, URGENT_THREADS);
    }

    fn wake_first(&self, shared: &mut Shared<A>, from: usize) {
        if let Some(thread) = (from..self.bells.len()).find(|&thread| shared.is_idle[thread]) {
            shared.is_idle[thread] = false;
            self.bells[thread].notify_one();
        }
    }

    fn lock(&self) -> MutexGuard<'_, Shared<A>> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
