//! "Capacity overflow": the panic of a request for more than `isize::MAX` bytes.
//!
//! A request in proportion to what is in memory already can only run out of memory, which is no panic.

use invar_ir::{BinaryOp, CheckKind, IntType, Obligation, SiteId};

use crate::body::{ExprId, ExprKind, Operator};
use crate::library::{Model, SequenceModel};
use crate::lower::emit::EXACT;
use crate::lower::{Lowering, Term};
use crate::types::{Head, Ty};

impl Lowering<'_, '_> {
    /// Checks a request for at most `count` elements of a collection. Without a count, the check is `unknown`.
    pub(in crate::lower) fn check_capacity(&mut self, count: Option<Term>, collection: &Ty, site: SiteId) {
        let Some(count) = count else { return self.unknown_check(CheckKind::Overflow, site) };
        // Half is left for what the collection holds already.
        let most = IntType::signed(self.items.pointer_bits).max() / 2 / self.element_bytes(collection.peeled());
        if self.literal(count).is_some_and(|count| count <= most) {
            return;
        }
        // A larger request may well succeed, so nothing is learned of the count itself.
        let (zero, limit) = (self.ir.int(0, EXACT), self.ir.int(most, EXACT));
        let count = self.exact(BinaryOp::Max, count, zero);
        let value = self.between(EXACT, Some(zero), Some(count));
        self.check(CheckKind::Overflow, site, vec![Obligation::Below { value, limit, inclusive: true }]);
    }

    /// The same for a count that the expression `id` gives.
    pub(in crate::lower) fn check_request(&mut self, id: ExprId, count: Option<Term>, collection: &Ty, site: SiteId) {
        if !self.is_in_proportion(id) {
            self.check_capacity(count, collection, site);
        }
    }

    /// Whether the count is made of lengths and small numbers.
    fn is_in_proportion(&self, id: ExprId) -> bool {
        let is_below = |id: ExprId, limit: i128| matches!(self.body[id].kind, ExprKind::Integer { value: Some(value), .. } if value < limit);
        match self.body[id].kind {
            ExprKind::Binary { op: Operator::Arithmetic(op), left, right } if *self.types.of(right) == Ty::USIZE => {
                self.is_in_proportion(left)
                    && match op {
                        BinaryOp::Add => self.is_in_proportion(right),
                        BinaryOp::Mul => is_below(right, 17),
                        _ => matches!(op, BinaryOp::Sub | BinaryOp::Div),
                    }
            }
            _ => {
                let is_length =
                    self.types.library(id).is_some_and(|it| it.model == Model::Sequence(SequenceModel::Length));
                is_length || is_below(id, 1 << 12)
            }
        }
    }

    /// An upper bound. An element of a type that is not looked into counts as a megabyte.
    fn element_bytes(&self, collection: &Ty) -> i128 {
        match (collection.head(), collection.argument(0)) {
            (Some(Head::String | Head::Str), _) => 1,
            (Some(Head::Vec | Head::Slice | Head::Array | Head::QUEUE), element) => match element {
                Ty::Int(int) if self.type_bits(int) > 0 => (self.type_bits(int) / 8).into(),
                Ty::Bool => 1,
                Ty::Int(_) | Ty::Char | Ty::Float(_) => 16,
                Ty::Applied(Head::Ref | Head::RefMut | Head::Box | Head::Vec | Head::String, _) => 32,
                _ => 1 << 20,
            },
            _ => 1 << 20,
        }
    }

    fn type_bits(&self, int: crate::types::Int) -> u8 {
        int.machine(self.items.pointer_bits).bits
    }
}
