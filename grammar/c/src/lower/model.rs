//! Calls that have a model, and what the text says of their arguments.

use invar_ir::*;

use super::Lowering;
use crate::library::{Argument, Emitted, Invocation, Model, MutexKind, Usage, names_standard_stream};
use crate::scope::Name;
use crate::typed::{Term, TermId, TermKind};
use crate::types::SignedOverflow;

impl Lowering<'_> {
    pub(super) fn library_call(
        &mut self,
        id: TermId,
        model: Model,
        values: &[ExprId],
        result: Option<Type>,
        is_discarded: bool,
    ) -> Emitted {
        let TermKind::Call { callee, ref arguments, .. } = self.term(id).kind else { return Emitted::Refused };
        let mutex =
            model.mutex().and_then(|at| arguments.get(at)).map_or(MutexKind::Plain, |&term| self.mutex_kind(term));
        let argument = |(&term, &value): (&TermId, &ExprId)| Argument {
            value,
            span: Some(self.span(term)),
            is_volatile_pointee: self.points_to_volatile(term),
            is_standard_stream: self.is_standard_stream(term),
        };
        let arguments: Vec<_> = arguments.iter().zip(values).map(argument).collect();
        let errno = model.uses_errno().then(|| self.global(&Object::ERROR_NUMBER.into()));
        let first_site = self.ir.map.sites.len();
        let invocation = Invocation {
            arguments: &arguments,
            result,
            is_discarded,
            site: self.plain_site(id, Role::Operation { subject: None, container: None }),
            callee: self.span(callee),
            abi: self.target_info.abi,
            wraps: self.target_info.overflow != SignedOverflow::Undefined,
            errno,
            mutex,
            own_sites: self.library_sites.get(&id).cloned().unwrap_or(first_site..usize::MAX),
        };
        let start = self.may_not_happen.then(|| self.fresh_block());
        let emitted = model.emit(&mut self.ir, &invocation);
        start.into_iter().for_each(|start| self.let_checks_pass(start));
        self.library_sites.entry(id).or_insert(first_site..self.ir.map.sites.len());
        emitted
    }

    fn points_to_volatile(&self, id: TermId) -> bool {
        let term = self.term(id);
        term.ty.pointee().is_some_and(|pointee| pointee.innermost().is_volatile())
            || matches!(term.kind, TermKind::Convert { operand, .. } if self.points_to_volatile(operand))
    }

    fn unconverted(&self, id: TermId) -> &TermKind {
        match &self.term(id).kind {
            &TermKind::Convert { operand, .. } => self.unconverted(operand),
            kind => kind,
        }
    }

    fn is_standard_stream(&self, id: TermId) -> bool {
        matches!(*self.unconverted(id), TermKind::Read(place)
            if matches!(&self.term(place).kind, TermKind::Entity(entity) if !entity.is_static && names_standard_stream(entity.name)))
    }

    /// `pointer` is the argument that leads to the mutex.
    fn mutex_kind(&mut self, pointer: TermId) -> MutexKind {
        let is_plain = self.is_plain_mutex(pointer);
        match (is_plain, self.scope.get(Name::Usage(Usage::RecursiveMutexes)).is_some()) {
            (true, false) => MutexKind::Plain,
            (false, true) => MutexKind::LikelyRecursive,
            _ => MutexKind::Unknown,
        }
    }

    /// Whether it is a variable that its initialiser or this function gives the default attributes, and no others.
    fn is_plain_mutex(&mut self, pointer: TermId) -> bool {
        let tables = self.tables;
        let set_up = |term: &Term| match &term.kind {
            TermKind::Call { model: Some(model), arguments, .. } if model.initializes_mutex() => {
                Some((*arguments.first()?, tables.integer(*arguments.get(1)?) == Some(0) && !term.is_guess))
            }
            _ => None,
        };
        let all = self.mutex_set_ups.take().unwrap_or_else(|| tables.terms.iter().filter_map(set_up).collect());
        let variable = |pointer| {
            if let TermKind::Address(place) = *self.unconverted(pointer) { Some(&tables[place].kind) } else { None }
        };
        let is_same = |other: TermId| match (variable(pointer), variable(other)) {
            (Some(TermKind::Local(a)), Some(TermKind::Local(b))) => a == b,
            (Some(TermKind::Entity(a)), Some(TermKind::Entity(b))) => a.symbol == b.symbol,
            _ => false,
        };
        let by_calls = all.iter().filter(|&&(other, _)| is_same(other)).map(|&(_, is_plain)| is_plain).min();
        let is_plain =
            by_calls.unwrap_or(matches!(variable(pointer), Some(TermKind::Entity(entity)) if entity.is_zeroed_record));
        self.spend(all.len());
        self.mutex_set_ups = Some(all);
        is_plain
    }
}
