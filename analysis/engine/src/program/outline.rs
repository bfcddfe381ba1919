//! What a function's IR says about the rest of the program.

use std::collections::BTreeSet;

use invar_ir::{Callee, ExprKind, Extent, Function, Linkage, Object, ObjectId, Stmt, Symbol};

use crate::prepare::Escapes;

/// An edit that leaves this equal leaves the program linked as it was.
#[derive(PartialEq)]
pub(super) struct Outline {
    pub(super) name: Symbol,
    pub(super) linkage: Linkage,
    pub(super) called: BTreeSet<Symbol>,
    /// The functions whose address it takes.
    pub(super) addressed: BTreeSet<Symbol>,
    pub(super) calls_pointers: bool,
    pub(super) globals: Vec<GlobalUse>,
    /// It holds code that may write to any global.
    pub(super) writes_anything: bool,
}

#[derive(PartialEq)]
pub(super) struct GlobalUse {
    pub(super) name: Symbol,
    pub(super) is_exposed: bool,
    pub(super) is_written: bool,
}

impl Outline {
    pub(super) fn new(function: &Function) -> Self {
        let address = |expr: &invar_ir::Expr| {
            if let ExprKind::FunctionAddress(name) = &expr.kind { Some(name.clone()) } else { None }
        };
        let mut outline = Self {
            name: function.name.clone(),
            linkage: function.linkage,
            called: BTreeSet::new(),
            addressed: function.exprs.iter().filter_map(address).collect(),
            calls_pointers: false,
            globals: global_uses(function),
            writes_anything: false,
        };
        for stmt in function.blocks.iter().flat_map(|block| &block.stmts) {
            match stmt {
                Stmt::Call(call) => match &call.callee {
                    Callee::Named(name) => drop(outline.called.insert(name.clone())),
                    Callee::Pointer(_) => outline.calls_pointers = true,
                },
                Stmt::Forget(Extent::Everything) => outline.writes_anything = true,
                _ => {}
            }
        }
        outline
    }
}

fn global_uses(function: &Function) -> Vec<GlobalUse> {
    let mut escapes = None;
    let mut uses = Vec::new();
    for (id, object) in (0..).map(ObjectId).zip(&function.objects) {
        if let Object::Global(name) = object {
            let escapes = escapes.get_or_insert_with(|| Escapes::new(function, |_| None));
            uses.push(GlobalUse {
                name: name.clone(),
                is_exposed: escapes.object_is_kept(id),
                is_written: escapes.object_is_written(id),
            });
        }
    }
    uses.sort_by(|first, second| first.name.cmp(&second.name));
    uses
}
