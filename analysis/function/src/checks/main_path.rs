//! Tells a condition that the whole function requires from one that holds for one of its paths alone.

use invar_domains::Interval;
use invar_ir::{ExprId, ExprKind, Mark, Stmt, Terminator, Type, VarId};
use invar_summary::Condition;
use rustc_hash::{FxHashMap, FxHashSet};

use super::clauses::{Candidate, fixed_extent};
use super::derive::OpenVisit;
use crate::prepare::Guard;
use crate::transfer::{Transformer, range_of};

pub(super) struct MainPath<'m, 'a> {
    transformer: &'m Transformer<'a>,
    candidates: &'m [Candidate],
    /// For each guard, the blocks on its other sides, up to where the sides meet.
    detours: FxHashMap<Guard, Vec<Vec<u32>>>,
}

/// What a test looks at.
#[derive(Default)]
struct Reads {
    parameters: Vec<u32>,
    /// Variables other than parameters, or memory.
    has_others: bool,
    /// It computes with them, and does not just compare them.
    has_arithmetic: bool,
    /// The types that it loads, itself or through a variable.
    loads: Vec<Type>,
}

impl<'m, 'a> MainPath<'m, 'a> {
    pub(super) fn new(transformer: &'m Transformer<'a>, candidates: &'m [Candidate]) -> Self {
        Self { transformer, candidates, detours: FxHashMap::default() }
    }

    /// Whether some visit of the check is reached through no test that offers callers a way round the condition.
    pub(super) fn holds_for_all(&mut self, candidate: &Candidate, condition: &Condition) -> bool {
        let control = self.transformer.body.graph.control();
        candidate.visits.iter().any(|visit| {
            let guards = control.guards(visit.point.block);
            // A test that leads there by two of its sides, as the first of `a || b` does, leaves it to the others.
            let mut deciding = guards
                .chunk_by(|a, b| a.test == b.test)
                .filter(|sides| sides.len() < self.transformer.body.graph.successors[sides[0].test as usize].len());
            deciding.all(|sides| self.is_harmless(sides[0], visit, condition))
        })
    }

    fn is_harmless(&mut self, guard: Guard, visit: &OpenVisit, condition: &Condition) -> bool {
        let body = self.transformer.body;
        let terminator = &body.function.blocks[guard.test as usize].terminator;
        let Some(tested) = terminator.operand() else { return true };
        let reads = self.reads(tested);
        // How far a function reads depends on what it finds there, as in a string.
        if fixed_extent(condition).is_some_and(|index| reads.loads.iter().any(|&ty| self.is_element_of(index, ty))) {
            return false;
        }
        if body.ends_loop(guard.test) || self.only_skips_small_cases(&reads, visit, condition) {
            return true;
        }
        if body.graph.loop_of(body.original(guard.test)).is_some() {
            // Which rounds do the work is up to the data, and callers must allow for all.
            return reads.has_others && fixed_extent(condition).is_none();
        }
        // A pointer that is tested may be left out, and a switch picks among equals.
        let may_give_up = matches!(terminator, Terminator::Branch { .. })
            && !matches!(condition, Condition::NonZero(index) if reads.parameters.contains(index));
        self.detours(guard).iter().all(|detour| {
            self.never_returns(detour)
                || self.needs_too(detour, condition)
                || may_give_up && self.gives_up(guard, detour)
        })
    }

    /// `if (n > 0)` around work on `n` elements: the condition asks less where the test fails.
    fn only_skips_small_cases(&self, reads: &Reads, visit: &OpenVisit, condition: &Condition) -> bool {
        let Condition::AtMost { terms, .. } = condition else { return false };
        let is_open_ended = |&(factor, index): &(i128, u32)| {
            let var = self.transformer.body.entry_values[index as usize];
            let whole =
                var.and_then(|var| self.transformer.function.variable(var).ty.as_int()).map_or(Interval::TOP, range_of);
            let range = var.and_then(|var| visit.state.interval(var.0)).unwrap_or(whole);
            // A length is never as large as its type allows.
            if factor > 0 { range.high >= whole.high / 4 } else { range.low <= whole.low / 4 }
        };
        let is_own = |index: &u32| terms.iter().any(|term| term.1 == *index && is_open_ended(term));
        !reads.has_others && !reads.has_arithmetic && reads.parameters.iter().all(is_own)
    }

