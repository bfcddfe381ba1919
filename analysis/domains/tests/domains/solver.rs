use invar_domains::narrowing::{self, Narrowing};
use invar_domains::solver::*;
use invar_domains::widening::{Standard, Widening};
use invar_domains::{Interval, Lattice};
use invar_tests::random::Random;

/// An edge lets through the values within its guard, and adds its increment.
type Edge = (u32, Interval, i128);

/// A machine with one counter.
#[derive(Default)]
struct Counter {
    edges: Vec<Vec<Edge>>,
    /// Takes the place of the standard widening.
    candidates: Vec<Interval>,
    /// Makes the transfers lose all precision on this one input, so that they are not monotone.
    quirk: Option<Interval>,
    trace: Vec<(u32, Step, Interval)>,
    transfers: usize,
}

impl Dataflow for Counter {
    type State = Interval;

    fn transfer(&mut self, node: u32, input: Interval, out: &mut Vec<(u32, Interval)>) {
        self.transfers += 1;
        for &(target, guard, increment) in &self.edges[node as usize] {
            let state = if self.quirk == Some(input) {
                Interval::TOP
            } else {
                input.meet(guard).add(Interval::constant(increment))
            };
            out.extend((!state.is_empty()).then_some((target, state)));
        }
    }

    fn join(&mut self, _: u32, a: Interval, b: &Interval) -> Interval {
        a.join(*b)
    }

    fn leq(&mut self, a: &Interval, b: &Interval) -> bool {
        a.leq(b)
    }

    fn widen(&mut self, _: u32, round: u32, old: &Interval, next: &Interval) -> Interval {
        self.candidates.get(round as usize).copied().unwrap_or_else(|| Standard.propose(round, old, next))
    }

    fn narrow(&mut self, _: u32, old: &Interval, next: &Interval) -> Interval {
        narrowing::Standard.refine(old, next)
    }

    fn observe(&mut self, node: u32, step: Step, state: &Interval) {
        self.trace.push((node, step, *state));
    }
}

const ZERO: Interval = Interval::constant(0);

impl Counter {
    /// `i := 0; while (i < 100) { i := i + 1; }`, with the head at 1 and the exit at 3.
    fn to_hundred() -> Self {
        let head = vec![(2, Interval::at_most(99), 0), (3, Interval::at_least(100), 0)];
        Counter {
            edges: vec![vec![(1, Interval::TOP, 0)], head, vec![(1, Interval::TOP, 1)], vec![]],
            ..Default::default()
        }
    }

    fn random(random: &mut Random) -> Self {
        let count = 1 + random.below(9);
        let mut edges = vec![Vec::new(); count];
        for _ in 0..random.below(3 * count) {
            let bound = random.below(12) as i128 - 3;
            let guard = random.pick(&[Interval::TOP, Interval::at_most(bound), Interval::at_least(bound)]);
            edges[random.below(count)].push((random.below(count) as u32, guard, random.pick(&[0, 0, 1, 2, -1])));
        }
        Counter { edges, ..Default::default() }
    }

    fn successors(&self) -> Vec<Vec<u32>> {
        self.edges.iter().map(|edges| edges.iter().map(|edge| edge.0).collect()).collect()
    }

    fn boundary(&self) -> Vec<Option<Interval>> {
        (0..self.edges.len()).map(|node| (node == 0).then_some(ZERO)).collect()
    }

    fn solve(&mut self, schedule: Schedule) -> Result<Vec<Option<Interval>>, Stopped> {
        solve(&Wto::new(&self.successors(), 0), ZERO, self, &schedule)
    }

    fn assert_inductive(&mut self, states: &[Option<Interval>]) {
        let mut out = vec![(0, ZERO)];
        for (node, state) in states.iter().enumerate() {
            state.iter().for_each(|state| self.transfer(node as u32, *state, &mut out));
        }
        let holds = out.iter().all(|(target, state)| states[*target as usize].is_some_and(|all| state.leq(&all)));
        assert!(holds, "{states:?} on {:?}", self.edges);
    }
}

fn reachable(successors: &[Vec<u32>], from: &[u32], within: impl Fn(u32) -> bool) -> Vec<u32> {
    let (mut seen, mut pending) = (Vec::new(), from.to_vec());
    while let Some(node) = pending.pop() {
        if within(node) && !seen.contains(&node) {
            seen.push(node);
            pending.extend(&successors[node as usize]);
        }
    }
    seen
}

