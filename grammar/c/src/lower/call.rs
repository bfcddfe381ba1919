//! Calls: of functions, of the library, and of what may be a macro.

use invar_ir::*;

use super::Lowering;
use super::order::Values;
use super::place::Operands;
use super::site::Purpose;
use crate::library::{Access, Emitted, Model};
use crate::scope::{Entity, Name};
use crate::typed::{LocalId, TermId, TermKind};

/// These give zero when they are called, and something else when they return again.
const SETJMP: &[&str] =
    &["setjmp", "sigsetjmp", "setjmpex", "builtin_setjmp", "intrinsic_setjmp", "intrinsic_setjmpex"];

fn is_setjmp(entity: &Entity) -> bool {
    SETJMP.contains(&entity.name.as_str().trim_start_matches('_'))
}

pub(super) fn returns_twice(entity: &Entity) -> bool {
    entity.ty.signature().is_some()
        && (entity.returns_twice
            || is_setjmp(entity)
            || matches!(entity.name.as_str(), "vfork" | "getcontext" | "savectx"))
}

impl Lowering<'_> {
    pub(super) fn call(&mut self, id: TermId, is_discarded: bool) -> ExprId {
        let term = self.term(id);
        let TermKind::Call { callee, ref arguments, model } = term.kind else { return self.value(id) };
        let entity = if let TermKind::Entity(entity) = &self.term(callee).kind { Some(&**entity) } else { None };
        let operands: Operands = arguments.iter().copied().chain(entity.is_none().then_some(callee)).collect();
        let mut values = self.unsequenced(&operands);
        let pointer = if entity.is_none() { values.pop() } else { None };

        // Another operand may write before the call or after it.
        let is_contested = match model.map(Model::access) {
            Some(Access::None) => false,
            Some(Access::Reads) => self.open.loads != 0,
            _ => self.open.events != 0,
        };
        if is_contested {
            self.share(&mut values);
        }
        let result = (!term.ty.is_void()).then(|| self.ir_type(&term.ty));
        let emitted = model.map(|model| self.library_call(id, model, &values, result, is_discarded));
        let value = match emitted {
            Some(Emitted::Value(value)) => Some(value),
            Some(Emitted::Nothing) => None,
            _ => {
                let target = match (entity, pointer) {
                    (Some(entity), _) if self.is_relabelled(entity) => {
                        Callee::Pointer(self.any(Type::Pointer { pointee: 0 }))
                    }
                    (Some(entity), _) => Callee::Named(self.function_symbol(entity)),
                    (_, pointer) => Callee::Pointer(self.function_pointer(id, callee, pointer)),
                };
                self.plain_call(id, callee, target, values, result)
            }
        };
        if is_contested {
            self.ir.push(Stmt::Forget(Extent::Shared));
        }
        match entity {
            Some(entity) if entity.never_returns => self.ir.terminate(Terminator::Stop),
            Some(entity) if returns_twice(entity) => self.return_again(value.filter(|_| is_setjmp(entity))),
            _ => {}
        }
        let ty = result.unwrap_or(Type::Opaque);
        let kind = value.map_or(ExprKind::Any, |value| self.ir.function.expr(value).kind.clone());
        let site = (ty != Type::Opaque && value.is_some() && self.is_written(id)).then(|| self.value_site(id));
        self.ir.expr(kind, ty, site)
    }

    /// Its name in the program does not say which definition runs.
    fn is_relabelled(&self, entity: &Entity) -> bool {
        let has = |name| self.scope.get(name).is_some();
        has(Name::Relabelled(entity.name)) && !has(Name::Definition(entity.name))
    }

    /// Forgets the memory that a call with these arguments can see.
    fn share(&mut self, values: &mut Values) {
        for value in values {
            *value = self.ir.spill(*value);
            self.release(*value);
        }
        self.ir.push(Stmt::Forget(Extent::Shared));
    }

    fn function_pointer(&mut self, call: TermId, callee: TermId, value: Option<ExprId>) -> ExprId {
        let Some(value) = value.filter(|&value| self.type_of(value).is_pointer()) else {
            // In `(name)(x)`, an undeclared name may as well be a type.
            let is_name = |place| matches!(self.term(place).kind, TermKind::UnknownPlace(_) | TermKind::Entity(_));
            if !self.read_place(callee).is_some_and(is_name) {
                let site = self.operation_site(call, Purpose::Pointer, Some(callee), None);
                self.open_check(CheckKind::Null, site);
            }
            return self.any(Type::Pointer { pointee: 0 });
        };
        let site = self.operation_site(call, Purpose::Pointer, Some(callee), None);
        self.check(CheckKind::Null, site, Obligation::NonZero(value));
        value
    }

    fn plain_call(
        &mut self,
        id: TermId,
        callee: TermId,
        target: Callee,
        values: Values,
        result: Option<Type>,
    ) -> Option<ExprId> {
        let ty = &self.term(callee).ty;
        let declared = ty.pointee().unwrap_or(ty).signature().and_then(|signature| signature.parameters.as_ref());
        // A callee reaches the others through `va_arg`, which is not followed.
        for &value in values.iter().skip(declared.map_or(0, Vec::len)) {
            if self.type_of(value).is_pointer() {
                self.release(value);
            }
        }
        let site = self.operation_site(id, Purpose::Operation, None, Some(callee));
        let result = result.map(|ty| self.temporary(ty));
        self.ir.push(Stmt::Call(Call { result, callee: target, arguments: values.into_vec(), site }));
        result.map(|var| self.ir.read(var))
    }

    /// By its second return, whatever the function changes anywhere may have changed. `result` is zero at the first.
    fn return_again(&mut self, result: Option<ExprId>) {
        if !self.spend(self.tables.terms.len()) {
            return;
        }
        let after = self.ir.new_block();
        if let Some(condition) = result.filter(|&result| self.type_of(result).as_int().is_some()) {
            let again = self.ir.new_block();
            self.ir.terminate(Terminator::Branch { condition, then: again, otherwise: after });
            self.ir.switch_to(again);
        }
        let mut is_assigned = vec![false; self.tables.locals.len()];
        for &target in self.tables.terms.iter().flat_map(|term| term.kind.targets()) {
            if let Some(register) = self.register(target) {
                is_assigned[register.0 as usize] = true;
            }
        }
        for (id, is_assigned) in (0..).map(LocalId).zip(is_assigned) {
            if is_assigned {
                self.clobber_register(id);
            } else {
                let reachable = if self.tables[id].is_register() { self.current(id) } else { self.local_address(id) };
                self.release(reachable);
            }
        }
        self.ir.push(Stmt::Forget(Extent::Shared));
        self.enter(after);
    }

    fn clobber_register(&mut self, register: LocalId) {
        let (var, old) = (self.variable(register), self.current(register));
        self.release(old);
        let value = self.any(self.type_of(old));
        self.set(var, value);
    }

    /// A macro may evaluate each argument any number of times, in any order.
    pub(super) fn foreign(&mut self, arguments: &[TermId], places: &[TermId]) {
        if arguments.iter().chain(places).all(|&term| self.effects(term).is_pure()) {
            // The other operands see the places as they were or as they become.
            let (registers, others): (Vec<_>, Vec<_>) =
                places.iter().partition(|&&place| self.register(place).is_some());
            registers.into_iter().for_each(|place| self.clobber_place(place));
            self.ir.push(Stmt::Forget(Extent::Shared));
            others.into_iter().for_each(|place| self.clobber_place(place));
            arguments.iter().for_each(|&term| self.release_all(&[term]));
            return self.ir.push(Stmt::Forget(Extent::Shared));
        }
        let head = self.ir.new_block();
        self.enter(head);
        self.ir.push(Stmt::Forget(Extent::Shared));
        let arms: Vec<_> = (0..=arguments.len() + places.len()).map(|_| self.ir.new_block()).collect();
        self.ir.terminate(Terminator::Choose(arms.clone()));
        for (position, &term) in arguments.iter().chain(places).enumerate() {
            self.ir.switch_to(arms[position]);
            if position < arguments.len() {
                self.release_all(&[term])
            } else {
                self.clobber_place(term)
            }
            self.ir.jump(head);
        }
        self.ir.switch_to(arms[arms.len() - 1]);
    }

    fn clobber_place(&mut self, place: TermId) {
        if let Some(register) = self.register(place) {
            self.clobber_register(register);
            return self.show(place);
        }
        let mut values = self.unsequenced(&self.place_operands(place)).into_iter();
        let address = self.access(place, &mut values);
        self.release(address);
    }
}
