//! The type of each kind of expression.

use invar_ir::Symbol;

use super::Inference;
use crate::body::*;
use crate::types::{Bounds, Head, Ty};

impl Inference<'_, '_> {
    /// An expression that gives no value, or only `()`, has the type `Never`, which says nothing of others.
    pub(super) fn infer(&mut self, id: ExprId) -> Ty {
        let mut ty = self.compute(id);
        if ty.is_huge() {
            self.table.all_exposed = true;
            ty = self.table.unknown();
        }
        self.exprs[id.0 as usize] = ty.clone();
        ty
    }

    pub(super) fn check(&mut self, id: ExprId, expected: &Ty) {
        if expected.head() == Some(Head::Closure) && matches!(self.body[id].kind, ExprKind::Closure { .. }) {
            return self.closure(id, expected.arguments());
        }
        let actual = self.infer(id);
        self.table.coerce(&actual, expected);
    }

    /// The value goes to code that is not understood.
    pub(super) fn consume(&mut self, id: ExprId) {
        let ty = self.infer(id);
        self.table.expose(&ty);
    }

    fn compute(&mut self, id: ExprId) -> Ty {
        let body = self.body;
        match &body[id].kind {
            ExprKind::Integer { ty: None, .. } => self.table.integer(),
            ExprKind::Integer { ty: Some(ty), .. } | ExprKind::Constant { ty, .. } | ExprKind::Parameter { ty, .. } => {
                self.table.instantiate(ty)
            }
            ExprKind::Local(local) => self.local(*local),
            ExprKind::Negate(operand) | ExprKind::Not(operand) => self.unary(*operand),
            ExprKind::Binary { op, left, right } => {
                let (left, right) = (self.infer(*left), self.infer(*right));
                self.binary(*op, left, right)
            }
            ExprKind::Assign { op, target, value } => self.assignment(*op, *target, *value),
            ExprKind::Cast { operand, ty } => self.cast(*operand, ty),
            ExprKind::Borrow { operand, mutable } => self.infer(*operand).reference(*mutable),
            ExprKind::Deref(operand) => self.deref(*operand),
            ExprKind::Field { base, name } => self.field(*base, name),
            ExprKind::Index { base, index } => {
                let (base, index) = (self.infer(*base), self.infer(*index));
                self.indexed(&base, &index)
            }
            ExprKind::Range { start, end, inclusive } => {
                let bounds = Bounds { start: start.is_some(), end: end.is_some(), inclusive: *inclusive };
                let ends: Vec<ExprId> = start.iter().chain(end).copied().collect();
                Ty::new(Head::Range(bounds), [if ends.is_empty() { Ty::USIZE } else { self.common_type(&ends) }])
            }
            ExprKind::Tuple(parts) => Ty::new(Head::Tuple, parts.iter().map(|&part| self.infer(part))),
            ExprKind::Array(elements) => {
                Ty::new(Head::Array, [self.common_type(elements), Ty::Number(elements.len() as i128)])
            }
            ExprKind::Repeat { element, count, length } => {
                self.check(*count, &Ty::USIZE);
                Ty::new(Head::Array, [self.infer(*element), self.table.instantiate(length)])
            }
            ExprKind::Vector(array) => Ty::new(Head::Vec, [self.infer(*array).argument(0)]),
            ExprKind::Construct { ty, variant, fields, rest, .. } => self.construct(ty, *variant, fields, *rest),
            ExprKind::Call { callee, arguments, .. } => self.call(id, callee, arguments),
            ExprKind::Method { receiver, name, generic, scope, arguments, .. } => {
                self.method(id, *receiver, name, generic, *scope, arguments)
            }
            ExprKind::Observe { operands, ty } => {
                operands.iter().for_each(|&operand| drop(self.infer(operand)));
                self.table.instantiate(ty)
            }
            ExprKind::Consume(operands) => {
                operands.iter().for_each(|&operand| self.consume(operand));
                self.table.unknown()
            }
            _ => self.control(id),
        }
    }

