//! The schedule that follows a weak topological order: each loop is stabilised, then narrowed, before what follows it.

use std::ops::Range;

use super::{Dataflow, Schedule, Step, Stopped, Wto};

/// The entry state of each node, starting from `initial` at the first. Each includes what its edges bring.
pub fn solve<D: Dataflow>(
    wto: &Wto,
    initial: D::State,
    flow: &mut D,
    schedule: &Schedule,
) -> Result<Vec<Option<D::State>>, Stopped> {
    let mut solver = LoopSolver::new(wto);
    if let Some(&entry) = wto.order().first() {
        solver.arrivals[entry as usize].push(initial);
    }
    solver.run(flow, schedule).finish(0..wto.order().len())?;
    Ok(solver.states)
}

/// Solves one outermost loop at a time, for a caller that walks the rest of the graph itself.
pub struct LoopSolver<'a, S> {
    wto: &'a Wto,
    states: Vec<Option<S>>,
    arrivals: Vec<Vec<S>>,
    invariants: Vec<Option<(S, u32)>>,
}

impl<'a, S: Clone> LoopSolver<'a, S> {
    pub fn new(wto: &'a Wto) -> Self {
        let count = wto.node_count();
        Self { wto, states: vec![None; count], arrivals: vec![Vec::new(); count], invariants: Vec::new() }
    }

    /// The invariant of each reachable head in the loop of `head`, given the states that enter the loop.
    pub fn solve<D: Dataflow<State = S>>(
        &mut self,
        head: u32,
        entering: impl Iterator<Item = (u32, S)>,
        flow: &mut D,
        schedule: &Schedule,
    ) -> Result<Vec<(u32, S)>, Stopped> {
        let (wto, start) = (self.wto, self.wto.position(head).unwrap_or_default());
        let nodes = wto.component(head);
        entering.for_each(|(node, state)| self.arrivals[node as usize].push(state));
        let mut run = self.run(flow, schedule);
        run.finish(start..start + nodes.len())?;
        let touched = run.sent;
        touched.iter().chain(nodes).for_each(|&node| self.arrivals[node as usize] = Vec::new());
        let states = nodes.iter().filter_map(|&node| Some((node, self.states[node as usize].take()?)));
        Ok(states.filter(|&(node, _)| wto.is_head(node)).collect())
    }

    fn run<'r, D: Dataflow<State = S>>(&'r mut self, flow: &'r mut D, schedule: &'r Schedule) -> Run<'r, D> {
        if !schedule.restart_inner_loops {
            self.invariants.resize(self.states.len(), None);
        }
        Run {
            wto: self.wto,
            flow,
            schedule,
            states: &mut self.states,
            arrivals: &mut self.arrivals,
            sent: Vec::new(),
            loops: Vec::new(),
            invariants: if schedule.restart_inner_loops { &mut [] } else { &mut self.invariants },
            out: Vec::new(),
            steps: 0,
        }
    }
}

struct Run<'a, D: Dataflow> {
    wto: &'a Wto,
    flow: &'a mut D,
    schedule: &'a Schedule,
    states: &'a mut [Option<D::State>],
    /// The states on the edges into each node, oldest first.
    arrivals: &'a mut [Vec<D::State>],
    /// The target of each arrival sent from within the open loops, so that a round can be taken back.
    sent: Vec<u32>,
    loops: Vec<Loop<D::State>>,
    /// Where each inner loop resumes: its last invariant, and its widening round.
    invariants: &'a mut [Option<(D::State, u32)>],
    out: Vec<(u32, D::State)>,
    steps: u64,
}

struct Loop<S> {
    head: u32,
    start: usize,
    end: usize,
    /// The length of `sent` when the loop was entered.
    sent_before: usize,
    round: u32,
    passes_left: u32,
    /// While descending, the last round that was inductive.
    inductive: Option<Round<S>>,
}

struct Round<S> {
    states: Vec<Option<S>>,
    edges: Vec<(u32, S)>,
}

