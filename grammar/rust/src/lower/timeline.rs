//! Statements that are put in afterwards, once it is known that they are needed.
//!
//! A place is forgotten before all its parts have been mentioned, and whether an operand must be saved is known
//! only when the operands after it have been lowered.

use invar_ir::{self as ir, BlockId, ExprKind, Stmt, VarId};
use rustc_hash::FxHashMap;

use super::places::Place;
use super::slots::Path;
use super::values::Value;
use super::{Lowering, Term};

/// The most variables that may be looked at for all the forgetting in a function.
const MAX_FORGOTTEN: usize = 400_000;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Moment {
    block: BlockId,
    statement: usize,
    time: u32,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Change {
    Under(Path),
    /// Whatever the function lends mutably anywhere.
    Lent,
}

enum Deferred {
    Statement(Stmt),
    Forget { what: Change, spared: Vec<VarId> },
}

#[derive(Default)]
pub(super) struct Timeline {
    time: u32,
    deferred: Vec<(Moment, Deferred)>,
    changes: Vec<(u32, Change)>,
    last_written: FxHashMap<VarId, u32>,
    last_unsafe_write: u32,
}

impl Lowering<'_, '_> {
    pub(super) fn now(&mut self) -> Moment {
        let block = self.ir.current_block();
        self.timeline.time += 1;
        Moment { block, statement: self.ir.function.block(block).stmts.len(), time: self.timeline.time }
    }

    pub(super) fn note_change(&mut self, change: Change) {
        self.timeline.time += 1;
        let time = self.timeline.time;
        match &change {
            Change::Under(path) => {
                let written: Vec<VarId> = self.slots_under(path).map(|slot| slot.var).collect();
                self.timeline.last_written.extend(written.into_iter().map(|var| (var, time)));
            }
            Change::Lent => self.timeline.last_unsafe_write = time,
        }
        self.timeline.changes.push((time, change));
    }

    /// What the code that has been lowered since `moment` changes, each once.
    pub(super) fn changes_since(&self, moment: Moment) -> Vec<Change> {
        let later = self.timeline.changes.iter().rev().take_while(|(time, _)| *time > moment.time);
        let mut changes: Vec<Change> = later.map(|(_, change)| change.clone()).collect();
        changes.sort_unstable();
        changes.dedup();
        changes
    }

    pub(super) fn has_changed_since(&self, moment: Moment, path: &Path) -> bool {
        self.slots_under(path).any(|slot| self.timeline.last_written.get(&slot.var) > Some(&moment.time))
    }

    /// Whether the place, a part of it or what holds it has been written or lent since `moment`.
    pub(super) fn is_disturbed_since(&self, moment: Moment, place: &Place) -> bool {
        let Some(path) = place.path() else { return false };
        let overlaps =
            |other: &Path| other.root == path.root && other.steps.iter().zip(&path.steps).all(|(a, b)| a == b);
        let mut later = self.timeline.changes.iter().rev().take_while(|(time, _)| *time > moment.time);
        later.any(|(_, change)| matches!(change, Change::Under(other) if overlaps(other)))
    }

    pub(super) fn forget(&mut self, what: Change, spared: Vec<VarId>) {
        let moment = self.now();
        self.note_change(what.clone());
        self.timeline.deferred.push((moment, Deferred::Forget { what, spared }));
    }

    pub(super) fn forget_at(&mut self, moment: Moment, changes: Vec<Change>) {
        let deferred = changes.into_iter().map(|what| (moment, Deferred::Forget { what, spared: Vec::new() }));
        self.timeline.deferred.extend(deferred);
    }

    /// In a function with `unsafe` code, a call or a write that is not followed may go through a raw pointer.
    pub(super) fn allow_for_raw_pointers(&mut self) {
        if self.body.has_unsafe_code {
            self.forget(Change::Lent, Vec::new());
        }
    }

    /// The value as it was at `moment`, whatever has been lowered since.
    pub(super) fn as_of(&mut self, moment: Moment, mut value: Value) -> Value {
        if self.timeline.changes.last().is_some_and(|(time, _)| *time > moment.time) {
            value.for_each_term(&mut |term| {
                if self.has_changed(*term, moment) {
                    let var = self.ir.variable(None, self.ir.function.expr(*term).ty, None);
                    let save = Stmt::Assign { var, value: *term, site: None };
                    self.timeline.deferred.push((moment, Deferred::Statement(save)));
                    *term = self.ir.read(var);
                }
            });
        }
        value
    }

    /// Keeps `value` as it is now while `lower` runs.
    pub(super) fn holding<T>(&mut self, value: Value, lower: impl FnOnce(&mut Self) -> T) -> (Value, T) {
        let moment = self.now();
        let result = lower(self);
        (self.as_of(moment, value), result)
    }

    pub(super) fn has_changed(&self, term: Term, since: Moment) -> bool {
        let Timeline { last_written, last_unsafe_write, .. } = &self.timeline;
        self.reads_any(term, |var| last_written.get(&var).unwrap_or(&0).max(last_unsafe_write) > &since.time)
    }

    pub(super) fn reads_any(&self, term: Term, is_wanted: impl Fn(VarId) -> bool) -> bool {
        let mut found = false;
        self.ir.function.walk(term, &mut |_, expr| found |= matches!(expr.kind, ExprKind::Var(var) if is_wanted(var)));
        found
    }

    /// Gives false if there is too much to insert.
    pub(super) fn insert_deferred(&mut self) -> bool {
        let mut deferred = std::mem::take(&mut self.timeline.deferred);
        deferred.sort_by_key(|(moment, _)| *moment);
        let mut lent: Vec<Path> = self.lent.drain().collect();
        lent.sort_unstable();
        let mut work = 0;
        for group in deferred.chunk_by(|a, b| a.0.block == b.0.block) {
            let block = group[0].0.block.index();
            let mut old = std::mem::take(&mut self.ir.function.blocks[block].stmts).into_iter();
            let (mut new, mut taken) = (Vec::new(), 0);
            for (moment, addition) in group {
                new.extend(old.by_ref().take(moment.statement - taken));
                taken = moment.statement;
                work += self.expand(addition, &lent, &mut new);
                if work > MAX_FORGOTTEN {
                    return false;
                }
            }
            new.extend(old);
            self.ir.function.blocks[block].stmts = new;
        }
        true
    }

    /// Gives the work that it took.
    fn expand(&mut self, deferred: &Deferred, lent: &[Path], statements: &mut Vec<ir::Stmt>) -> usize {
        let (paths, spared) = match deferred {
            Deferred::Statement(statement) => {
                statements.push(statement.clone());
                return 0;
            }
            Deferred::Forget { what: Change::Under(path), spared } => (std::slice::from_ref(path), spared),
            Deferred::Forget { what: Change::Lent, spared } => (lent, spared),
        };
        let slots = paths.iter().flat_map(|path| self.slots_under(path)).filter(|slot| !spared.contains(&slot.var));
        let slots: Vec<_> = slots.map(|slot| (slot.var, slot.leaf)).collect();
        statements.extend(slots.iter().map(|&(var, leaf)| self.arbitrary(var, leaf)));
        paths.len() + slots.len()
    }
}