#[test]
fn every_edge_goes_forward_or_to_an_enclosing_head() {
    let mut random = Random::new(5);
    for _ in 0..3000 {
        let successors = Counter::random(&mut random).successors();
        let wto = Wto::new(&successors, 0);
        assert_eq!((wto.order()[0], wto.order().len()), (0, reachable(&successors, &[0], |_| true).len()));
        for &node in wto.order() {
            for &target in &successors[node as usize] {
                let goes_back = wto.is_head(target) && wto.component(target).contains(&node);
                assert!(wto.position(node) < wto.position(target) || goes_back, "{successors:?}");
            }
            let around: Vec<_> =
                wto.order().iter().copied().filter(|&h| wto.is_head(h) && wto.encloses(h, node)).collect();
            assert_eq!(wto.depth(node) as usize, around.len());
            assert_eq!(wto.enclosing_head(node), around.iter().copied().rfind(|&head| head != node));
            for head in around {
                let onward = reachable(&successors, &successors[node as usize], |other| wto.encloses(head, other));
                assert_eq!(onward.len(), wto.component(head).len(), "a loop is strongly connected: {successors:?}");
            }
        }
    }
}

#[test]
fn deep_nesting_needs_no_stack() {
    let depth = 50_000;
    let edges = |node| if node < depth { vec![node + 1] } else { vec![2 * depth - 1 - node, (node + 1) % (2 * depth)] };
    let wto = Wto::new(&(0..2 * depth).map(edges).collect::<Vec<_>>(), 0);
    assert_eq!(wto.depth(depth), depth);
}

#[test]
fn a_head_widens_and_narrows_without_a_spare_transfer() {
    let mut counter = Counter::to_hundred();
    let states = counter.solve(Schedule::default()).unwrap();
    assert_eq!(format!("{:?}", counter.trace), "[(1, Entry, [0, 0]), (1, Ascend, [0, +∞]), (1, Descend, [0, 100])]");
    assert_eq!((states[3], counter.transfers), (Some(Interval::constant(100)), 8));
    assert_eq!(counter.solve(Schedule { step_limit: 3, ..Schedule::default() }), Err(Stopped));
}

#[test]
fn a_strategy_need_not_ascend() {
    let mut counter = Counter { candidates: vec![Interval::new(7, 9), Interval::new(0, 100)], ..Counter::to_hundred() };
    let states = counter.solve(Schedule { narrowing_passes: 0, ..Schedule::default() }).unwrap();
    assert_eq!(states[1], Some(Interval::new(0, 100)));
}

#[test]
fn a_descent_that_is_not_inductive_is_undone() {
    let mut counter = Counter { quirk: Some(Interval::new(0, 100)), ..Counter::to_hundred() };
    let states = counter.solve(Schedule::default()).unwrap();
    assert_eq!(counter.trace.last(), Some(&(1, Step::Retreat, Interval::NON_NEGATIVE)));
    assert_eq!(states[1..], [Interval::NON_NEGATIVE, Interval::new(0, 99), Interval::at_least(100)].map(Some));
}

#[test]
fn resuming_inner_loops_keeps_deep_nests_polynomial() {
    let depth = 40;
    let head = |node| vec![(node + 1, Interval::TOP, 0)];
    let latch = |node: u32| {
        vec![(2 * depth - 1 - node, Interval::at_most(node.into()), 1), (node + 1, Interval::at_most(5), 0)]
    };
    let edges = (0..depth).map(head).chain((depth..2 * depth).map(latch)).chain([vec![]]).collect();
    let mut counter = Counter { edges, ..Default::default() };
    let schedule = Schedule { restart_inner_loops: false, step_limit: 100_000, ..Schedule::default() };
    let states = counter.solve(schedule).unwrap();
    counter.assert_inductive(&states);
}

