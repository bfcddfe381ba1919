//! Local type inference. It derives only what the compiler must derive too, and leaves the rest unknown.

mod bounds;
mod calls;
mod expressions;
mod library;
mod operators;
mod patterns;
mod table;

use rustc_hash::FxHashMap;

use crate::body::{Body, ExprId, LocalId, Target};
use crate::items::{ItemId, Items};
use crate::library::Function;
use crate::types::Ty;
use operators::Pending;
use table::Table;

#[derive(Clone, Copy)]
pub(crate) enum Resolution {
    Function(ItemId),
    Library(Function),
}

pub(crate) struct Types {
    exprs: Vec<Ty>,
    locals: Vec<Ty>,
    calls: FxHashMap<ExprId, Resolution>,
    loop_items: FxHashMap<ExprId, Ty>,
}

impl Types {
    pub(crate) fn of(&self, id: ExprId) -> &Ty {
        &self.exprs[id.0 as usize]
    }

    pub(crate) fn local(&self, id: LocalId) -> &Ty {
        &self.locals[id.0 as usize]
    }

    /// What a `for` loop over this expression yields.
    pub(crate) fn item(&self, iterated: ExprId) -> &Ty {
        self.loop_items.get(&iterated).unwrap_or(&Ty::Unknown)
    }

    /// What a call or a method call is sure to call.
    pub(crate) fn callee(&self, call: ExprId) -> Option<Resolution> {
        self.calls.get(&call).copied()
    }

    /// The function of the standard library that a call is sure to call.
    pub(crate) fn library(&self, call: ExprId) -> Option<Function> {
        if let Some(Resolution::Library(function)) = self.callee(call) { Some(function) } else { None }
    }
}

struct Inference<'a, 'p> {
    items: &'a mut Items<'p>,
    body: &'a Body,
    table: Table,
    exprs: Vec<Ty>,
    locals: Vec<Option<Ty>>,
    calls: FxHashMap<ExprId, Resolution>,
    loop_items: Vec<(ExprId, Ty)>,
    pending: Vec<Pending>,
    /// What `return` gives, in the function or closure at hand.
    result: Ty,
    /// What the `break`s so far give to each open loop or block.
    breaks: Vec<(Target, Ty)>,
    /// Under `cfg`, which variables were declared outside. One build must not type them for another.
    outside_conditional: Vec<bool>,
}

pub(crate) fn infer(items: &mut Items, body: &Body, parameters: &[Ty], result: &Ty) -> Types {
    let mut table = Table::default();
    table.all_exposed = body.has_hidden_uses;
    let mut inference = Inference {
        result: table.instantiate(result),
        items,
        body,
        table,
        exprs: vec![Ty::Unknown; body.exprs.len()],
        locals: vec![None; body.locals.len()],
        calls: FxHashMap::default(),
        loop_items: Vec::new(),
        pending: Vec::new(),
        breaks: Vec::new(),
        outside_conditional: Vec::new(),
    };
    for (&pattern, ty) in body.parameters.iter().zip(parameters) {
        let ty = inference.table.instantiate(ty);
        inference.bind(pattern, &ty);
    }
    inference.check(body.root, &inference.result.clone());
    inference.settle_pending();
    let Inference { table, exprs, locals, calls, loop_items, .. } = inference;
    Types {
        exprs: exprs.iter().map(|ty| table.finish(ty)).collect(),
        locals: locals.iter().map(|ty| ty.as_ref().map_or(Ty::Unknown, |ty| table.finish(ty))).collect(),
        loop_items: loop_items.iter().map(|(id, ty)| (*id, table.finish(ty))).collect(),
        calls,
    }
}