    /// An early exit: it comes first in the text, and does none of the function's work.
    fn gives_up(&self, guard: Guard, detour: &[u32]) -> bool {
        let (function, graph) = (self.transformer.function, &self.transformer.body.graph);
        let outcome =
            |stmt: &Stmt| if let Stmt::Mark(Mark::Outcome { truth, .. }) = *stmt { Some(truth) } else { None };
        let works_on_arguments = |candidate: &Candidate| {
            candidate
                .derived
                .iter()
                .any(|each| each.is_natural && !matches!(each.precondition.condition, Condition::NonZero(_)))
                && candidate.visits.iter().any(|visit| detour.contains(&visit.point.block))
        };
        let mut stmts = detour.iter().flat_map(|&block| &function.blocks[block as usize].stmts);
        !detour.is_empty()
            && stmts.find_map(outcome) != Some(false)
            && !detour.iter().any(|&block| graph.wto.is_head(block) && graph.control().meeting(guard.test).is_some())
            && !self.candidates.iter().any(works_on_arguments)
    }

    fn never_returns(&self, detour: &[u32]) -> bool {
        let blocks = &self.transformer.function.blocks;
        let stays = |block: &u32| match &blocks[*block as usize].terminator {
            Terminator::Return(_) => false,
            terminator => terminator.successors().iter().all(|next| detour.contains(&next.0)),
        };
        !detour.is_empty() && detour.iter().all(stays)
    }

    fn needs_too(&self, detour: &[u32], condition: &Condition) -> bool {
        self.candidates.iter().any(|candidate| {
            candidate.derived.iter().any(|each| each.is_natural && each.wordings().any(|it| it.implies(condition)))
                && candidate.visits.iter().any(|visit| detour.contains(&visit.point.block))
        })
    }

    fn detours(&mut self, guard: Guard) -> Vec<Vec<u32>> {
        let graph = &self.transformer.body.graph;
        let meeting = graph.control().meeting(guard.test);
        let region = |start: u32| {
            let (mut blocks, mut seen, mut next) = (Vec::new(), FxHashSet::from_iter(meeting), 0);
            blocks.extend(seen.insert(start).then_some(start));
            while let Some(&block) = blocks.get(next) {
                blocks.extend(graph.successors[block as usize].iter().filter(|&&each| seen.insert(each)));
                next += 1;
            }
            blocks
        };
        let others = graph.successors[guard.test as usize].iter().copied().filter(|&arm| arm != guard.arm);
        self.detours.entry(guard).or_insert_with(|| others.map(region).collect()).clone()
    }

    fn reads(&self, tested: ExprId) -> Reads {
        let (function, mut reads) = (self.transformer.function, Reads::default());
        function.walk(tested, &mut |_, node| match node.kind {
            ExprKind::Var(var) => match function.parameters.iter().position(|&parameter| parameter == var) {
                Some(index) => reads.parameters.push(index as u32),
                None => {
                    reads.has_others = true;
                    reads.loads.extend(self.loaded_into(var));
                }
            },
            ExprKind::Load { ref name, .. } => {
                reads.has_others = true;
                reads.loads.extend(name.is_none().then_some(node.ty));
            }
            ExprKind::Binary { .. } => reads.has_arithmetic = true,
            ExprKind::Any => reads.has_others = true,
            _ => {}
        });
        reads
    }

    fn loaded_into(&self, var: VarId) -> Option<Type> {
        let (function, mut loaded) = (self.transformer.function, None);
        for stmt in function.blocks.iter().flat_map(|block| &block.stmts) {
            if let Stmt::Assign { var: own, value, .. } = *stmt
                && own == var
            {
                function.walk(value, &mut |_, node| {
                    loaded = matches!(node.kind, ExprKind::Load { name: None, .. }).then_some(node.ty).or(loaded);
                });
            }
        }
        loaded
    }

    fn is_element_of(&self, parameter: u32, loaded: Type) -> bool {
        let function = self.transformer.function;
        let ty = function.variable(function.parameters[parameter as usize]).ty;
        matches!(ty, Type::Pointer { pointee } if loaded.bytes(function.pointer_bits) == Some(pointee.into()))
    }
}
