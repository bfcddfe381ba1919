//! Lists every way in which a function may panic that none of its checks and calls shows: its [`Hazard`]s.
//!
//! One pass looks at each expression, whether or not it can be reached. Whatever is not known to be harmless counts.
//! A destructor counts where its value comes into being: at a parameter, a constructor, a constant, or a move from
//! behind a reference. Since a callee's hazards are its caller's too, the result of a call that is followed is left out.

mod calls;
mod coercions;
mod origins;
mod types;

use std::cmp::Reverse;

use invar_ir::{BinaryOp, Comparison, Hazard, Role, Site, SiteId, Span};
use rustc_hash::FxHashMap;

use super::Lowering;
use crate::body::{Body, ExprId, ExprKind, Header, Loop, Operator, Statement};
use crate::infer::Types;
use crate::items::{ItemId, Items};
use crate::text::Location;
use crate::types::{Head, Ty};
use origins::Origins;
use types::{Code, Use};

const DROPPED: &str = "may be dropped by code that is not followed";
const OVERLOADED: &str = "may use an operator that is not followed";
const UNFOLLOWED_CALL: &str = "is a call that is not followed";
const UNFOLLOWED: &str = "runs code that is not followed";

struct Scan<'a, 'p> {
    items: &'a mut Items<'p>,
    body: &'a Body,
    types: &'a Types,
    function: ItemId,
    calls: &'a FxHashMap<ExprId, SiteId>,
    origins: Origins,
    /// Each with its words.
    found: Vec<(Location, Hazard, String)>,
    is_fallible: bool,
}

impl Lowering<'_, '_> {
    /// No expression may be added after this.
    pub(super) fn list_hazards(&mut self) {
        let Self { body, types, function, .. } = *self;
        let origins = Origins::new(self.items, body, function);
        let (items, calls) = (&mut *self.items, &self.emitted_calls);
        let mut scan = Scan { items, body, types, function, calls, origins, found: Vec::new(), is_fallible: false };
        (0..body.exprs.len() as u32).map(ExprId).for_each(|id| scan.expression(id));
        scan.signature();
        let Scan { mut found, is_fallible, .. } = scan;
        prune(&mut found);
        // A generic function that only drops its arguments is no more suspect than any other.
        let is_fallible = is_fallible || found.iter().any(|it| it.1 != Hazard::Delegated(types::DROPS));
        let site = |(at, hazard, words): (Location, Hazard, String)| match hazard {
            Hazard::Harmless { call, .. } => (call, hazard),
            _ => {
                let site = Site::new(self.span(at), Role::Read { name: words.into() });
                (self.ir.site(Site { expanded: true, ..site }), hazard)
            }
        };
        let hazards: Vec<_> = found.into_iter().map(site).collect();
        self.ir.list_hazards(&hazards, is_fallible);
    }
}

/// One reason is enough for a place, and a call that is not followed explains why the types around it are unknown.
fn prune(found: &mut Vec<(Location, Hazard, String)>) {
    found.sort_by_key(|(at, hazard, _)| (at.span.start, Reverse(at.span.end), *hazard != Hazard::Unfollowed));
    found.dedup_by(|later, first| {
        later.0.span == first.0.span && (first.1 == Hazard::Unfollowed || (later.1, &later.2) == (first.1, &first.2))
    });
    let mut next: Option<Span> = None;
    found.reverse();
    found.retain(|(at, hazard, words)| {
        let inner = if *hazard == Hazard::Unfollowed { next.replace(at.span) } else { None };
        words == UNFOLLOWED_CALL || inner.is_none_or(|inner| inner.end > at.span.end)
    });
    found.reverse();
}

impl Scan<'_, '_> {
    fn unfollowed(&mut self, at: Location, reason: &str) {
        self.found.push((at, Hazard::Unfollowed, reason.into()));
    }

    fn note(&mut self, at: Location, code: Code, used: Use, reason: &str) {
        match code {
            Code::Harmless => {}
            Code::Supplied(owners) => self.found.push((at, Hazard::Delegated(used.channel()), owners.join(" "))),
            Code::Unknown => self.unfollowed(at, reason),
        }
    }

