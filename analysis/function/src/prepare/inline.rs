//! Analyses a small callee again at each call, by copying its IR into the caller.
//!
//! The call itself stays in front of the copy as a marker, and a `Passed` mark with the marker's site
//! ends it. Everything copied gets derived sites, which [`Origins`] traces back to the call.

use std::collections::BTreeMap;

use invar_ir::*;
use rustc_hash::FxHashMap;

use super::graph::{add_block, retarget, split_at};
use super::{Graph, Liveness, add_expr};
use crate::environment::{Environment, KnownCallee, Template};
use crate::weight::weight;

const MAX_CALLEE_WEIGHT: usize = 24;
const MAX_CALLEE_NODES: usize = 400;
const MAX_INLINED_WEIGHT: usize = 300;
const FIRST_DERIVED_SITE: u32 = 1 << 29;

#[derive(Default)]
pub(crate) struct Origins(Vec<Origin>);

pub(crate) struct Origin {
    /// The function's own call.
    pub(crate) call: SiteId,
    pub(crate) role: OriginRole,
}

pub(crate) enum OriginRole {
    Marker,
    /// A check that `function` could not settle alone, at its `site`.
    Open {
        function: Symbol,
        site: SiteId,
        callee: Symbol,
    },
    Other,
}

impl Origins {
    pub(crate) fn get(&self, site: SiteId) -> Option<&Origin> {
        self.0.get(site.0.checked_sub(FIRST_DERIVED_SITE)? as usize)
    }

    pub(crate) fn is_marker(&self, site: SiteId) -> bool {
        self.get(site).is_some_and(|origin| matches!(origin.role, OriginRole::Marker))
    }

    fn add(&mut self, call: SiteId, role: OriginRole) -> SiteId {
        self.0.push(Origin { call, role });
        SiteId(FIRST_DERIVED_SITE + self.0.len() as u32 - 1)
    }
}

pub(super) fn is_small(function: &Function) -> bool {
    let forgets_locals = |block: &Block| block.stmts.contains(&Stmt::Forget(Extent::Everything));
    function.exprs.len() <= MAX_CALLEE_NODES
        && function.blocks.len() <= MAX_CALLEE_NODES
        && weight(function) <= MAX_CALLEE_WEIGHT
        && !function.blocks.iter().any(forgets_locals)
}

/// `is_open` picks the checks that a caller may settle, and `unvouched` the values that are no evidence for it.
pub(crate) fn make_template(
    mut function: Function,
    origins: &Origins,
    fingerprint: u128,
    is_open: impl Fn(SiteId, CheckKind) -> bool,
    unvouched: impl Fn(&Function, &Graph) -> Vec<ExprId>,
) -> Template {
    let mut open = BTreeMap::new();
    let name = function.name.clone();
    let mut opens = |site: SiteId, kind: CheckKind| {
        let place = match origins.get(site).map(|origin| &origin.role) {
            None => (name.clone(), site),
            Some(OriginRole::Open { function, site, .. }) => (function.clone(), *site),
            Some(_) => return false,
        };
        is_open(site, kind) && {
            open.insert(site, place);
            true
        }
    };
    let mut blocks = std::mem::take(&mut function.blocks);
    for block in &mut blocks {
        block.stmts.retain(|stmt| match stmt {
            Stmt::Mark(_) => false,
            Stmt::Evaluate(_) => function.expectation(stmt).is_some(),
            Stmt::Check(check) => opens(check.site, check.kind) || check.stops,
            Stmt::Call(call) => {
                opens(call.site, CheckKind::Precondition);
                !origins.is_marker(call.site)
            }
            _ => true,
        });
    }
    function.blocks = blocks;
    let graph = Graph::new(&function);
    // Without a site, a value is no evidence.
    unvouched(&function, &graph).into_iter().for_each(|null| function.exprs[null.index()].site = None);
    let liveness = Liveness::of_variables(&function, &graph);
    let variables = (0..function.variables.len() as u32).map(VarId);
    let unset =
        variables.filter(|var| liveness.is_live(0, var.index()) && !function.parameters.contains(var)).collect();
    // The result of a loop is best told by a summary: a copy would suggest that the loop may not run at all.
    let counts = function.result.is_some() && graph.heads().next().is_some();
    let is_portable = !counts && names_nothing(&function) && open.values().all(|(own, _)| *own == function.name);
    Template { weight: weight(&function), function, open, unset, is_portable, fingerprint }
}

fn names_nothing(function: &Function) -> bool {
    let mut objects = function.objects.iter().skip(function.is_big_endian().into());
    !objects.any(|object| matches!(object, Object::Global(_)))
        && !function.exprs.iter().any(|expr| matches!(expr.kind, ExprKind::FunctionAddress(_)))
        && !function.blocks.iter().flat_map(|block| &block.stmts).any(|stmt| matches!(stmt, Stmt::Call(_)))
}

