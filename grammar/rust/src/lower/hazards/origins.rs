//! Where a value comes from, if that says more than its type: a parameter such as `impl Fn()`, or a closure or an
//! iterator that the function makes itself.

use invar_ir::{Span, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Scan;
use super::types::{Code, Use, mentions};
use crate::body::{Body, Callee, ExprId, ExprKind, LocalId, Pattern, Statement};
use crate::items::{ItemId, ItemKind, Items, attributed};
use crate::text::{Location, Syntax};
use crate::types::{Head, Ty};

#[derive(Clone)]
pub(super) struct Parameter {
    pub at: Location,
    /// Its name, if its type is `impl`, `dyn`, `fn` or a trait's `Self`, so that each caller picks its code.
    pub supplier: Option<Symbol>,
    /// It may have a destructor.
    pub is_owned: bool,
    local: Option<LocalId>,
    /// What a call of it gives, if a bound says so.
    result: Option<Ty>,
}

pub(super) struct Origins {
    pub parameters: Vec<Parameter>,
    /// The values of the variables whose type is that of their first value.
    values: FxHashMap<u32, ExprId>,
    closures: Vec<Span>,
    /// The values that are called.
    pub callees: FxHashSet<ExprId>,
    /// A method of a type parameter may be that of what it dereferences to.
    pub mentions_deref: bool,
}

impl Origins {
    pub(super) fn new(items: &mut Items, body: &Body, function: ItemId) -> Self {
        let (declaration, context) = (items.declaration(function), items.context(function));
        let owner = items.item(function).owner.map(|owner| items.declaration(owner));
        let node = declaration.anchor.syntax();
        let holders = [Some(node), owner.as_ref().map(|owner| owner.anchor.syntax())].into_iter().flatten();
        let bounds: Vec<Syntax> = holders
            .flat_map(|holder| [holder.field("type_parameters"), holder.part("where_clause"), holder.field("bounds")])
            .flatten()
            .collect();
        let is_in_trait = owner.as_ref().is_some_and(|owner| owner.kind == ItemKind::Trait);
        let listed = node.field("parameters").map(attributed).unwrap_or_default();
        let parameter = |((_, written), &pattern): ((_, Syntax), _)| {
            let local = match body[pattern] {
                Pattern::Binding { local, inner: None, .. } => Some(local),
                _ => None,
            };
            let inner = written.field("type").map(behind_pointers);
            let is_self = is_in_trait && written.kind() == "self_parameter";
            let is_supplied = |local: &LocalId| match inner.map(Syntax::kind) {
                Some("abstract_type") => true,
                // Another function or object may be put in the place of the caller's.
                Some("dynamic_type" | "function_type" | "bounded_type") => !body[*local].mutable,
                _ => is_self,
            };
            let name = |local: LocalId| if is_self { "Self".into() } else { body[local].name.clone() };
            let is_borrowed = written.has("&")
                || written.field("type").is_some_and(|ty| matches!(ty.kind(), "reference_type" | "function_type"));
            let signature = inner.and_then(|inner| call_signature(inner, &bounds));
            let result = signature.map(|it| match it.field("return_type") {
                None => Ty::unit(),
                written => items.written_type(written, &context),
            });
            let supplier = local.filter(is_supplied).map(name);
            Parameter { at: written.location(), supplier, is_owned: !is_borrowed, local, result }
        };
        let parameters = listed.into_iter().zip(&body.parameters).map(parameter).collect();
        let (mut values, mut closures, mut callees) = (FxHashMap::default(), Vec::new(), FxHashSet::default());
        for expr in &body.exprs {
            match &expr.kind {
                ExprKind::Closure { .. } => closures.push(expr.at.span),
                &ExprKind::Call { callee: Callee::Value(callee), .. } => drop(callees.insert(callee)),
                ExprKind::Block(block) => values.extend(block.statements.iter().filter_map(|it| first_value(body, it))),
                _ => {}
            }
        }
        let mentions_deref = bounds.iter().chain(&node.field("parameters")).any(|it| it.text().contains("Deref"));
        Self { parameters, values, closures, callees, mentions_deref }
    }

    fn parameter(&self, local: LocalId) -> Option<&Parameter> {
        self.parameters.iter().find(|parameter| parameter.local == Some(local))
    }

    pub(super) fn supplier(&self, local: LocalId) -> Option<Symbol> {
        self.parameter(local)?.supplier.clone()
    }

    /// It may be, where a macro wrote both.
    pub(super) fn is_in_closure(&self, at: Location) -> bool {
        self.closures.iter().any(|closure| closure.start < at.span.end && at.span.start < closure.end)
    }
}

fn first_value(body: &Body, statement: &Statement) -> Option<(u32, ExprId)> {
    let &Statement::Let { pattern, ty: None, value: Some(value), .. } = statement else { return None };
    if let Pattern::Binding { local, inner: None, .. } = body[pattern] { Some((local.0, value)) } else { None }
}

fn behind_pointers(written: Syntax) -> Syntax {
    let inner = match written.kind() {
        "reference_type" => written.field("type"),
        "tuple_type" if !written.has(",") => written.first(),
        "generic_type" if written.field("type").is_some_and(|name| name.text() == "Box") => {
            written.field("type_arguments").and_then(Syntax::first)
        }
        _ => None,
    };
    inner.map_or(written, behind_pointers)
}

/// The `Fn(..) -> R` that a type is or has as its bound.
fn call_signature<'a>(written: Syntax<'a>, bounds: &[Syntax<'a>]) -> Option<Syntax<'a>> {
    let is_about_it = |bound: &Syntax| {
        bound.field("name").or_else(|| bound.field("left")).is_some_and(|name| name.text() == written.text())
    };
    let own = bounds.iter().flat_map(|list| list.children()).filter(is_about_it).filter_map(|it| it.field("bounds"));
    let mut waiting: Vec<Syntax> = own.chain([written]).collect();
    while let Some(node) = waiting.pop() {
        match node.kind() {
            "function_type" => return Some(node),
            "abstract_type" | "dynamic_type" | "bounded_type" | "trait_bounds" => waiting.extend(node.children()),
            _ => {}
        }
    }
    None
}

/// How many variables and borrows are followed back.
const MAX_STEPS: usize = 16;

impl Scan<'_, '_> {
    /// What the value is a borrow or a copy of.
    pub(super) fn origin(&self, id: ExprId) -> ExprId {
        let earlier = |&id: &ExprId| match self.body[id].kind {
            ExprKind::Borrow { operand, .. } => Some(operand),
            ExprKind::Deref(pointer) if self.types.of(pointer).pointee().is_some() => Some(pointer),
            // A reference in a `mut` variable may be pointed at something else.
            ExprKind::Local(local) => self.origins.values.get(&local.0).copied().filter(|&value| {
                let is_made = matches!(self.body[value].kind, ExprKind::Closure { .. })
                    || self.types.of(value).head() == Some(Head::Iterator) && self.types.library(value).is_some();
                is_made || !self.body[local].mutable
            }),
            _ => None,
        };
        std::iter::successors(Some(id), earlier).take(MAX_STEPS).last().unwrap_or(id)
    }

    /// Its body is part of this function's.
    pub(super) fn is_own_closure(&self, id: ExprId) -> bool {
        matches!(self.body[self.origin(id)].kind, ExprKind::Closure { .. })
    }

    pub(super) fn supplier_of(&self, id: ExprId) -> Option<Symbol> {
        let ExprKind::Local(local) = self.body[self.origin(id)].kind else { return None };
        self.origins.supplier(local)
    }

    /// The type parameter or the parameter that picks the value's methods.
    pub(super) fn owner_of(&mut self, id: ExprId) -> Option<Symbol> {
        let owner = self.supplier_of(id).or_else(|| match *self.ty(id).peeled() {
            Ty::Parameter(index) => self.type_parameter(index),
            _ => None,
        });
        owner.filter(|_| !self.origins.mentions_deref)
    }

    /// Its type, with what a bound or a derive adds to what was inferred.
    pub(super) fn ty(&self, id: ExprId) -> Ty {
        let known = self.types.of(id);
        let found = match &self.body[id].kind {
            _ if *known != Ty::Unknown => None,
            &ExprKind::Call { callee: Callee::Value(callee), .. } => match self.body[self.origin(callee)].kind {
                ExprKind::Local(local) => self.origins.parameter(local).and_then(|it| it.result.clone()),
                _ => None,
            },
            ExprKind::Method { receiver, name, .. } if &**name == "clone" && self.types.callee(id).is_none() => {
                let this = self.types.of(*receiver);
                Some(this.pointee().filter(|_| this.head() != Some(Head::Box)).unwrap_or(this).clone())
            }
            ExprKind::Local(_) => Some(self.origin(id))
                .filter(|&origin| !self.body.is_place(origin) && origin.0 < id.0)
                .filter(|&origin| matches!(self.body[id].kind, ExprKind::Local(local) if self.origins.values.get(&local.0) == Some(&origin)))
                .map(|origin| self.ty(origin)),
            _ => None,
        };
        found.unwrap_or_else(|| known.clone())
    }

    /// Whose code it runs to iterate over the value. The adaptors that this function applies are counted at their calls.
    pub(super) fn iteration(&mut self, id: ExprId) -> Code {
        let ty = self.types.of(id).peeled();
        match ty.head() {
            Some(Head::Slice | Head::Array | Head::Vec | Head::Option | Head::Result | Head::QUEUE) => Code::Harmless,
            Some(Head::Library("HashMap" | "BTreeMap" | "HashSet" | "BTreeSet")) => Code::Harmless,
            // One without an end overflows.
            Some(Head::Range(bounds)) if bounds.end => self.code_of(ty, Use::Conversion),
            Some(Head::Iterator) if self.is_own_iterator(id) => Code::Harmless,
            _ => self.owner_of(id).map_or(Code::Unknown, |name| Code::of(&name)),
        }
    }

    /// Whether a call of the library makes it here, and does not just hand over one that is stored somewhere.
    fn is_own_iterator(&self, id: ExprId) -> bool {
        let call = self.origin(id);
        let is_iterator = |ty: &Ty| ty.head() == Some(Head::Iterator);
        let stores_one = |&input: &ExprId| {
            let ty = self.types.of(input).peeled();
            !is_iterator(ty) && mentions(ty, &is_iterator) && !matches!(self.body[input].kind, ExprKind::Closure { .. })
                || ty.arguments().iter().any(|item| is_iterator(ty) && mentions(item, &is_iterator))
        };
        self.types.library(call).is_some() && !self.inputs(call).iter().any(stores_one)
    }

    /// The receiver, if there is one, and the arguments.
    pub(super) fn inputs(&self, call: ExprId) -> Vec<ExprId> {
        match &self.body[call].kind {
            ExprKind::Method { receiver, arguments, .. } => [&[*receiver], &arguments[..]].concat(),
            ExprKind::Call { arguments, .. } => arguments.clone(),
            _ => Vec::new(),
        }
    }
}