    /// Notes what it runs to use a value of the type in this way.
    fn note_use(&mut self, at: Location, ty: &Ty, used: Use, reason: &str) {
        let code = self.code_of(ty, used);
        self.note(at, code, used, reason);
    }

    fn signature(&mut self) {
        let (declaration, signature) = (self.items.declaration(self.function), self.items.signature(self.function));
        let (node, attributes) = (declaration.anchor.syntax(), declaration.attributes);
        let name = node.field("name").unwrap_or(node).location();
        if self.body.problem.is_some() {
            self.unfollowed(name, "is not understood in full");
        } else if attributes.expects_panic {
            self.unfollowed(name, "is meant to panic");
        } else if attributes.foreign && !attributes.is_for_tests {
            self.unfollowed(name, "has an attribute that may add code to it");
        }
        for (parameter, ty) in self.origins.parameters.clone().into_iter().zip(&signature.parameters) {
            match parameter.supplier {
                Some(name) if parameter.is_owned => self.note(parameter.at, Code::of(&name), Use::Drop, DROPPED),
                Some(_) => {}
                None => self.note_use(parameter.at, ty, Use::Drop, DROPPED),
            }
        }
        self.coerce(self.body.root, &signature.result);
        for &(at, local) in &self.body.formatted {
            let ty = local.map_or(&Ty::Unknown, |local| self.types.local(local));
            match local.and_then(|local| self.origins.supplier(local)) {
                Some(name) => self.note(at, Code::of(&name), Use::Other, UNFOLLOWED),
                None => self.note_use(at, ty, Use::Format, "formats a value with code that is not followed"),
            }
        }
    }

    fn expression(&mut self, id: ExprId) {
        let (body, types) = (self.body, self.types);
        let (at, ty) = (body[id].at, types.of(id));
        self.coercions_in(id);
        match body[id].kind {
            // A call has a hazard of its own.
            ExprKind::Constant { .. } if *ty == Ty::Unknown && self.origins.callees.contains(&id) => {}
            ExprKind::Constant { is_literal: false, .. } if *ty == Ty::Unknown => {
                self.unfollowed(at, "is a name that is not followed")
            }
            ExprKind::Constant { is_literal: false, .. } => self.note_use(at, ty, Use::Drop, DROPPED),
            ExprKind::Construct { .. } => {
                if matches!(ty.head(), Some(Head::Declared(declared)) if self.may_have_destructor(declared)) {
                    self.unfollowed(at, DROPPED);
                }
            }
            ExprKind::Negate(operand) => {
                self.is_fallible |= matches!(types.of(operand).peeled(), Ty::Int(_));
                self.operator(at, operand, operand, false);
            }
            ExprKind::Not(operand) => self.operator(at, operand, operand, false),
            ExprKind::Binary { op: Operator::Compare(op), left, right } => self.comparison(at, op, left, right),
            ExprKind::Binary { op: Operator::Arithmetic(op), left, right }
            | ExprKind::Assign { op: Some(op), target: left, value: right } => {
                let is_bitwise = matches!(op, BinaryOp::And | BinaryOp::Or | BinaryOp::Xor);
                self.is_fallible |= !is_bitwise && matches!(types.of(left).peeled(), Ty::Int(_));
                self.operator(at, left, right, matches!(op, BinaryOp::Shl | BinaryOp::Shr));
            }
            // What a variable held has been counted where it came from.
            ExprKind::Assign { op: None, target, .. } if !matches!(body[target].kind, ExprKind::Local(_)) => {
                self.note_use(body[target].at, types.of(target), Use::Drop, DROPPED);
            }
            ExprKind::Deref(pointer) if types.of(pointer).pointee().is_none() && !types.of(pointer).is_sequence() => {
                self.note_method(at, pointer, "may use a `Deref` or a raw pointer that is not followed");
            }
            ExprKind::Field { base, ref name }
                if self.items.field(types.of(base).peeled(), name, self.function).is_none() =>
            {
                self.unfollowed(at, "may use a `Deref` that is not followed");
            }
            // One that is overloaded has an `unknown` check.
            ExprKind::Index { .. } | ExprKind::Assert(_) | ExprKind::Panic(_) => self.is_fallible = true,
            ExprKind::Vector(array) => {
                if let ExprKind::Repeat { element, .. } = body[array].kind {
                    let owned = Some(types.of(element)).filter(|ty| ty.head() != Some(Head::Ref));
                    owned.inspect(|ty| self.note_use(at, ty, Use::Derived("Clone"), UNFOLLOWED));
                }
            }
            ExprKind::Call { .. } | ExprKind::Method { .. } => self.call(id),
            ExprKind::Loop(Loop { header: Header::For { iterated, .. }, .. }) => {
                let code = self.iteration(iterated);
                self.note(body[iterated].at, code, Use::Other, "is an iterator that is not followed");
            }
            ExprKind::Try(operand) => self.question_mark(id, operand),
            ExprKind::Observe { ref operands, ref ty } => self.formatting(id, operands, ty),
            ExprKind::Consume(_) => self.unfollowed(at, UNFOLLOWED),
            ExprKind::Opaque { .. } => self.unfollowed(at, "is not understood"),
            ExprKind::Block(ref block) if block.statements.iter().any(|it| matches!(it, Statement::Rebind { .. })) => {
                // The name may stand for an item that a macro or a glob declares.
                self.unfollowed(at, "has a name whose meaning is not known");
            }
            _ => {}
        }
    }