    fn control(&mut self, id: ExprId) -> Ty {
        let body = self.body;
        match &body[id].kind {
            ExprKind::Block(block) => return self.block(block),
            ExprKind::If { branches, otherwise } => return self.if_chain(branches, *otherwise),
            ExprKind::Match { value, arms } => return self.match_arms(*value, arms),
            ExprKind::Loop(repeated) => return self.repeated(repeated),
            ExprKind::Try(operand) => return self.question_mark(*operand),
            ExprKind::Conditional(inner) => return self.conditional(*inner),
            ExprKind::Matches { pattern, value } => {
                let ty = self.infer(*value);
                self.bind(*pattern, &ty);
                return Ty::Bool;
            }
            ExprKind::Closure { .. } => {
                self.closure(id, &[]);
                return self.table.unknown();
            }
            ExprKind::Opaque { targets, guesses, .. } => {
                // What the macro makes of them is not known, so they type nothing around it.
                let result = std::mem::replace(&mut self.result, self.table.unknown());
                guesses.iter().for_each(|guess| drop(self.conditional(guess.value)));
                self.result = result;
                for &target in targets {
                    let unknown = self.table.unknown();
                    self.add_break(target, &unknown);
                }
                return self.table.unknown();
            }
            ExprKind::Break { target, value: Some(value) } => {
                let ty = self.infer(*value);
                self.add_break(*target, &ty);
            }
            ExprKind::Return(Some(value)) => self.check(*value, &self.result.clone()),
            ExprKind::Assert(inner) | ExprKind::Aside(inner) | ExprKind::Panic(inner) => drop(self.infer(*inner)),
            _ => {}
        }
        Ty::Never
    }

    fn local(&mut self, local: LocalId) -> Ty {
        match self.locals[local.0 as usize].clone() {
            Some(ty) if self.outside_conditional.get(local.0 as usize) == Some(&true) => self.table.detached(&ty),
            Some(ty) => ty,
            None => self.table.unknown(),
        }
    }

    fn conditional(&mut self, inner: ExprId) -> Ty {
        let declared = self.locals.iter().map(Option::is_some).collect();
        let outer = std::mem::replace(&mut self.outside_conditional, declared);
        self.consume(inner);
        self.outside_conditional = outer;
        self.table.unknown()
    }

    fn unknown_from(&mut self, ty: &Ty) -> Ty {
        self.table.expose(ty);
        self.table.unknown()
    }

    fn unary(&mut self, operand: ExprId) -> Ty {
        let ty = self.infer(operand);
        match self.receiver(&ty) {
            ty if self.table.is_integer(&ty) || matches!(ty, Ty::Bool | Ty::Float(_)) => ty,
            other => self.unknown_from(&other),
        }
    }

    fn assignment(&mut self, op: Option<invar_ir::BinaryOp>, target: ExprId, value: ExprId) -> Ty {
        let target = self.infer(target);
        match op {
            Some(op) => {
                let value = self.infer(value);
                self.binary(Operator::Arithmetic(op), target, value);
            }
            None => self.check(value, &target),
        }
        Ty::Never
    }

    fn cast(&mut self, operand: ExprId, ty: &Ty) -> Ty {
        let from = self.infer(operand);
        // The cast types a literal. Of anything else it is not certain that it does not.
        match (&self.body[operand].kind, ty) {
            (&ExprKind::Not(inner), Ty::Int(_))
                if matches!(self.body[inner].kind, ExprKind::Integer { ty: None, .. }) =>
            {
                self.table.unify(&from, ty);
            }
            _ => self.table.expose(&from),
        }
        self.table.instantiate(ty)
    }

    fn deref(&mut self, operand: ExprId) -> Ty {
        let ty = self.infer(operand);
        match self.table.shallow(&ty) {
            pointer if pointer.pointee().is_some() || pointer.head() == Some(Head::RAW_POINTER) => pointer.argument(0),
            owner if owner.is_sequence() => owner.sliced(),
            other => self.unknown_from(&other),
        }
    }

