//! The checks of operations that are not understood: in unknown macros, and on values of unknown types.

use invar_ir::*;

use super::Lowering;
use super::site::Purpose;
use crate::typed::{Guesses, TermId, TermKind};
use crate::types::SignedOverflow;

impl Lowering<'_> {
    /// An opaque term.
    pub(super) fn unknown_text(&mut self, id: TermId) {
        let open = self.guess(id);
        // A macro within a guess is taken to act like a call too.
        if !self.is_guess {
            self.opaque(open);
        }
    }

    /// Looks for evidence against what an opaque term seems to evaluate. Gives the block that leaves those checks open.
    pub(super) fn guess(&mut self, id: TermId) -> Option<BlockId> {
        let TermKind::Opaque(guesses) = &self.term(id).kind else { return None };
        if guesses.direct.is_empty() && guesses.guarded.is_empty() {
            return None;
        }
        if self.is_guess {
            let [inside, after] = self.new_blocks();
            self.ir.terminate(Terminator::Choose(vec![after, inside]));
            self.ir.switch_to(inside);
            self.evaluate_guesses(guesses);
            self.ir.switch_to(after);
            return None;
        }
        let speculation = self.ir.begin_speculation();
        self.is_guess = true;
        self.evaluate_guesses(guesses);
        self.is_guess = false;
        Some(self.ir.end_speculation(speculation))
    }

    fn evaluate_guesses(&mut self, Guesses { counters, direct, guarded }: &Guesses) {
        for &counter in counters.iter().filter(|&&counter| self.tables[counter].ty.is_scalar()) {
            let (address, value) = (self.local_address(counter), self.any(self.ir_type(&self.tables[counter].ty)));
            self.ir.push(Stmt::Store { address, value, site: None });
        }
        direct.iter().for_each(|&term| self.effect(term));
        // Nothing reaches the others, so their checks are only left open.
        self.ir.terminate(Terminator::Stop);
        guarded.iter().for_each(|&term| self.effect(term));
    }

    /// Runs `emit`, whose checks may be proved, but are not violated.
    pub(super) fn perhaps_checked<T>(&mut self, is_in_doubt: bool, emit: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.may_not_happen;
        self.may_not_happen |= is_in_doubt;
        let result = emit(self);
        self.may_not_happen = outer;
        result
    }

    pub(super) fn fresh_block(&mut self) -> BlockId {
        let block = self.ir.new_block();
        self.enter(block);
        block
    }

    /// Does the same for the checks that stand in the blocks from `first` on.
    pub(super) fn let_checks_pass(&mut self, first: BlockId) {
        for block in &mut self.ir.function.blocks[first.index()..] {
            let passing = |stmt: &Stmt| match stmt {
                Stmt::Check(check) => Some(Stmt::Check(Check { obligations: Vec::new(), stops: false, ..*check })),
                _ => None,
            };
            let visits: Vec<_> = block.stmts.iter().filter_map(passing).collect();
            block.stmts.splice(0..0, visits);
        }
    }

    pub(super) fn open_check(&mut self, kind: CheckKind, site: SiteId) {
        let undecidable = Obligation::NonZero(self.any(Type::BOOL));
        self.check(kind, site, undecidable);
    }

    /// An access to `accessed` through `base`, which may be a pointer or an array.
    pub(super) fn check_unknown_element(&mut self, accessed: TermId, base: TermId) {
        let site = self.operation_site(accessed, Purpose::Pointer, Some(base), None);
        [CheckKind::Null, CheckKind::Index].into_iter().for_each(|kind| self.open_check(kind, site));
    }

    pub(super) fn unknown_arithmetic(&mut self, id: TermId, op: BinaryOp, left: TermId, right: TermId) {
        use BinaryOp::*;
        let values = self.unsequenced(&[left, right]);
        let (constant, types) = (self.tables.integer(right), [left, right].map(|side| &self.term(side).ty));
        let may_be_integers = types.iter().all(|ty| ty.is_unknown() || ty.integer().is_some());
        let kind = match op {
            Add | Sub | Mul if self.target_info.overflow != SignedOverflow::Wraps => Some(CheckKind::Overflow),
            Div | Rem if constant.is_none_or(|divisor| divisor == 0) => Some(CheckKind::Division),
            // The left side is at least an `int`.
            Shl | Shr if constant.is_none_or(|count| !(0..self.target_info.int().bits.into()).contains(&count)) => {
                Some(CheckKind::Shift)
            }
            _ => None,
        };
        if let Some(kind) = kind.filter(|_| may_be_integers) {
            let subject = (kind != CheckKind::Overflow).then_some(right);
            let site = self.operation_site(id, Purpose::Operation, subject, None);
            if kind == CheckKind::Division && self.type_of(values[1]).as_int().is_some() {
                // The dividend may be a float.
                self.perhaps_checked(true, |this| this.check(kind, site, Obligation::NonZero(values[1])));
            } else {
                self.open_check(kind, site);
            }
        }
        values.into_iter().for_each(|value| self.release(value));
    }
}
