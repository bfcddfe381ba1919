//! Records the values that other functions may find in the globals that no pointer reaches.
//!
//! A value counts from the end of its block, or from the next statement that could show it to other code. So
//! `if (++head == N) head = 0;` never lets `N` be seen.

use invar_domains::numeric::{Dim, Value};
use invar_ir::{ExprKind, IntType, Object, ObjectId, Stmt, Symbol, Type};
use invar_summary::{Bounded, Stored};

use super::{Int, Transformer};
use crate::state::{State, Target};

/// A store that only the current block has seen.
#[derive(Clone, Copy)]
pub(super) struct Unpublished {
    object: ObjectId,
    dim: Dim,
    ty: IntType,
}

impl<'a> Transformer<'a> {
    fn private_global(&self, target: Target) -> Option<(ObjectId, &'a Symbol)> {
        let Target::Object(object) = target else { return None };
        let Object::Global(name) = &self.function.objects[object.index()] else { return None };
        // Inlining can make a global seem to escape here, though its readers know that it does not.
        self.globals[object.index()].filter(|view| !view.is_exposed).map(|_| (object, name))
    }

    /// `None` stands for a write that is not a whole, aligned integer.
    pub(super) fn note_stored(&mut self, target: Target, value: Option<(IntType, Value)>) {
        if let Some((_, name)) = self.private_global(target) {
            let new = value.map(|(ty, value)| Stored { ty, value: Bounded::of(&value) });
            self.stores.entry(name.clone()).and_modify(|all| *all = Stored::join(*all, new)).or_insert(new);
        }
    }

    /// Puts off recording a store to a whole scalar, and says whether it did.
    pub(super) fn defer_store(&mut self, state: &State, target: Target, cell: Option<Dim>, ty: Type) -> bool {
        self.unpublished.retain(|earlier| Some(earlier.dim) != cell);
        self.publish(state);
        let is_whole = self.declared_size(target) == ty.bytes(self.function.pointer_bits);
        let (Some((object, _)), Some(dim), Some(ty), true) = (self.private_global(target), cell, ty.as_int(), is_whole)
        else {
            return false;
        };
        self.unpublished.push(Unpublished { object, dim, ty });
        true
    }

    /// A global with no cell is read as what was published, which need not include a store that was put off.
    pub(super) fn keep_unpublished(&self, state: &mut State) {
        for &Unpublished { dim, ty, .. } in &self.unpublished {
            if state.numbers.get(dim).is_none() {
                state.set(dim, Int::any(ty).value);
            }
        }
    }

    pub(super) fn publish(&mut self, state: &State) {
        for store in std::mem::take(&mut self.unpublished) {
            self.publish_one(state, store);
        }
    }

    pub(super) fn publish_on_edge(&mut self, state: &State, stores: &[Unpublished], block: u32) {
        for &store in stores {
            if !self.is_reset_first(store, block) {
                self.publish_one(state, store);
            }
        }
    }

    fn publish_one(&mut self, state: &State, Unpublished { object, dim, ty }: Unpublished) {
        self.note_stored(Target::Object(object), Some((ty, state.numbers.get(dim).unwrap_or(Int::any(ty).value))));
    }

    /// Whether the block starts by giving the global a literal value.
    fn is_reset_first(&self, store: Unpublished, block: u32) -> bool {
        let function = self.function;
        let first = function.blocks[block as usize].stmts.iter().find(|stmt| !matches!(stmt, Stmt::Mark(_)));
        matches!(first, Some(&Stmt::Store { address, value, .. })
            if function.expr(address).kind == ExprKind::Address(store.object)
                && function.expr(value).ty == Type::Int(store.ty)
                && matches!(crate::prepare::uncast(function, value), ExprKind::Int(_)))
    }
}