    fn field(&mut self, base: ExprId, name: &str) -> Ty {
        let base = self.infer(base);
        let whole = self.receiver(&base);
        match self.items.field(&whole, name, self.body.item) {
            Some((_, ty)) => self.part_of(&whole, &ty),
            None if whole.head() == Some(Head::Library("Wrapping")) && name == "0" => whole.argument(0),
            None => self.unknown_from(&whole),
        }
    }

    /// What is unknown in a field's type may stand for the arguments of the whole.
    pub(super) fn part_of(&mut self, whole: &Ty, part: &Ty) -> Ty {
        let known = self.table.instantiate(part);
        if known != *part {
            self.table.expose(whole);
        }
        known
    }

    fn common_type(&mut self, elements: &[ExprId]) -> Ty {
        let joined = elements.iter().fold(Ty::Never, |joined, &element| {
            let ty = self.infer(element);
            self.table.join(&joined, &ty)
        });
        self.table.instantiate(&joined)
    }

    fn construct(&mut self, ty: &Ty, variant: usize, fields: &[(Symbol, ExprId)], rest: Option<ExprId>) -> Ty {
        // These take their arguments from the value, which keeps a reference known.
        if matches!(ty.head(), Some(Head::Option | Head::Result))
            && ty.arguments().iter().all(|each| *each == Ty::Unknown)
        {
            let given = fields.iter().fold(Ty::Never, |_, &(_, value)| self.infer(value));
            let arguments = if variant == 1 { [given, Ty::Never] } else { [Ty::Never, given] };
            return Ty::new(ty.head().unwrap_or(Head::Option), arguments.into_iter().take(ty.arguments().len()));
        }
        let whole = self.table.instantiate(ty);
        let adt = self.items.adt(&whole);
        for (name, value) in fields {
            let declared = adt.as_ref().and_then(|adt| adt.field(variant, name, &whole));
            let expected = self.table.instantiate(&declared.map_or(Ty::Unknown, |(_, ty)| ty));
            self.check(*value, &expected);
        }
        rest.inspect(|&rest| self.check(rest, &whole));
        whole
    }

    fn block(&mut self, block: &Block) -> Ty {
        self.breaks.extend(block.label.map(|label| (label, Ty::Never)));
        for statement in &block.statements {
            match statement {
                Statement::Let { pattern, ty, value, otherwise, .. } => {
                    let ty = self.declared_type(ty.as_ref(), *value);
                    otherwise.map(|otherwise| self.infer(otherwise));
                    self.bind(*pattern, &ty);
                }
                Statement::Rebind { local, hidden } => {
                    hidden.map(|hidden| self.local(hidden)).inspect(|ty| self.table.expose(ty));
                    self.locals[local.0 as usize] = Some(self.table.unknown());
                }
                Statement::Expr(expr) => drop(self.infer(*expr)),
            }
        }
        let tail = block.tail.map_or(Ty::Never, |tail| self.infer(tail));
        match block.label.and_then(|_| self.breaks.pop()) {
            Some((_, broken)) => self.table.join(&broken, &tail),
            None => tail,
        }
    }

    fn declared_type(&mut self, written: Option<&Ty>, value: Option<ExprId>) -> Ty {
        if let (None, Some(value)) = (written, value) {
            let ty = self.infer(value);
            return self.table.instantiate(&ty);
        }
        let ty = self.table.instantiate(written.unwrap_or(&Ty::Unknown));
        value.inspect(|&value| self.check(value, &ty));
        ty
    }

    fn if_chain(&mut self, branches: &[(ExprId, ExprId)], otherwise: Option<ExprId>) -> Ty {
        let mut joined = Ty::Never;
        for (condition, value) in branches
            .iter()
            .map(|&(condition, value)| (Some(condition), value))
            .chain(otherwise.map(|last| (None, last)))
        {
            condition.inspect(|&condition| self.check(condition, &Ty::Bool));
            let ty = self.infer(value);
            joined = self.table.join(&joined, &ty);
        }
        joined
    }

