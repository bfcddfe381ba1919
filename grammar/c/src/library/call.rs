//! One call while its model is emitted: its arguments, its result and the IR that steps share.

use std::sync::Arc;

use invar_ir::{
    BinaryOp, BlockId, Check, CheckKind, Comparison, ExprId, ExprKind, Function, FunctionBuilder, IntType, Object,
    Obligation, Overflow, Role, Site, SiteId, Source, Status, Stmt, Terminator, Type, VarId,
};

use super::{Emitted, Invocation, Model};

pub(super) struct Call<'a> {
    pub builder: &'a mut FunctionBuilder,
    pub invocation: &'a Invocation<'a>,
    pub model: Model,
    operands: Vec<Operand>,
    result: Option<VarId>,
    site: Option<SiteId>,
    origin: Option<SiteId>,
    has_stopped: bool,
}

struct Operand {
    value: ExprId,
    literal: Option<Arc<[u8]>>,
    length: Option<ExprId>,
    site: Option<SiteId>,
}

impl<'a> Call<'a> {
    pub(super) fn new(builder: &'a mut FunctionBuilder, invocation: &'a Invocation<'a>, model: Model) -> Self {
        let operands = Vec::with_capacity(invocation.arguments.len());
        let mut call =
            Self { builder, invocation, model, operands, result: None, site: None, origin: None, has_stopped: false };
        for (at, argument) in invocation.arguments.iter().enumerate() {
            let mut value = argument.value;
            let literal = literal(&call.builder.function, value);
            if call.builder.is_large(value) {
                value = call.builder.spill(value);
            } else {
                call.push(Stmt::Evaluate(value));
            }
            if let Some(int) = model.row.parameters.get(at).and_then(|each| each.integer(&invocation.abi)) {
                value = call.cast(value, int);
            }
            call.operands.push(Operand { value, literal, length: None, site: None });
        }
        call
    }

    pub(super) fn finish(mut self) -> Emitted {
        let Some(ty) = self.invocation.result.filter(|_| !self.has_stopped) else { return Emitted::Nothing };
        if self.result.is_none() {
            let any = self.builder.expr(ExprKind::Any, ty, None);
            self.give(any);
        }
        let result = self.result();
        Emitted::Value(self.builder.read(result))
    }

    pub(super) fn push(&mut self, stmt: Stmt) {
        self.builder.push(stmt);
    }

    pub(super) fn count(&self) -> usize {
        self.operands.len()
    }

    pub(super) fn argument(&self, at: usize) -> ExprId {
        self.operands[at].value
    }

    pub(super) fn is_pointer(&self, at: usize) -> bool {
        self.operands.get(at).is_some_and(|each| self.builder.function.expr(each.value).ty.is_pointer())
    }

    pub(super) fn is_null(&self, at: usize) -> bool {
        *uncast(&self.builder.function, self.argument(at)) == ExprKind::Null
    }

    /// The text of an argument that is a string literal, up to its first zero.
    pub(super) fn text(&self, at: usize) -> Option<Vec<u8>> {
        let bytes = self.operands[at].literal.as_ref()?;
        Some(bytes[..bytes.iter().position(|&byte| byte == 0)?].to_vec())
    }

    /// Moves what the arguments read from memory into temporaries, so that they can be used after a write.
    pub(super) fn settle_arguments(&mut self) {
        for operand in &mut self.operands {
            let mut loads = false;
            self.builder
                .function
                .walk(operand.value, &mut |_, expr| loads |= matches!(expr.kind, ExprKind::Load { .. }));
            if loads {
                operand.value = self.builder.spill(operand.value);
            }
        }
    }

    fn new_site(&mut self, role: Role) -> SiteId {
        let site = Site { role, ..self.invocation.site.clone() };
        let own =
            self.invocation.own_sites.clone().zip(self.builder.map.sites.iter().skip(self.invocation.own_sites.start));
        let known = own.into_iter().find(|(_, other)| **other == site).map(|(index, _)| SiteId(index as u32));
        known.unwrap_or_else(|| self.builder.site(site))
    }

    pub(super) fn site(&mut self) -> SiteId {
        let role = Role::Operation { subject: None, container: Some(self.invocation.callee) };
        let site = self.site.unwrap_or_else(|| self.new_site(role));
        *self.site.insert(site)
    }

    /// Each argument has a site, since its checks fail or hold whatever those of the others do.
    pub(super) fn site_about(&mut self, at: usize) -> SiteId {
        let role = Role::Operation { subject: self.invocation.arguments[at].span, container: None };
        let site = self.operands[at].site.unwrap_or_else(|| self.new_site(role));
        *self.operands[at].site.insert(site)
    }

    /// A number that the library's contract supplies. It is evidence, but no value of the call to hover over.
    pub(super) fn number(&mut self, value: i128) -> ExprId {
        let origin = self.origin.unwrap_or_else(|| self.new_site(Role::Statement));
        self.origin = Some(origin);
        self.builder.expr(ExprKind::Int(value), Type::Int(IntType::UNBOUNDED), Some(origin))
    }

