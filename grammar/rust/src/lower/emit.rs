//! Short ways to write terms, checks and branches.

use invar_ir::*;

use super::shapes::Leaf;
use super::values::Value;
use super::{Lowering, Term};
use crate::const_eval::exact_result;
use crate::types::Ty;

/// Holds the exact result of any operation.
pub(super) const EXACT: IntType = IntType::UNBOUNDED;

/// Whether the IR can write this value in this type.
pub(super) fn is_literal_of(value: i128, ty: IntType) -> bool {
    (ty.min()..=ty.max()).contains(&value) && value != i128::MIN && value != i128::MAX
}

/// Whether the IR can write the limits of this type.
pub(super) fn has_limits(ty: IntType) -> bool {
    (1..=64).contains(&ty.bits)
}

impl Lowering<'_, '_> {
    pub(super) fn type_of(&self, term: Term) -> IntType {
        self.ir.function.expr(term).ty.as_int().unwrap_or(EXACT)
    }

    pub(super) fn literal(&self, term: Term) -> Option<i128> {
        if let ExprKind::Int(value) = self.ir.function.expr(term).kind { Some(value) } else { None }
    }

    pub(super) fn size(&mut self, value: i128) -> Term {
        self.ir.int(value, self.usize())
    }

    pub(super) fn truth(&mut self, value: bool) -> Term {
        self.ir.int(value.into(), IntType::BOOL)
    }

    fn term(&mut self, kind: ExprKind, ty: IntType) -> Term {
        let term = self.ir.expr(kind, Type::Int(ty), None);
        if self.ir.is_large(term) { self.ir.spill(term) } else { term }
    }

    pub(super) fn cast(&mut self, term: Term, ty: IntType) -> Term {
        match self.literal(term) {
            _ if self.type_of(term) == ty => term,
            Some(value) if is_literal_of(value, ty) => {
                self.ir.expr(ExprKind::Int(value), Type::Int(ty), self.ir.function.expr(term).site)
            }
            _ => self.term(ExprKind::Cast(term), ty),
        }
    }

    /// The result of an operation on two literals, if it does not overflow.
    pub(super) fn folded(&mut self, op: BinaryOp, left: Term, right: Term) -> Option<Term> {
        let ty = self.type_of(left);
        let value = exact_result(op, self.literal(left)?, self.literal(right)?)?;
        is_literal_of(value, ty).then(|| self.ir.int(value, ty))
    }

    /// It wraps, so it can be evaluated anywhere.
    pub(super) fn binary(&mut self, op: BinaryOp, left: Term, right: Term) -> Term {
        let kind = ExprKind::Binary { op, left, right, overflow: Overflow::Wraps };
        self.folded(op, left, right).unwrap_or_else(|| self.term(kind, self.type_of(left)))
    }

    /// The operation on mathematical integers.
    pub(super) fn exact(&mut self, op: BinaryOp, left: Term, right: Term) -> Term {
        let (left, right) = (self.cast(left, EXACT), self.cast(right, EXACT));
        self.binary(op, left, right)
    }

    pub(super) fn plus(&mut self, term: Term, constant: i128) -> Term {
        let constant = self.ir.int(constant, EXACT);
        self.exact(BinaryOp::Add, term, constant)
    }

    pub(super) fn compare(&mut self, op: Comparison, left: Term, right: Term) -> Term {
        self.term(ExprKind::Compare { op, left, right }, IntType::BOOL)
    }

    pub(super) fn compare_with(&mut self, op: Comparison, left: Term, constant: i128) -> Term {
        let ty = Some(self.type_of(left)).filter(|&ty| is_literal_of(constant, ty)).unwrap_or(EXACT);
        let right = self.ir.int(constant, ty);
        self.compare(op, left, right)
    }

    pub(super) fn negation(&mut self, condition: Term) -> Term {
        match self.ir.function.expr(condition).clone() {
            Expr { kind: ExprKind::Compare { op, left, right }, site, .. } => {
                // The site of a comparison is where its evidence points, and also where its value is shown.
                let site = site.map(|site| self.unshown_copy(site));
                self.ir.expr(ExprKind::Compare { op: op.negated(), left, right }, Type::BOOL, site)
            }
            _ => self.compare_with(Comparison::Eq, condition, 0),
        }
    }

    /// A site at the same text, for evidence alone.
    pub(super) fn unshown_copy(&mut self, site: SiteId) -> SiteId {
        let span = self.ir.map.sites[site.index()].span;
        self.ir.site(Site { expanded: true, ..Site::new(span, Role::Statement) })
    }

    pub(super) fn with_site(&mut self, term: Term, site: SiteId) -> Term {
        let Expr { kind, ty, .. } = self.ir.function.expr(term).clone();
        self.ir.expr(kind, ty, Some(site))
    }

    pub(super) fn all(&mut self, conditions: impl IntoIterator<Item = Term>) -> Term {
        let conditions: Vec<Term> = conditions.into_iter().collect();
        conditions.into_iter().reduce(|a, b| self.binary(BinaryOp::And, a, b)).unwrap_or_else(|| self.truth(true))
    }

