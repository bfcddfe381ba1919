//! What a function's IR says about the rest of the program.

use std::collections::BTreeSet;

use invar_ir::{Callee, ExprKind, Extent, Function, Linkage, Object, ObjectId, Stmt, Symbol};
use invar_summary::ParameterSet;

use crate::prepare::Escapes;

/// An edit that leaves this equal leaves the program linked as it was.
#[derive(PartialEq)]
pub struct Outline {
    pub name: Symbol,
    pub linkage: Linkage,
    pub called: BTreeSet<Symbol>,
    /// The functions whose address it takes.
    pub addressed: BTreeSet<Symbol>,
    pub calls_pointers: bool,
    pub globals: Vec<GlobalUse>,
    /// It holds code that may write to any global.
    pub writes_anything: bool,
    /// It holds code that is not understood.
    pub havocs: bool,
    /// It is not expected to run in ordinary use, as a test is not.
    pub is_test: bool,
}

#[derive(PartialEq)]
pub struct GlobalUse {
    pub name: Symbol,
    pub is_exposed: bool,
    pub is_written: bool,
}

impl Outline {
    pub fn new(function: &Function) -> Self {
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
            havocs: false,
            is_test: is_test(function),
        };
        for stmt in function.blocks.iter().flat_map(|block| &block.stmts) {
            match stmt {
                Stmt::Call(call) => match &call.callee {
                    Callee::Named(name) => drop(outline.called.insert(name.clone())),
                    Callee::Pointer(_) => outline.calls_pointers = true,
                },
                Stmt::Forget(extent) => {
                    outline.havocs = true;
                    outline.writes_anything |= *extent == Extent::Everything;
                }
                _ => {}
            }
        }
        outline
    }
}

fn is_test(function: &Function) -> bool {
    let first = function.blocks.first().and_then(|entry| function.expectation(entry.stmts.first()?));
    first.is_some_and(|expected| function.expr(expected).kind == ExprKind::Int(0))
}

fn global_uses(function: &Function) -> Vec<GlobalUse> {
    let mut escapes = None;
    let mut uses = Vec::new();
    for (id, object) in (0..).map(ObjectId).zip(&function.objects) {
        if let Object::Global(name) = object {
            let escapes = escapes.get_or_insert_with(|| Escapes::new(function, |_| ParameterSet::ALL));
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