pub(super) fn inline_calls(function: &mut Function, environment: &Environment, origins: &mut Origins) {
    let mut allowance = MAX_INLINED_WEIGHT;
    for mut block in 0..function.blocks.len() {
        let mut at = 0;
        while let Some(stmt) = function.blocks[block].stmts.get(at) {
            at += 1;
            let Stmt::Call(call) = stmt else { continue };
            let Some((_, KnownCallee { template: Some(template), is_foreign, .. })) =
                environment.callee(function, call)
            else {
                continue;
            };
            if template.weight >= allowance || !agrees(function, call, &template.function) {
                continue;
            }
            allowance -= template.weight + 1;
            let call = call.clone();
            let (_, rest) = split_at(function, block, at - 1);
            Copier::new(function, template, origins, &call).splice(block, rest, call, *is_foreign);
            (block, at) = (rest.index(), 0);
        }
    }
}

fn agrees(caller: &Function, call: &Call, callee: &Function) -> bool {
    let same = |a: Type, b: Type| a == b || (a.is_pointer() && b.is_pointer());
    let mut pairs = call.arguments.iter().zip(&callee.parameters);
    call.arguments.len() == callee.parameters.len()
        && pairs.all(|(&argument, &parameter)| same(caller.expr(argument).ty, callee.variable(parameter).ty))
        && call.result.is_none_or(|var| callee.result.is_some_and(|ty| same(caller.variable(var).ty, ty)))
}

/// Renumbers one copy of a template.
struct Copier<'a> {
    function: &'a mut Function,
    template: &'a Template,
    origins: &'a mut Origins,
    call: SiteId,
    marker: SiteId,
    first_var: u32,
    first_expr: u32,
    objects: Vec<ObjectId>,
    sites: FxHashMap<SiteId, SiteId>,
}

impl<'a> Copier<'a> {
    fn new(function: &'a mut Function, template: &'a Template, origins: &'a mut Origins, call: &Call) -> Self {
        let objects =
            template.function.objects.iter().map(|object| adopt_object(function, object, call.site)).collect();
        Self {
            call: call.site,
            marker: origins.add(call.site, OriginRole::Marker),
            first_var: function.variables.len() as u32,
            first_expr: function.exprs.len() as u32,
            objects,
            sites: FxHashMap::default(),
            function,
            template,
            origins,
        }
    }

    fn splice(mut self, block: usize, rest: BlockId, call: Call, is_foreign: bool) {
        let callee = &self.template.function;
        self.function.variables.extend(callee.variables.iter().map(|each| Variable {
            name: None,
            ty: each.ty,
            site: None,
        }));
        self.copy_exprs(is_foreign);
        let first_block = self.function.blocks.len() as u32;
        for original in &callee.blocks {
            let mut stmts: Vec<Stmt> = original.stmts.iter().map(|stmt| self.stmt(stmt.clone())).collect();
            let mut terminator = original.terminator.clone();
            retarget(&mut terminator, |target| BlockId(first_block + target.0));
            match &mut terminator {
                Terminator::Branch { condition, .. } => self.expr(condition),
                Terminator::Switch { value, site, .. } => {
                    self.expr(value);
                    *site = None;
                }
                Terminator::Return(value) => {
                    value.iter_mut().for_each(|value| self.expr(value));
                    stmts.extend(call.result.map(|var| self.assignment(var, *value)));
                    terminator = Terminator::Jump(rest);
                }
                _ => {}
            }
            add_block(self.function, stmts, terminator);
        }

        let mut prologue = vec![Stmt::Call(Call { result: None, site: self.marker, ..call.clone() })];
        let arguments = callee.parameters.iter().zip(call.arguments.into_iter().map(Some));
        for (var, value) in arguments.chain(self.template.unset.iter().map(|var| (var, None))) {
            prologue.push(self.assignment(VarId(self.first_var + var.0), value));
        }
        self.function.blocks[block].stmts.extend(prologue);
        self.function.blocks[block].terminator = Terminator::Jump(BlockId(first_block));
        self.function.blocks[rest.index()].stmts.insert(0, Stmt::Mark(Mark::Passed(self.marker)));
    }

    /// The evidence in the copy points to the call.
    fn copy_exprs(&mut self, is_foreign: bool) {
        let callee = &self.template.function;
        let incidental: Vec<SiteId> = callee.remarks().filter(|it| it.1 == Remark::Incidental).map(|it| it.0).collect();
        let stand_in = (!incidental.is_empty()).then(|| self.origins.add(self.call, OriginRole::Other));
        for expr in &callee.exprs {
            let site = match expr.site {
                Some(site) if incidental.contains(&site) => stand_in,
                // Other remarks are about the callee's own checks.
                site => site.filter(|_| expr.ty != Type::Opaque).map(|_| self.marker),
            };
            let copy = Expr { kind: self.expr_kind(&expr.kind), ty: expr.ty, site };
            self.function.exprs.push(copy);
        }
        // As in a summary, a null pointer from another file does not suggest that this call gets one.
        for (id, _) in (0..).map(ExprId).zip(&callee.exprs).filter(|it| is_foreign && it.1.ty.is_pointer()) {
            if matches!(super::uncast(callee, id), ExprKind::Null | ExprKind::Int(0)) {
                callee.walk(id, &mut |node, _| self.function.exprs[(self.first_expr + node.0) as usize].site = None);
            }
        }
    }