    pub(super) fn temporary(&mut self, ty: IntType) -> VarId {
        self.ir.variable(None, Type::Int(ty), None)
    }

    pub(super) fn set(&mut self, var: VarId, value: Term) {
        self.ir.push(Stmt::Assign { var, value, site: None });
    }

    /// The statement that gives a variable any value that it can have.
    pub(super) fn arbitrary(&mut self, var: VarId, leaf: Leaf) -> Stmt {
        match leaf.bounds {
            Some((low, high)) => {
                let [low, high] = [low, high].map(|bound| Some(self.ir.int(bound, leaf.ty)));
                Stmt::Input { var, low, high, source: Source::Unknown, site: self.nowhere }
            }
            None => Stmt::Assign { var, value: self.ir.expr(ExprKind::Any, Type::Int(leaf.ty), None), site: None },
        }
    }

    pub(super) fn fresh(&mut self, leaf: Leaf) -> Term {
        let var = self.temporary(leaf.ty);
        let statement = self.arbitrary(var, leaf);
        self.ir.push(statement);
        self.ir.read(var)
    }

    pub(super) fn fresh_truth(&mut self) -> Term {
        self.fresh(Leaf::any(IntType::BOOL))
    }

    /// Some value between inclusive bounds, which are no evidence.
    pub(super) fn between(&mut self, ty: IntType, low: Option<Term>, high: Option<Term>) -> Term {
        let var = self.temporary(ty);
        self.ir.push(Stmt::Input { var, low, high, source: Source::Unknown, site: self.nowhere });
        self.ir.read(var)
    }

    /// The term for a value of a scalar type, be it only a variable that holds anything.
    pub(super) fn scalar(&mut self, value: Value, ty: &Ty) -> Option<Term> {
        let leaf = self.scalar_leaf(ty)?;
        Some(self.conform(value, ty).scalar().unwrap_or_else(|| self.fresh(leaf)))
    }

    pub(super) fn assume(&mut self, condition: Term) {
        self.ir.push(Stmt::Assume { condition, evidence: None });
    }

    /// A failed check is a panic.
    pub(super) fn check(&mut self, kind: CheckKind, site: SiteId, obligations: Vec<Obligation>) {
        // A macro writes a function for each of several types, and its author knows that some cannot use all of it.
        if self.items.item(self.function).declaration.anchor.source.is_expansion() {
            self.ir.remark(site, Remark::Deliberate);
        }
        if !self.expects_panic {
            self.ir.push(Stmt::Check(Check { kind, site, obligations, stops: true }));
        }
    }

    /// Something that can be neither proved nor refuted.
    pub(super) fn undecidable(&mut self) -> Obligation {
        Obligation::NonZero(self.ir.expr(ExprKind::Any, Type::BOOL, None))
    }

    pub(super) fn unknown_check(&mut self, kind: CheckKind, site: SiteId) {
        let obligation = self.undecidable();
        self.check(kind, site, vec![obligation]);
    }

    /// A check that holds unless `danger` does. There, `check` makes it.
    pub(super) fn check_where(&mut self, danger: Term, kind: CheckKind, site: SiteId, check: impl FnOnce(&mut Self)) {
        let [safe, after] = self.blocks();
        self.unless(danger, safe);
        check(self);
        self.ir.jump(after);
        self.ir.switch_to(safe);
        self.check(kind, site, Vec::new());
        self.enter(after);
    }

    pub(super) fn mark(&mut self, mark: Mark) {
        self.ir.push(Stmt::Mark(mark));
    }

    pub(super) fn blocks<const N: usize>(&mut self) -> [BlockId; N] {
        [(); N].map(|()| self.ir.new_block())
    }

    /// Goes on in `block`, which other code may also jump to.
    pub(super) fn enter(&mut self, block: BlockId) {
        self.ir.jump(block);
        self.ir.switch_to(block);
    }

    /// Takes `&` and `|` apart, so that each comparison refines its operands.
    pub(super) fn branch(&mut self, condition: Term, then: BlockId, otherwise: BlockId) {
        match self.ir.function.expr(condition).kind {
            ExprKind::Binary { op: op @ (BinaryOp::And | BinaryOp::Or), left, right, .. } => {
                let next = self.ir.new_block();
                if op == BinaryOp::And {
                    self.branch(left, next, otherwise)
                } else {
                    self.branch(left, then, next)
                }
                self.ir.switch_to(next);
                self.branch(right, then, otherwise);
            }
            _ => self.ir.terminate(Terminator::Branch { condition, then, otherwise }),
        }
    }

    /// Goes on only where the condition holds.
    pub(super) fn unless(&mut self, condition: Term, otherwise: BlockId) {
        let next = self.ir.new_block();
        self.branch(condition, next, otherwise);
        self.ir.switch_to(next);
    }

    /// Goes on, or to `elsewhere`.
    pub(super) fn perhaps(&mut self, elsewhere: BlockId) {
        let next = self.ir.new_block();
        self.ir.terminate(Terminator::Choose(vec![next, elsewhere]));
        self.ir.switch_to(next);
    }
}
