//! Notices changes on the disk by looking, since some clients report none and no client reports all.
//!
//! The file store knows the files that were read or missed. This adds the recorded flags and the list of a project's
//! files. Looking takes a small share of the time, however many files there are.

use std::collections::{HashMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::project;

/// The pause between two looks grows from the first to the second while the user does nothing.
const PAUSES: (Duration, Duration) = (Duration::from_secs(1), Duration::from_secs(10));
/// A pause is also at least this many times as long as a look.
const PAUSE_PER_COST: u32 = 100;
/// A look that costs no more than this is made before each new version's diagnostics.
const CHEAP: Duration = Duration::from_millis(2);
const MAX_ENTRIES: usize = 20_000;
const FLAG_FILES: [&str; 3] = ["compile_commands.json", "build/compile_commands.json", "compile_flags.txt"];

/// When to look.
#[derive(Clone, Copy)]
pub(super) struct Rhythm {
    last: Instant,
    cost: Duration,
}

impl Rhythm {
    pub(super) fn new() -> Self {
        Self { last: Instant::now(), cost: Duration::ZERO }
    }

    pub(super) fn is_cheap(self) -> bool {
        self.cost <= CHEAP
    }

    pub(super) fn next(self, last_activity: Instant) -> Instant {
        let idle = self.last.saturating_duration_since(last_activity);
        self.last + (idle / 10).clamp(PAUSES.0, PAUSES.1).max(self.cost * PAUSE_PER_COST)
    }

    /// One slow look says more of the machine's load than of the project, so the estimate rises gradually.
    pub(super) fn record(&mut self, start: Instant) {
        *self = Self { last: Instant::now(), cost: start.elapsed().min(4 * self.cost.max(CHEAP)) };
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Place {
    /// The flags that are recorded in this folder and above it.
    Flags(PathBuf),
    /// The files of the project with this root.
    Project(PathBuf),
}

/// A hash of what was last seen at each place.
#[derive(Default)]
pub(super) struct Watch(Mutex<HashMap<Place, u64>>);

impl Watch {
    /// Call it before anything there is read.
    pub(super) fn add(&self, place: Place) {
        if !self.seen().contains_key(&place) {
            let digest = place.digest();
            self.seen().entry(place).or_insert(digest);
        }
    }

    /// Whether any of the places has changed since the last look.
    pub(super) fn look(&self, places: HashSet<Place>) -> bool {
        let has_changed = |place: Place| {
            let digest = place.digest();
            self.seen().insert(place, digest).is_some_and(|old| old != digest)
        };
        places.into_iter().map(has_changed).filter(|&has_changed| has_changed).count() > 0
    }

    fn seen(&self) -> MutexGuard<'_, HashMap<Place, u64>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Place {
    fn digest(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        let stamp = |path: &Path| path.metadata().ok().map(|metadata| (metadata.len(), metadata.modified().ok()));
        match self {
            Self::Flags(folder) => {
                let files = folder.ancestors().flat_map(|folder| FLAG_FILES.map(|name| folder.join(name)));
                files.for_each(|path| stamp(&path).hash(&mut hasher));
            }
            Self::Project(root) => {
                let mut walk = ignore::WalkBuilder::new(root);
                walk.require_git(false).parents(false).git_global(false).sort_by_file_name(Ord::cmp);
                for path in walk.build().take(MAX_ENTRIES).flatten().map(ignore::DirEntry::into_path) {
                    if project::is_project_file(&path) {
                        (&path, stamp(&path)).hash(&mut hasher);
                    } else if path.extension().is_some_and(|it| ["c", "h", "inc", "def", "rs"].iter().any(|c| it == *c))
                    {
                        path.hash(&mut hasher);
                    }
                }
            }
        }
        hasher.finish()
    }
}