impl<D: Dataflow> Run<'_, D> {
    fn finish(&mut self, positions: Range<usize>) -> Result<(), Stopped> {
        let mut position = positions.start;
        loop {
            if let Some(mut current) = self.loops.pop_if(|innermost| innermost.end == position) {
                if self.next_round(&mut current) {
                    position = current.start + 1;
                    let head = current.head;
                    self.loops.push(current);
                    self.transfer(head)?;
                } else {
                    self.leave(current);
                }
                continue;
            }
            let Some(&node) = self.wto.order()[..positions.end].get(position) else { return Ok(()) };
            self.states[node as usize] = self.arrived(node);
            if self.wto.is_head(node) {
                self.enter(node, position);
            } else if self.loops.is_empty() {
                self.arrivals[node as usize] = Vec::new();
            }
            self.transfer(node)?;
            position += 1;
        }
    }

    fn arrived(&mut self, node: u32) -> Option<D::State> {
        let (first, rest) = self.arrivals[node as usize].split_first()?;
        Some(rest.iter().fold(first.clone(), |all, state| self.flow.join(node, all, state)))
    }

    fn transfer(&mut self, node: u32) -> Result<(), Stopped> {
        let Some(state) = self.states[node as usize].clone() else { return Ok(()) };
        if self.steps >= self.schedule.step_limit || self.flow.exhausted() {
            return Err(Stopped);
        }
        self.steps += 1;
        let mut out = std::mem::take(&mut self.out);
        self.flow.transfer(node, state, &mut out);
        self.send(out.drain(..));
        self.out = out;
        Ok(())
    }

    fn send(&mut self, edges: impl Iterator<Item = (u32, D::State)>) {
        for (target, state) in edges {
            self.arrivals[target as usize].push(state);
            self.sent.push(target);
        }
    }

    /// Withdraws the edges of the loop's last round, newest first.
    fn take_back(&mut self, current: &Loop<D::State>) -> Vec<(u32, D::State)> {
        let targets = self.sent.drain(current.sent_before..).rev();
        targets.filter_map(|target| Some((target, self.arrivals[target as usize].pop()?))).collect()
    }

    fn enter(&mut self, head: u32, start: usize) {
        if self.loops.is_empty() {
            self.sent.clear();
        }
        let (mut round, mut passes_left) = (0, self.schedule.narrowing_passes);
        if let Some(entry) = &mut self.states[head as usize] {
            if let Some((invariant, last_round)) = self.invariants.get_mut(head as usize).and_then(Option::take) {
                // Narrowing again without having ascended again would make nested loops exponential.
                (round, passes_left) = (last_round, 0);
                *entry = self.flow.join(head, invariant, entry);
            }
            self.flow.observe(head, Step::Entry, entry);
        }
        let (end, sent_before) = (start + self.wto.component(head).len(), self.sent.len());
        self.loops.push(Loop { head, start, end, sent_before, round, passes_left, inductive: None });
    }

    fn leave(&mut self, finished: Loop<D::State>) {
        let head = finished.head as usize;
        if let (Some(slot), Some(invariant)) = (self.invariants.get_mut(head), &self.states[head]) {
            *slot = Some((invariant.clone(), finished.round));
        }
    }

    /// Judges the round that has just ended, and sets up another if one is needed.
    fn next_round(&mut self, current: &mut Loop<D::State>) -> bool {
        let head = current.head;
        let Some(next) = self.arrived(head) else { return false };
        self.flow.observe_round(head, &next);
        let (step, candidate) = match &self.states[head as usize] {
            // An irreducible loop may be entered only in its middle.
            None => (Step::Entry, next),
            Some(old) if self.flow.leq(&next, old) => {
                let narrowed = (current.passes_left > 0).then(|| self.flow.narrow(head, old, &next));
                match narrowed {
                    Some(narrowed) if !self.flow.leq(old, &narrowed) => (Step::Descend, narrowed),
                    _ => return false,
                }
            }
            Some(_) if current.inductive.is_some() => {
                self.retreat(current);
                return false;
            }
            Some(old) => (Step::Ascend, self.flow.widen(head, current.round, old, &next)),
        };
        let edges = self.take_back(current);
        if step == Step::Descend {
            let states = self.wto.component(head).iter().map(|&node| self.states[node as usize].take()).collect();
            current.inductive = Some(Round { states, edges });
            current.passes_left -= 1;
        } else if step == Step::Ascend {
            current.round = current.round.saturating_add(1);
            current.passes_left = self.schedule.narrowing_passes;
        }
        self.flow.observe(head, step, &candidate);
        self.states[head as usize] = Some(candidate);
        true
    }

    fn retreat(&mut self, current: &mut Loop<D::State>) {
        let Some(Round { states, edges }) = current.inductive.take() else { return };
        self.take_back(current);
        self.send(edges.into_iter().rev());
        for (&node, state) in self.wto.component(current.head).iter().zip(states) {
            self.states[node as usize] = state;
        }
        if let Some(state) = &self.states[current.head as usize] {
            self.flow.observe(current.head, Step::Retreat, state);
        }
    }
}