    fn match_arms(&mut self, value: ExprId, arms: &[Arm]) -> Ty {
        let matched = self.infer(value);
        arms.iter().fold(Ty::Never, |joined, arm| {
            self.bind(arm.pattern, &matched);
            arm.guard.inspect(|&guard| self.check(guard, &Ty::Bool));
            let ty = if arm.conditional { self.conditional(arm.value) } else { self.infer(arm.value) };
            self.table.join(&joined, &ty)
        })
    }

    fn repeated(&mut self, repeated: &Loop) -> Ty {
        match repeated.header {
            Header::Forever => {}
            Header::While(condition) => self.check(condition, &Ty::Bool),
            Header::For { pattern, iterated } => {
                let ty = self.infer(iterated);
                let item = self.item_of(&ty);
                self.bind(pattern, &item);
                self.loop_items.push((iterated, item));
            }
        }
        self.breaks.push((repeated.target, Ty::Never));
        self.infer(repeated.body);
        self.breaks.pop().map_or(Ty::Never, |(_, ty)| ty)
    }

    fn add_break(&mut self, target: Target, ty: &Ty) {
        if let Some((_, joined)) = self.breaks.iter_mut().rfind(|(each, _)| *each == target) {
            *joined = self.table.join(joined, ty);
        }
    }

    /// What a `for` loop over this type yields.
    pub(super) fn item_of(&mut self, iterated: &Ty) -> Ty {
        let source = self.receiver(iterated);
        let (first, second) = (source.argument(0), source.argument(1));
        let lent = |part: Ty| match iterated.head() {
            Some(outer @ (Head::Ref | Head::RefMut)) => part.reference(outer == Head::RefMut),
            _ => part,
        };
        match source.head() {
            Some(Head::Iterator | Head::OPAQUE_ITERATOR | Head::Range(_)) => first,
            Some(Head::Declared(_)) => {
                self.declared_item(iterated, &source).unwrap_or_else(|| self.unknown_from(&source))
            }
            _ if iterated.head() == Some(Head::Box) => self.unknown_from(&source),
            Some(Head::Slice | Head::Array | Head::Vec | Head::Option | Head::Result | Head::QUEUE) => lent(first),
            Some(Head::Library("HashSet" | "BTreeSet" | "BinaryHeap")) => lent(first),
            Some(Head::Library("HashMap" | "BTreeMap")) => {
                let key = if iterated.pointee().is_some() { first.reference(false) } else { first };
                Ty::new(Head::Tuple, [key, lent(second)])
            }
            _ => self.bound_item(iterated).unwrap_or_else(|| self.unknown_from(&source)),
        }
    }

    fn question_mark(&mut self, operand: ExprId) -> Ty {
        let ty = self.infer(operand);
        match self.table.shallow(&ty) {
            ty if matches!(ty.head(), Some(Head::Option | Head::Result)) => {
                self.table.expose(&ty.argument(1));
                ty.argument(0)
            }
            other => self.unknown_from(&other),
        }
    }

    /// `expected` holds the types of its parameters and of its result, if they are known.
    fn closure(&mut self, id: ExprId, expected: &[Ty]) {
        let body = self.body;
        let ExprKind::Closure { parameters, result, body: value } = &body[id].kind else { return };
        let expected = Some(expected).filter(|expected| expected.len() == parameters.len() + 1);
        let written = parameters.iter().map(|(_, ty)| ty).chain([result]);
        let settle = |(index, written): (usize, &Ty)| match expected {
            Some(expected) if *written == Ty::Unknown => expected[index].clone(),
            _ => {
                let ty = self.table.instantiate(written);
                expected.inspect(|expected| self.table.unify(&expected[index], &ty));
                ty
            }
        };
        let mut types: Vec<Ty> = written.enumerate().map(settle).collect();
        // Lowering finds the types of the parameters and of the result here.
        self.exprs[id.0 as usize] = Ty::new(Head::Closure, types.clone());
        let result = types.pop().unwrap_or(Ty::Never);
        parameters.iter().zip(&types).for_each(|((pattern, _), ty)| self.bind(*pattern, ty));
        let outer = std::mem::replace(&mut self.result, result.clone());
        self.check(*value, &result);
        self.result = outer;
    }
}
