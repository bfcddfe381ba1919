//! Operands whose order of evaluation C leaves open. What the orders could disagree on is forgotten.

use invar_ir::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Lowering;
use super::effects::{ALL_MEMORY, Effects, Memory};
use crate::typed::{LocalId, TermId, TermKind};

pub(super) type Values = SmallVec<[ExprId; 4]>;
type Positions = SmallVec<[usize; 4]>;

/// An expression with more operands that have effects is not searched for exact conflicts.
const MAX_COMPARED: usize = 16;

/// What may happen before or after the code that is being lowered.
#[derive(Default)]
pub(super) struct Open {
    /// Memory that may be written, so that loads from it give any value.
    pub loads: Memory,
    /// The part of it whose writes have no order with this code's own stores and calls either.
    pub events: Memory,
    registers: Vec<LocalId>,
    has_all_registers: bool,
    /// Memory that one event may write. A load from it is made before the event, and perhaps again after it.
    pub watched: Memory,
    pub is_after_event: bool,
    pub loaded: FxHashMap<TermId, VarId>,
    /// This code has been lowered once before, as if it ran first.
    is_repeat: bool,
}

#[derive(Clone, Copy)]
struct Group<'g> {
    operands: &'g [TermId],
    /// The positions of those that have effects.
    active: &'g [usize],
}

/// How an operand stands to the stores and calls of the others.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stance {
    /// They may come at any time.
    Blind,
    /// It makes one event and another operand does too, and each order of the two is lowered.
    InTurn,
    /// It only loads, and the others make one event.
    BeforeEvent,
    AfterEvent,
}

impl Open {
    pub(super) fn has(&self, register: LocalId) -> bool {
        self.has_all_registers || self.registers.contains(&register)
    }
}

impl Lowering<'_> {
    pub(super) fn unsequenced(&mut self, operands: &[TermId]) -> Values {
        let (active, pure): (Positions, Positions) =
            (0..operands.len()).partition(|&at| !self.effects(operands[at]).is_pure());
        // The operands of a compound assignment's operator have been evaluated.
        if active.is_empty() || operands.len() == 1 || !self.bound.is_empty() {
            return operands.iter().map(|&operand| self.value(operand)).collect();
        }
        let all = active.iter().fold(Effects::default(), |sum, &at| sum | self.effects(operands[at]));
        let group = Group { operands, active: &active };
        let mut values: Values = smallvec::smallvec![ExprId(0); operands.len()];
        let mut watching = Positions::new();
        for at in pure {
            let effects = self.effects(operands[at]);
            let watches =
                all.events == 1 && effects.reads & all.writes != 0 && !effects.is_single && !effects.calls_library;
            watching.extend(watches.then_some(at));
            values[at] = self.among(group, at, if watches { Stance::BeforeEvent } else { Stance::Blind });
            if all.has_call || watches {
                // The call may not return.
                self.discard(values[at]);
            }
        }
        match active[..] {
            [first, second]
                if all.has_call
                    && !all.is_single
                    && !all.is_opaque
                    && active.iter().all(|&at| self.effects(operands[at]).events == 1) =>
            {
                [values[first], values[second]] = self.in_both_orders(group, [first, second]);
            }
            _ => self.in_any_order(group, all.has_call, &mut values),
        }
        watching.into_iter().for_each(|at| values[at] = self.among(group, at, Stance::AfterEvent));
        values
    }

    fn in_both_orders(&mut self, group: Group, pair: [usize; 2]) -> [ExprId; 2] {
        let vars = pair.map(|at| self.temporary(self.ir_type(&self.term(group.operands[at]).ty)));
        let [forward, backward, after] = self.new_blocks();
        self.ir.terminate(Terminator::Choose(vec![forward, backward]));
        for (block, order) in [(forward, [0, 1]), (backward, [1, 0])] {
            self.ir.switch_to(block);
            for side in order {
                let value = self.among(group, pair[side], Stance::InTurn);
                self.ir.function.variables[vars[side].index()].ty = self.type_of(value);
                self.set(vars[side], value);
            }
            self.ir.jump(after);
        }
        self.ir.switch_to(after);
        vars.map(|var| self.ir.read(var))
    }

    fn in_any_order(&mut self, group: Group, may_stop: bool, values: &mut Values) {
        let was_repeat = self.open.is_repeat;
        let is_tried = |this: &Self, at: usize| {
            may_stop
                && !was_repeat
                && this.steps_left > 0
                && at != group.active[0]
                && !this.effects(group.operands[at]).is_single
        };
        // Any of them may run first, and fail before another stops the program.
        for &at in group.active {
            if is_tried(self, at) {
                self.optionally(|this| {
                    let value = this.among(group, at, Stance::Blind);
                    this.discard(value);
                    this.ir.terminate(Terminator::Stop);
                });
            }
        }
        for &at in group.active {
            self.open.is_repeat = was_repeat || is_tried(self, at);
            values[at] = self.among(group, at, Stance::Blind);
        }
        self.open.is_repeat = was_repeat;
    }

    /// One operand's value, whenever the others run.
    fn among(&mut self, Group { operands, active }: Group, at: usize, stance: Stance) -> ExprId {
        let outer = (self.open.loads, self.open.events, self.open.registers.len(), self.open.has_all_registers);
        let mut written = 0;
        if active.len() > MAX_COMPARED {
            (written, self.open.has_all_registers) = (ALL_MEMORY, true);
        } else {
            for &other in active.iter().filter(|&&other| other != at) {
                let effects = self.effects(operands[other]);
                written |= effects.writes;
                self.open.has_all_registers |= effects.is_opaque;
                self.note_written_registers(operands[other]);
            }
        }
        match stance {
            Stance::Blind => (self.open.loads, self.open.events) = (outer.0 | written, outer.1 | written),
            Stance::InTurn => self.open.loads |= written,
            _ => (self.open.watched, self.open.is_after_event) = (written, stance == Stance::AfterEvent),
        }
        let value = self.value(operands[at]);
        (self.open.watched, self.open.loads, self.open.events, self.open.has_all_registers) =
            (0, outer.0, outer.1, outer.3);
        self.open.registers.truncate(outer.2);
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