    fn assignment(&mut self, var: VarId, value: Option<ExprId>) -> Stmt {
        let ty = self.function.variable(var).ty;
        Stmt::Assign { var, value: value.unwrap_or_else(|| add_expr(self.function, ExprKind::Any, ty)), site: None }
    }

    fn expr(&self, expr: &mut ExprId) {
        expr.0 += self.first_expr;
    }

    fn exprs<'e>(&self, exprs: impl IntoIterator<Item = &'e mut ExprId>) {
        exprs.into_iter().for_each(|expr| self.expr(expr));
    }

    fn site(&mut self, site: &mut SiteId) {
        *site = *self.sites.entry(*site).or_insert_with(|| {
            let role = self.template.open.get(site).cloned().map_or(OriginRole::Other, |(function, site)| {
                OriginRole::Open { function, site, callee: self.template.function.name.clone() }
            });
            self.origins.add(self.call, role)
        });
    }

    fn expr_kind(&self, kind: &ExprKind) -> ExprKind {
        let mut kind = kind.clone();
        match &mut kind {
            ExprKind::Var(var) => var.0 += self.first_var,
            ExprKind::Address(object) => *object = self.objects[object.index()],
            ExprKind::Binary { left, right, .. }
            | ExprKind::Compare { left, right, .. }
            | ExprKind::Distance { left, right, .. }
            | ExprKind::Offset { base: left, index: right, .. } => self.exprs([left, right]),
            ExprKind::Cast(only) | ExprKind::Field { base: only, .. } => self.expr(only),
            ExprKind::Load { address, name } => {
                self.expr(address);
                *name = None;
            }
            ExprKind::Int(_) | ExprKind::Float(_) | ExprKind::Null | ExprKind::Any | ExprKind::FunctionAddress(_) => {}
        }
        kind
    }

    fn stmt(&mut self, mut stmt: Stmt) -> Stmt {
        match &mut stmt {
            Stmt::Assign { var, value, site } => {
                var.0 += self.first_var;
                self.expr(value);
                *site = None;
            }
            Stmt::Declare(var) => var.0 += self.first_var,
            Stmt::Begin { object, bytes } => {
                *object = self.objects[object.index()];
                self.exprs(bytes);
            }
            Stmt::Store { address, value, site } => {
                self.exprs([address, value]);
                *site = None;
            }
            Stmt::Fill { address, bytes, byte } => self.exprs([address].into_iter().chain(bytes).chain(byte)),
            Stmt::Copy { to, from, bytes } => self.exprs([to, from, bytes]),
            Stmt::Evaluate(only) | Stmt::Escape(only) => self.expr(only),
            Stmt::Check(check) => {
                self.site(&mut check.site);
                check.obligations.iter_mut().for_each(|obligation| self.obligation(obligation));
            }
            Stmt::Assume { condition, evidence } => {
                self.expr(condition);
                // What the callee supposes of its parameters is no evidence about these arguments.
                *evidence = None;
            }
            Stmt::Input { var, low, high, site, .. } => {
                var.0 += self.first_var;
                self.exprs(low.iter_mut().chain(high));
                self.site(site);
            }
            Stmt::Call(call) => {
                call.result.iter_mut().for_each(|var| var.0 += self.first_var);
                if let Callee::Pointer(pointer) = &mut call.callee {
                    self.expr(pointer);
                }
                self.exprs(&mut call.arguments);
                self.site(&mut call.site);
            }
            Stmt::Allocate { var, bytes, site, .. } => {
                var.0 += self.first_var;
                self.exprs(bytes);
                self.site(site);
            }
            Stmt::SetStatus { handle, site, .. } => {
                self.expr(handle);
                self.site(site);
            }
            Stmt::StringLength { var, address, site } => {
                var.0 += self.first_var;
                self.expr(address);
                self.site(site);
            }
            Stmt::Forget(_) | Stmt::Mark(_) => {}
        }
        stmt
    }

    fn obligation(&self, obligation: &mut Obligation) {
        match obligation {
            Obligation::NonZero(only) | Obligation::Fits(only) | Obligation::Not { handle: only, .. } => {
                self.expr(only)
            }
            Obligation::Below { value: first, limit: second, .. }
            | Obligation::Inside { address: first, bytes: second } => {
                self.exprs([first, second]);
            }
            Obligation::Initialized(Slot::Var(var)) => var.0 += self.first_var,
            Obligation::Initialized(Slot::Object(object)) => *object = self.objects[object.index()],
        }
    }
}

/// A global is one object in caller and callee; anything else is new.
fn adopt_object(function: &mut Function, object: &Object, call: SiteId) -> ObjectId {
    let known = matches!(object, Object::Global(_)).then(|| function.objects.iter().position(|each| each == object));
    ObjectId(known.flatten().unwrap_or_else(|| {
        function.objects.push(match object {
            Object::Local { name, bytes, .. } => Object::Local { name: name.clone(), bytes: *bytes, site: Some(call) },
            other => other.clone(),
        });
        function.objects.len() - 1
    }) as u32)
}
