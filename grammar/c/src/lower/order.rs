//! Operands whose order of evaluation C leaves open. What the orders could disagree on is forgotten.

use invar_ir::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Lowering;
use super::effects::{Effects, Memory};
use crate::typed::{LocalId, TermId, TermKind};

pub(super) type Values = SmallVec<[ExprId; 4]>;

/// An expression with more operands that have effects is not searched for exact conflicts.
const MAX_COMPARED: usize = 16;

/// What may happen before or after the code that is being lowered.
#[derive(Default)]
pub(super) struct Open {
    /// Memory that may be written. Loads from it give any value, and so do stores to it.
    pub memory: Memory,
    registers: Vec<LocalId>,
    has_all_registers: bool,
    /// Memory that one event may write. A load from it is made before the event, and perhaps again after it.
    pub watched: Memory,
    pub is_after_event: bool,
    pub loaded: FxHashMap<TermId, VarId>,
    /// This code has been lowered once before, as if it ran first.
    is_repeat: bool,
}

impl Open {
    pub(super) fn has(&self, register: LocalId) -> bool {
        self.has_all_registers || self.registers.contains(&register)
    }
}

impl Lowering<'_> {
    pub(super) fn unsequenced(&mut self, operands: &[TermId]) -> Values {
        let active: SmallVec<[usize; 4]> =
            (0..operands.len()).filter(|&at| !self.effects(operands[at]).is_pure()).collect();
        if active.is_empty() || operands.len() == 1 {
            return operands.iter().map(|&operand| self.value(operand)).collect();
        }
        let all = active.iter().fold(Effects::default(), |sum, &at| sum | self.effects(operands[at]));
        let mut values: SmallVec<[Option<ExprId>; 4]> = smallvec::smallvec![None; operands.len()];
        let mut watching = SmallVec::<[usize; 4]>::new();
        for (at, &operand) in operands
            .iter()
            .enumerate()
            .filter(|(_, operand)| self.effects[operand.0 as usize].is_pure())
            .collect::<Vec<_>>()
        {
            let effects = self.effects(operand);
            let watches = all.events == 1 && effects.reads & all.writes != 0 && !effects.is_single;
            watching.extend(watches.then_some(at));
            let value = self.among(operands, &active, at, watches.then_some(false));
            if all.has_call || watches {
                // The call may not return.
                self.discard(value);
            }
            values[at] = Some(value);
        }
        let was_repeat = self.open.is_repeat;
        let is_tried = |this: &Self, at: usize| {
            all.has_call && !was_repeat && !this.effects(operands[at]).is_single && this.postponed.is_empty()
        };
        // Any of them may run first, and fail before another stops the program.
        for &at in active[1..].iter().filter(|&&at| is_tried(self, at)).collect::<Vec<_>>() {
            self.optionally(|this| {
                let value = this.among(operands, &active, at, None);
                this.discard(value);
                this.ir.terminate(Terminator::Stop);
            });
        }
        for &at in &active {
            self.open.is_repeat = was_repeat || (at != active[0] && is_tried(self, at));
            values[at] = Some(self.among(operands, &active, at, None));
            self.open.is_repeat = was_repeat;
        }
        for at in watching {
            values[at] = Some(self.among(operands, &active, at, Some(true)));
        }
        values.into_iter().flatten().collect()
    }

    /// One operand's value, whenever the other active ones run. `is_after_event` says that they make one event, and
    /// on which side of it this is.
    fn among(&mut self, operands: &[TermId], active: &[usize], at: usize, is_after_event: Option<bool>) -> ExprId {
        let outer = (self.open.memory, self.open.registers.len(), self.open.has_all_registers);
        let mut written = 0;
        if active.len() > MAX_COMPARED {
            (written, self.open.has_all_registers) = (!0, true);
        } else {
            for &other in active.iter().filter(|&&other| other != at) {
                let effects = self.effects(operands[other]);
                written |= effects.writes;
                self.open.has_all_registers |= effects.is_opaque;
                self.note_written_registers(operands[other]);
            }
        }
        match is_after_event {
            Some(is_after_event) => (self.open.watched, self.open.is_after_event) = (written, is_after_event),
            None => self.open.memory |= written,
        }
        let value = self.value(operands[at]);
        (self.open.watched, self.open.memory, self.open.has_all_registers) = (0, outer.0, outer.2);
        self.open.registers.truncate(outer.1);
        value
    }

    fn note_written_registers(&mut self, root: TermId) {
        let mut waiting: SmallVec<[TermId; 8]> = smallvec::smallvec![root];
        while let Some(id) = waiting.pop() {
            match &self.term(id).kind {
                _ if !self.effects(id).writes_registers => {}
                TermKind::Block { first, .. } => (first.0..id.0).for_each(|inner| self.note_targets(TermId(inner))),
                kind => {
                    self.note_targets(id);
                    waiting.extend(kind.operands(id));
                }
            }
        }
    }

    fn note_targets(&mut self, id: TermId) {
        for &target in self.term(id).kind.targets() {
            if let Some(register) = self.register(target).filter(|&register| !self.open.has(register)) {
                self.open.registers.push(register);
                self.open.has_all_registers |= self.open.registers.len() > 4 * MAX_COMPARED;
            }
        }
    }

    /// Makes the postfix steps in a full expression wait for its end, where nothing else in it names their
    /// variables. Then `n-- > 0` tests `n` itself, and `a[i++]` needs no copy of `i`.
    pub(super) fn postpone_steps(&mut self, root: TermId) {
        let effects = self.effects(root);
        if !effects.writes_registers || effects.has_flow || effects.has_call || effects.is_single {
            return;
        }
        let (mut steps, mut named) = (SmallVec::<[_; 4]>::new(), SmallVec::<[_; 8]>::new());
        let mut waiting: SmallVec<[TermId; 8]> = smallvec::smallvec![root];
        while let Some(id) = waiting.pop() {
            let kind = &self.term(id).kind;
            match *kind {
                TermKind::Local(local) => named.push(local),
                TermKind::Update { target, is_postfix: true, .. } => {
                    steps.extend(self.register(target).map(|local| (id, local)))
                }
                _ => {}
            }
            waiting.extend(kind.operands(id));
        }
        let is_alone = |local: LocalId| named.iter().filter(|&&other| other == local).count() == 1;
        self.postponed.extend(steps.into_iter().take(MAX_COMPARED).filter(|step| is_alone(step.1)).map(|step| step.0));
    }

    /// Runs `consume`, which evaluates a full expression and uses its value up.
    pub(super) fn full_expression(&mut self, root: TermId, consume: impl FnOnce(&mut Self)) {
        if !matches!(self.term(root).kind, TermKind::Update { is_postfix: true, .. }) {
            self.postpone_steps(root);
        }
        consume(self);
        std::mem::take(&mut self.postponed).into_iter().for_each(|step| self.effect(step));
    }
}