#[test]
fn every_schedule_ends_inductive_on_any_graph() {
    let mut random = Random::new(6);
    for _ in 0..2000 {
        let mut counter = Counter::random(&mut random);
        for traversal in [Traversal::ReversePostorder, Traversal::WeakTopological] {
            let graph = Graph::new(&counter.successors(), 0, Direction::Forward, traversal);
            let mut ascent = Worklist::ascending(&graph, counter.boundary());
            while ascent.run(&mut counter, 2).is_err() {}
            for start in [ascent.into_solution().unwrap(), vec![Some(Interval::TOP); counter.edges.len()]] {
                counter.assert_inductive(&start);
                let mut descent = Worklist::descending(&graph, counter.boundary(), start);
                let _ = descent.run(&mut counter, random.below(30) as u64);
                counter.assert_inductive(&descent.into_solution().unwrap());
            }
        }
        counter.quirk = Some(Interval::new(0, random.below(9) as i128));
        for restart_inner_loops in [false, true] {
            let states = counter.solve(Schedule { restart_inner_loops, ..Schedule::default() }).unwrap();
            counter.assert_inductive(&states);
        }
    }
}

#[test]
fn a_worklist_hands_out_no_unfinished_ascent() {
    let mut counter = Counter::to_hundred();
    let graph = Graph::new(&counter.successors(), 0, Direction::Forward, Traversal::ReversePostorder);
    let mut stopped = Worklist::ascending(&graph, counter.boundary());
    assert_eq!(stopped.run(&mut counter, 2), Err(Stopped));
    assert_eq!(stopped.into_solution(), None);

    let mut resumed = Worklist::ascending(&graph, vec![Some(ZERO), Some(Interval::new(0, 50)), None, None]);
    assert_eq!(resumed.run(&mut counter, u64::MAX), Ok(()));
    let mut descent = Worklist::descending(&graph, counter.boundary(), resumed.into_solution().unwrap());
    assert_eq!(descent.run(&mut counter, u64::MAX), Ok(()));
    assert_eq!(descent.into_solution().unwrap()[3], Some(Interval::constant(100)));
}

#[test]
fn a_backward_problem_finds_the_inputs_that_reach_the_exit() {
    // Forward, 0 → 1 adds 3 and 1 → 2 needs at least 10. These are the inverse edges.
    let edges = vec![vec![], vec![(0, Interval::TOP, -3)], vec![(1, Interval::at_least(10), 0)]];
    let mut inverse = Counter { edges, ..Default::default() };
    let graph = Graph::new(&[vec![1], vec![2], vec![]], 0, Direction::Backward, Traversal::ReversePostorder);
    assert_eq!((graph.targets(2), graph.sources(0)), (&[1][..], &[1][..]));
    let mut worklist = Worklist::ascending(&graph, vec![None, None, Some(Interval::TOP)]);
    assert_eq!(worklist.run(&mut inverse, 3), Ok(()));
    assert_eq!(worklist.into_solution().unwrap()[0], Some(Interval::at_least(7)));
}

fn paths(counter: &mut Counter, length: u32, step_limit: u64) -> PathStates<Interval> {
    follow_paths(&counter.successors(), 0, ZERO, counter, (length, step_limit))
}

#[test]
fn paths_are_followed_up_to_a_length() {
    let short = paths(&mut Counter::to_hundred(), 3, u64::MAX);
    assert_eq!(short.coverage, Coverage::UpTo(3));
    assert_eq!((&short.states[1][..], &short.states[3][..]), (&[0, 1, 2, 3].map(Interval::constant)[..], &[][..]));
    assert_eq!(paths(&mut Counter::to_hundred(), 100, u64::MAX).coverage, Coverage::UpTo(100));
    let all = paths(&mut Counter::to_hundred(), 101, u64::MAX);
    assert_eq!((all.coverage, &all.states[3][..]), (Coverage::All, &[Interval::constant(100)][..]));
}

#[test]
fn paths_that_run_out_of_steps_say_how_far_they_got() {
    let mut endless = Counter { edges: vec![vec![(0, Interval::TOP, 1)]], ..Default::default() };
    let stopped = paths(&mut endless, u32::MAX, 500);
    let Coverage::UpTo(length @ 10..100) = stopped.coverage else { panic!("{:?}", stopped.coverage) };
    assert_eq!(stopped.states, paths(&mut endless, length, u64::MAX).states);
}

#[test]
fn a_fixpoint_includes_every_path() {
    let mut random = Random::new(7);
    for _ in 0..300 {
        let mut counter = Counter::random(&mut random);
        let fixpoint = counter.solve(Schedule::default()).unwrap();
        for (brought, state) in paths(&mut counter, 8, u64::MAX).states.iter().zip(fixpoint) {
            assert!(brought.iter().all(|each| state.is_some_and(|all| each.leq(&all))), "{:?}", counter.edges);
        }
    }
}
