//! What a front end takes the author to mean. It helps to choose what is worth a warning or a hint; no proof rests on it.
//!
//! Both kinds are opaque nodes, which have no effect: whoever only runs a function need not know of them.

use crate::{Expr, ExprId, ExprKind, Function, FunctionBuilder, SiteId, Stmt, Type};

/// Something that is said of a site.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Remark {
    /// The bounds that this test, mask or parameter gives do not suggest that any value reaches them.
    Incidental,
    /// The checks here, or the constant that is assigned here, are as the author wants them.
    Deliberate,
    /// The result of this operation is used as a pattern of bits, so its sign means nothing.
    Bits,
}

impl Remark {
    const ALL: [Self; 3] = [Self::Incidental, Self::Deliberate, Self::Bits];
}

impl FunctionBuilder {
    pub fn remark(&mut self, site: SiteId, remark: Remark) {
        self.expr(ExprKind::Int(remark as i128), Type::Opaque, Some(site));
    }

    /// The author takes it for granted that the condition is not zero here, though nothing ensures it.
    pub fn expect(&mut self, condition: ExprId) {
        let node = self.expr(ExprKind::Cast(condition), Type::Opaque, None);
        self.push(Stmt::Evaluate(node));
    }

    /// The author takes it for granted that no execution gets here.
    pub fn unexpected(&mut self) {
        let never = self.expr(ExprKind::Int(0), Type::BOOL, None);
        self.expect(never);
    }
}

impl Expr {
    pub(crate) fn remark(&self) -> Option<(SiteId, Remark)> {
        match (&self.kind, self.ty) {
            (&ExprKind::Int(code), Type::Opaque) => Some((self.site?, *Remark::ALL.get(usize::try_from(code).ok()?)?)),
            _ => None,
        }
    }
}

impl Function {
    pub fn remarks(&self) -> impl Iterator<Item = (SiteId, Remark)> {
        self.exprs.iter().filter_map(Expr::remark)
    }

    /// The condition, if the statement is one that [`FunctionBuilder::expect`] made.
    pub fn expectation(&self, stmt: &Stmt) -> Option<ExprId> {
        let &Stmt::Evaluate(node) = stmt else { return None };
        match (&self.expr(node).kind, self.expr(node).ty) {
            (&ExprKind::Cast(condition), Type::Opaque) => Some(condition),
            _ => None,
        }
    }
}