    /// Notes a trait's method that is chosen by the type of `receiver`.
    fn note_method(&mut self, at: Location, receiver: ExprId, reason: &str) {
        let code = self.owner_of(receiver).map_or(Code::Unknown, |name| Code::of(&name));
        self.note(at, code, Use::Other, reason);
    }

    fn operator(&mut self, at: Location, left: ExprId, right: ExprId, is_shift: bool) {
        match (self.types.of(left).peeled(), self.types.of(right).peeled()) {
            (Ty::Int(first), Ty::Int(second)) if is_shift || first == second => {}
            (Ty::Bool, Ty::Bool) | (Ty::Float(_), Ty::Float(_)) => {}
            (first, second) if first.head() == Some(Head::String) && second.is_text() => {}
            _ => self.note_method(at, left, OVERLOADED),
        }
    }

    fn comparison(&mut self, at: Location, op: Comparison, left: ExprId, right: ExprId) {
        let name = if matches!(op, Comparison::Eq | Comparison::Ne) { "PartialEq" } else { "PartialOrd" };
        let code = self.compared(&[self.ty(left), self.ty(right)], name);
        self.note(at, code, Use::Derived(name), "compares with code that is not followed");
    }

    /// The error goes through `From`, which does nothing only if it already has the right type.
    fn question_mark(&mut self, id: ExprId, operand: ExprId) {
        let (at, ty) = (self.body[id].at, self.types.of(operand));
        let result = self.items.signature(self.function).result.clone();
        let is_same = ty.head() == result.head() && ty.argument(1) == result.argument(1);
        match ty.head() {
            Some(Head::Option) => {}
            Some(Head::Result) if is_same && types::is_exact(&ty.argument(1)) && !self.origins.is_in_closure(at) => {}
            _ => self.unfollowed(at, "may convert its error with code that is not followed"),
        }
    }

    fn formatting(&mut self, id: ExprId, operands: &[ExprId], ty: &Ty) {
        let at = self.body[id].at;
        // The panic that follows has a check.
        if self.body.exprs.get(id.0 as usize + 1).is_some_and(|it| matches!(it.kind, ExprKind::Panic(of) if of == id)) {
            return;
        }
        if *ty == Ty::unit() {
            return self.unfollowed(at, "writes output, which may panic");
        }
        for &operand in operands {
            let (at, reason) = (self.body[operand].at, "is formatted by code that is not followed");
            match self.supplier_of(operand) {
                Some(name) => self.note(at, Code::of(&name), Use::Other, reason),
                None => self.note_use(at, &self.ty(operand), Use::Format, reason),
            }
        }
    }
}
