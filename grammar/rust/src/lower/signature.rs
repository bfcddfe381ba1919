//! A function's parameters and its result.

use invar_ir::{Comparison, IntType, Notation, Remark, Span, Stmt, Terminator, Type, VarId};

use super::shapes::{Leaf, Shape, fields};
use super::slots::{Path, Step};
use super::timeline::Change;
use super::values::Value;
use super::{Exit, Lowering, Term};
use crate::body::{ExprId, ExprKind, LocalId, Pattern, PatternId};
use crate::types::{Head, Ty};

/// A parameter with more integers in it than this passes only the first ones that are in no enum's payload.
const MAX_PARAMETER_LEAVES: usize = 8;

impl Lowering<'_, '_> {
    pub(super) fn whole_function(&mut self) {
        let (declaration, signature) = (self.items.declaration(self.function), self.items.signature(self.function));
        let name = declaration.anchor.syntax().field("name").map(|name| name.location());
        self.ir.map.extent = Span::new(0, declaration.anchor.range.len() as u32);
        self.ir.map.name = self.span(name.unwrap_or_default());
        self.ir.map.body_start = self.span(self.body[self.body.root].at).start + 1;
        self.ir.map.notation = match self.shape(&signature.result) {
            Shape::Adt(adt) if adt.is_enum && !adt.is_scalar() => Notation::hidden(),
            _ => self.notation(&signature.result),
        };
        self.ir.function.result = self.result_leaf(self.function).map(|leaf| Type::Int(leaf.ty));
        self.exit = Exit::Function(signature.result.clone());
        self.payload_site = self.payload_site(&signature);

        // A test is run as it stands, so whoever wrote it knows whether it fails.
        if self.items.is_for_tests(self.function) {
            self.ir.unexpected();
        }
        let is_public = !signature.is_unsafe && !self.documents_panic && self.items.is_open_to_strangers(self.function);
        for (&pattern, ty) in self.body.parameters.iter().zip(&signature.parameters) {
            self.parameter(pattern, ty, is_public);
        }
        self.declare_outputs();
        self.return_value_of(self.body.root);
        if signature.result == Ty::Never {
            let returns = self.ir.function.blocks.iter_mut().map(|block| &mut block.terminator);
            returns.filter(|end| matches!(end, Terminator::Return(_))).for_each(|end| *end = Terminator::Stop);
        }
    }

    /// Where the IR's parameters are in a parameter of this type.
    pub(super) fn parameter_leaves(&mut self, ty: &Ty) -> Vec<Vec<Step>> {
        let mut leaves = self.leaves(ty, MAX_PARAMETER_LEAVES);
        if leaves.is_empty() {
            leaves = self.first_leaves(ty, usize::MAX);
            leaves.retain(|steps| self.is_outside_enums(ty.clone(), steps));
            leaves.truncate(MAX_PARAMETER_LEAVES);
        }
        leaves
    }

    fn parameter(&mut self, pattern: PatternId, ty: &Ty, is_public: bool) {
        let named = match self.body[pattern] {
            Pattern::Binding { local, inner: None, .. } => Some(self.local(local)).filter(|it| it.path().is_some()),
            _ => None,
        };
        let place = named.clone().unwrap_or_else(|| self.result_place(ty));
        if let Some(path) = place.path() {
            let leaves = self.parameter_leaves(ty);
            let passed = leaves.iter().map(|steps| self.passed(&path.then(steps), is_public)).collect();
            self.forget(Change::Under(path.clone()), passed);
        }
        if named.is_none() {
            self.bind_irrefutable(pattern, &place, None);
        }
    }

    fn passed(&mut self, path: &Path, is_public: bool) -> VarId {
        let var = self.slot(path).unwrap_or_else(|| self.temporary(IntType::BOOL));
        self.ir.function.parameters.push(var);
        let (value, declared) = (self.ir.read(var), self.ir.function.variable(var).site);
        // The fields of a variant that is not the present one can hold anything.
        let is_present = self.is_outside_enums(self.roots[path.root].ty.clone(), &path.steps);
        let bounds = self.slots_under(path).next().and_then(|slot| slot.leaf.bounds).filter(|_| is_present);
        for condition in self.bounding(value, bounds) {
            self.assume(condition);
        }
        if let Some(site) = declared.filter(|_| !is_public) {
            self.ir.remark(site, Remark::Incidental);
        }
        if path.steps == [Step::Length]
            && is_public
            && self.roots[path.root].ty.peeled().head() != Some(Head::Array)
            && !self.items.is_of_trait(self.function)
            && !self.is_vetted(LocalId(path.root as u32))
        {
            // Anyone may pass an empty slice, unless a trait says what its method takes. An array has one length.
            let condition = self.compare_with(Comparison::Ge, value, 0);
            self.ir.push(Stmt::Assume { condition, evidence: declared });
        }
        if !(path.steps.is_empty() || path.steps == [Step::Length]) {
            // A caller does not pick the fields of a value: its type's own functions do.
            let variable = &mut self.ir.function.variables[var.index()];
            let notation = variable.site.take().map(|site| &self.ir.map.sites[site.index()].notation);
            // Without its site, a fact would show a variant or a character as a number.
            if matches!(notation, Some(Notation::Enumeration(_) | Notation::Character)) {
                variable.name = None;
            }
        }
        var
    }

    /// The conditions that keep a value within bounds.
    pub(super) fn bounding(&mut self, value: Term, bounds: Option<(i128, i128)>) -> Vec<Term> {
        let Some((low, high)) = bounds else { return Vec::new() };
        let lower = (low > self.type_of(value).min()).then_some((Comparison::Ge, low));
        let limits = lower.into_iter().chain([(Comparison::Le, high)]);
        limits.map(|(op, bound)| self.compare_with(op, value, bound)).collect()
    }

    fn is_outside_enums(&mut self, mut ty: Ty, steps: &[Step]) -> bool {
        for step in steps {
            let (&Step::Field { index, .. }, Shape::Adt(adt)) = (step, self.shape(&ty)) else { break };
            match fields(&adt, ty.clone().peeled()).nth(index).filter(|_| !adt.is_enum) {
                Some((_, field)) => ty = field,
                None => return false,
            }
        }
        true
    }

    /// Whether an assertion or an unknown macro mentions the parameter, and so may say what it must be.
    fn is_vetted(&self, parameter: LocalId) -> bool {
        (0..).map(ExprId).zip(&self.body.exprs).any(|(id, expr)| match &expr.kind {
            ExprKind::Assert(_) => self.body.locals_in(id).any(|local| local == parameter),
            ExprKind::Opaque { named, .. } => named.contains(&parameter),
            _ => false,
        })
    }

    pub(super) fn scalar_or_tag(&mut self, value: Value, ty: &Ty) -> Option<Term> {
        match self.shape(ty) {
            Shape::Adt(adt) if adt.is_enum => {
                let known = self.conform(value, ty).part(Step::Tag).scalar();
                Some(known.unwrap_or_else(|| self.fresh(Leaf::tag(&adt))))
            }
            _ => self.scalar(value, ty),
        }
    }
}