    pub(super) fn constant(&self, value: ExprId) -> Option<i128> {
        let expr = self.builder.function.expr(value);
        let int = expr.ty.as_int()?;
        match expr.kind {
            ExprKind::Int(value) => Some(value),
            ExprKind::Cast(inner) => self.constant(inner).filter(|value| (int.min()..=int.max()).contains(value)),
            _ => None,
        }
    }

    pub(super) fn int_type(&self, value: ExprId) -> IntType {
        self.builder.function.expr(value).ty.as_int().unwrap_or(IntType::UNBOUNDED)
    }

    pub(super) fn cast(&mut self, value: ExprId, int: IntType) -> ExprId {
        let ty = Type::Int(int);
        if self.builder.function.expr(value).ty == ty {
            value
        } else {
            self.builder.expr(ExprKind::Cast(value), ty, None)
        }
    }

    /// Arithmetic without overflow.
    pub(super) fn exact(&mut self, op: BinaryOp, left: ExprId, right: ExprId) -> ExprId {
        match (op, self.constant(left), self.constant(right)) {
            (BinaryOp::Add, Some(0), _) | (BinaryOp::Mul, Some(1), _) => return right,
            (BinaryOp::Add, _, Some(0)) | (BinaryOp::Mul, _, Some(1)) => return left,
            _ => {}
        }
        let [left, right] = [left, right].map(|operand| {
            let operand = if self.builder.is_large(operand) { self.builder.spill(operand) } else { operand };
            self.cast(operand, IntType::UNBOUNDED)
        });
        let kind = ExprKind::Binary { op, left, right, overflow: Overflow::Undefined };
        self.builder.expr(kind, Type::Int(IntType::UNBOUNDED), None)
    }

    pub(super) fn compare(&mut self, op: Comparison, left: ExprId, right: i128) -> ExprId {
        let right = self.number(right);
        self.builder.expr(ExprKind::Compare { op, left, right }, Type::BOOL, None)
    }

    pub(super) fn advanced(&mut self, base: ExprId, bytes: ExprId) -> ExprId {
        if self.constant(bytes) == Some(0) {
            return base;
        }
        let kind = ExprKind::Offset { base, index: bytes, stride: 1, length: None };
        self.builder.expr(kind, Type::Pointer { pointee: 0 }, None)
    }

    /// The length of a string, as it was when first asked for.
    pub(super) fn length(&mut self, at: usize) -> ExprId {
        if let Some(length) = self.operands[at].length {
            return length;
        }
        let length = match self.text(at) {
            Some(text) => self.number(text.len() as i128),
            None => {
                let size = Type::Int(IntType::unsigned(self.invocation.abi.pointer_bits));
                let (var, site) = (self.builder.variable(None, size, None), self.site_about(at));
                self.push(Stmt::StringLength { var, address: self.argument(at), site });
                self.builder.read(var)
            }
        };
        *self.operands[at].length.insert(length)
    }

    pub(super) fn some_length(&mut self, low: i128, high: Option<ExprId>, source: Source) -> ExprId {
        let var = self.builder.variable(None, Type::Int(IntType::UNBOUNDED), None);
        let (site, low) = (self.site(), self.number(low));
        self.push(Stmt::Input { var, low: Some(low), high, source, site });
        self.builder.read(var)
    }

    pub(super) fn result(&mut self) -> VarId {
        let ty = self.invocation.result.unwrap_or(Type::Opaque);
        *self.result.get_or_insert_with(|| self.builder.variable(None, ty, None))
    }

    pub(super) fn give(&mut self, value: ExprId) {
        let value = self.invocation.result.and_then(Type::as_int).map_or(value, |int| self.cast(value, int));
        let var = self.result();
        self.push(Stmt::Assign { var, value, site: None });
    }

    pub(super) fn give_between(&mut self, low: Option<ExprId>, high: Option<ExprId>, source: Source) {
        let (var, site) = (self.result(), self.site());
        self.push(Stmt::Input { var, low, high, source, site });
    }

    pub(super) fn give_nonzero(&mut self) {
        self.give_between(None, None, Source::Unknown);
        let result = self.result();
        let condition = self.builder.read(result);
        self.push(Stmt::Assume { condition, evidence: None });
    }

    pub(super) fn check(&mut self, kind: CheckKind, at: usize, obligation: Obligation) {
        let site = self.site_about(at);
        self.push(Stmt::Check(Check { kind, site, obligations: vec![obligation], stops: false }));
    }

    pub(super) fn check_pointer(&mut self, at: usize) {
        let handle = self.argument(at);
        if !is_within_named_object(&self.builder.function, handle) {
            self.check(CheckKind::Null, at, Obligation::NonZero(handle));
            self.check(CheckKind::Lifetime, at, Obligation::Not { handle, status: Status::Freed });
        }
    }

    pub(super) fn check_access(&mut self, at: usize, bytes: ExprId) {
        if self.constant(bytes) != Some(0) {
            self.check_pointer(at);
            self.check(CheckKind::Index, at, Obligation::Inside { address: self.argument(at), bytes });
        }
    }

    /// Two visits of one check, for the most and the least: too little room need not fail every time.
    pub(super) fn check_room(&mut self, at: usize, most: ExprId) {
        match self.constant(most) {
            Some(0) => return,
            Some(_) => self.check_pointer(at),
            None => self.check_pointer_unless_empty(at, most),
        }
        for bytes in [most, self.number(0)] {
            self.check(CheckKind::Index, at, Obligation::Inside { address: self.argument(at), bytes });
        }
    }

    /// A buffer of no bytes may be any pointer. The program makes no such test, so the cases are no evidence.
    fn check_pointer_unless_empty(&mut self, at: usize, bytes: ExprId) {
        if is_within_named_object(&self.builder.function, self.argument(at)) {
            return;
        }
        let [is_empty, has_room] = [Comparison::Eq, Comparison::Ne].map(|op| self.compare(op, bytes, 0));
        let (site, kinds) = (self.site_about(at), [CheckKind::Null, CheckKind::Lifetime]);
        let pass = |call: &mut Self| {
            call.push(Stmt::Assume { condition: is_empty, evidence: None });
            for kind in kinds {
                call.push(Stmt::Check(Check { kind, site, obligations: Vec::new(), stops: false }));
            }
        };
        let check = |call: &mut Self| {
            call.push(Stmt::Assume { condition: has_room, evidence: None });
            call.check_pointer(at);
        };
        self.either(pass, check);
    }

    pub(super) fn fill(&mut self, at: usize, bytes: Option<ExprId>) {
        if bytes.and_then(|bytes| self.constant(bytes)) != Some(0) {
            self.push(Stmt::Fill { address: self.argument(at), bytes, byte: None });
        }
    }

    fn address_of_errno(&mut self) -> ExprId {
        let ty = Type::Pointer { pointee: u32::from(self.invocation.abi.int_bits / 8) };
        self.builder.expr(self.invocation.errno.map_or(ExprKind::Any, ExprKind::Address), ty, None)
    }

    pub(super) fn forget_errno(&mut self) {
        let address = self.address_of_errno();
        self.push(Stmt::Fill { address, bytes: None, byte: None });
    }

    /// Each use finds a new value, so a call that sets it need not be ordered with the use.
    pub(super) fn locate_errno(&mut self) {
        self.forget_errno();
        let address = self.address_of_errno();
        self.give(address);
    }

    pub(super) fn stop(&mut self) {
        self.escape_arguments(0);
        self.builder.terminate(Terminator::Stop);
        self.has_stopped = true;
    }

    pub(super) fn escape_arguments(&mut self, first: usize) {
        for at in first..self.count() {
            if self.is_pointer(at) {
                self.push(Stmt::Escape(self.argument(at)));
            }
        }
    }

    pub(super) fn either(&mut self, first: impl FnOnce(&mut Self), second: impl FnOnce(&mut Self)) {
        self.fork(|first, second| Terminator::Choose(vec![first, second]), first, second);
    }

    pub(super) fn branch(
        &mut self,
        condition: ExprId,
        then: impl FnOnce(&mut Self),
        otherwise: impl FnOnce(&mut Self),
    ) {
        self.fork(|then, otherwise| Terminator::Branch { condition, then, otherwise }, then, otherwise);
    }

    fn fork(
        &mut self,
        terminator: impl FnOnce(BlockId, BlockId) -> Terminator,
        first: impl FnOnce(&mut Self),
        second: impl FnOnce(&mut Self),
    ) {
        let [left, right, after] = std::array::from_fn(|_| self.builder.new_block());
        self.builder.terminate(terminator(left, right));
        self.builder.switch_to(left);
        first(self);
        self.builder.jump(after);
        self.builder.switch_to(right);
        second(self);
        self.builder.jump(after);
        self.builder.switch_to(after);
    }
}

/// Looks through conversions from one pointer to another.
fn uncast(function: &Function, value: ExprId) -> &ExprKind {
    match &function.expr(value).kind {
        ExprKind::Cast(inner) if function.expr(*inner).ty.is_pointer() => uncast(function, *inner),
        kind => kind,
    }
}

fn literal(function: &Function, value: ExprId) -> Option<Arc<[u8]>> {
    let ExprKind::Address(object) = uncast(function, value) else { return None };
    if let Object::Literal(bytes) = &function.objects[object.index()] { Some(bytes.clone()) } else { None }
}

/// Such a pointer is neither null nor freed, and saying so would only pad the count of proofs.
fn is_within_named_object(function: &Function, value: ExprId) -> bool {
    match *uncast(function, value) {
        ExprKind::Address(_) => true,
        ExprKind::Offset { base, .. } | ExprKind::Field { base, .. } => is_within_named_object(function, base),
        _ => false,
    }
}
