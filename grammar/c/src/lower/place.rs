//! Places: their addresses, the checks on using them, and reads.

use invar_ir::*;
use smallvec::SmallVec;

use super::Lowering;
use super::effects::memory;
use super::site::Purpose;
use crate::typed::{LocalId, TermId, TermKind};
use crate::types::{self, BitField, Kind, Length};

pub(super) type Operands = SmallVec<[TermId; 4]>;

/// An access through a pointer whose `index` check waits for the bytes that it touches.
struct Unbounded {
    site: SiteId,
    /// The subscript's own bound, if it has one.
    below: Option<Obligation>,
    has_subscript: bool,
    /// The pointer, if it leads to a record whose size is not known.
    unsized_record: Option<TermId>,
}

/// The way from a place's root to the place.
struct Walk<'v> {
    values: &'v mut dyn Iterator<Item = ExprId>,
    /// The term that checks on the root's pointer are reported at. Without it, only the address is wanted.
    accessed: Option<TermId>,
    unbounded: Option<Unbounded>,
    has_unknown_offset: bool,
}

impl Lowering<'_> {
    pub(super) fn register(&self, place: TermId) -> Option<LocalId> {
        match self.term(place).kind {
            TermKind::Local(local) if self.tables[local].is_register() => Some(local),
            _ => None,
        }
    }

    pub(super) fn bit_field(&self, place: TermId) -> Option<BitField> {
        if let TermKind::Member { member, .. } = self.term(place).kind { member.bits } else { None }
    }

    /// The values that a place's address is made of, from its root on.
    pub(super) fn place_operands(&self, mut place: TermId) -> Operands {
        let mut operands = Operands::new();
        loop {
            match self.term(place).kind {
                TermKind::Member { base, .. } => place = base,
                TermKind::Subscript { base, index } if self.is_array(base) => {
                    operands.push(index);
                    place = base;
                }
                ref root => {
                    match *root {
                        TermKind::Subscript { base, index } => operands.extend([index, base]),
                        TermKind::Dereference(pointer) => operands.push(pointer),
                        TermKind::CompoundLiteral(..) | TermKind::UnknownPlace(_) | TermKind::UnknownElement { .. } => {
                            operands.push(place)
                        }
                        _ => {}
                    }
                    operands.reverse();
                    return operands;
                }
            }
        }
    }

    fn is_array(&self, base: TermId) -> bool {
        self.term(base).kind.is_place()
    }

    /// The address of a place that is not read or written here.
    pub(super) fn address(&mut self, place: TermId) -> ExprId {
        let mut values = self.unsequenced(&self.place_operands(place)).into_iter();
        self.walk(place, &mut Walk { values: &mut values, accessed: None, unbounded: None, has_unknown_offset: false })
    }

    /// The address of a place, after the checks on reading or writing it. `values` are those of its operands.
    pub(super) fn access(&mut self, place: TermId, values: &mut dyn Iterator<Item = ExprId>) -> ExprId {
        let ty = &self.term(place).ty;
        // `((T *)0)->items[1]` only computes an offset.
        let is_null = |&root: &TermId| self.term(root).ty.is_pointer() && self.tables.integer(root) == Some(0);
        let starts_at_zero = || self.place_operands(place).first().is_some_and(is_null);
        let accessed = (!(ty.is_void() || (ty.is_unknown() && starts_at_zero()))).then_some(place);
        let mut walk = Walk { values, accessed, unbounded: None, has_unknown_offset: false };
        let bytes = self.bit_field(place).map(BitField::bytes).or_else(|| self.scope.size(ty));
        // What has an unknown type may be an array, which is not accessed.
        let address = self.perhaps_checked(ty.is_unknown(), |this| {
            let address = this.walk(place, &mut walk);
            this.close(&mut walk, address, bytes);
            address
        });
        if ty.qualifiers.is_atomic {
            self.ir.push(Stmt::Forget(Extent::Shared));
        }
        address
    }

    fn close(&mut self, walk: &mut Walk, address: ExprId, bytes: Option<u64>) {
        let Some(Unbounded { site, below, .. }) = walk.unbounded.take() else { return };
        let bytes = bytes.filter(|_| !walk.has_unknown_offset).map(|bytes| self.bytes(bytes));
        let inside = match bytes {
            Some(bytes) => Obligation::Inside { address, bytes },
            None => Obligation::NonZero(self.any(Type::BOOL)),
        };
        self.check_all(CheckKind::Index, site, below.into_iter().chain([inside]).collect());
    }

    fn walk(&mut self, place: TermId, walk: &mut Walk) -> ExprId {
        let term = self.term(place);
        let ty = self.pointer_to(&term.ty);
        let kind = match term.kind {
            TermKind::Local(local) => ExprKind::Address(self.object(local)),
            TermKind::Entity(ref entity) if entity.is_weak || entity.is_alias => {
                if term.ty.signature().is_some() {
                    let symbol = self.function_symbol(entity);
                    let function = self.node(ExprKind::FunctionAddress(symbol), ty);
                    self.release(function);
                }
                ExprKind::Any
            }
            TermKind::Entity(ref entity) if term.ty.signature().is_some() => {
                ExprKind::FunctionAddress(self.function_symbol(entity))
            }
            TermKind::Entity(ref entity) => ExprKind::Address(self.global(&entity.symbol)),
            TermKind::Text(Some(ref bytes)) => ExprKind::Address(self.ir.object(Object::Literal(bytes.clone()))),
            TermKind::Text(None) => ExprKind::Any,
            TermKind::Member { base, member } => {
                let base = self.walk(base, walk);
                walk.has_unknown_offset |= member.offset.is_none();
                match member.offset {
                    Some(offset) => ExprKind::Field { base, offset },
                    None => self.unknown_offset(base),
                }
            }
            TermKind::Subscript { base, index } => self.element(place, base, index, walk),
            _ => {
                let address = walk.values.next().unwrap_or_else(|| self.any(ty));
                match (&term.kind, walk.accessed) {
                    (&TermKind::Dereference(pointer), Some(accessed)) => {
                        let site = self.check_pointer(accessed, pointer, address);
                        let unsized_record = self.scope.size(&term.ty).is_none().then_some(pointer);
                        let unsized_record = unsized_record.filter(|_| term.ty.is_record());
                        walk.unbounded = Some(Unbounded { site, below: None, has_subscript: false, unsized_record });
                    }
                    (&TermKind::UnknownElement { base, .. }, Some(accessed)) => {
                        self.check_unknown_element(accessed, base)
                    }
                    _ => {}
                }
                return address;
            }
        };
        let address = self.node(kind, ty);
        self.kept_small(address)
    }

    pub(super) fn global(&mut self, symbol: &Symbol) -> ObjectId {
        *self.globals.entry(symbol.clone()).or_insert_with(|| self.ir.object(Object::Global(symbol.clone())))
    }

    fn check_pointer(&mut self, reported: TermId, pointer: TermId, value: ExprId) -> SiteId {
        let site = self.operation_site(reported, Purpose::Pointer, Some(pointer), None);
        if !matches!(self.term(pointer).kind, TermKind::Address(array) if self.place_operands(array).is_empty()) {
            // An address that is written as a number is where the machine has something, even at zero.
            if self.tables.integer(pointer).is_some() {
                self.ir.remark(site, Remark::Deliberate);
            }
            self.check(CheckKind::Null, site, Obligation::NonZero(value));
            self.check(CheckKind::Lifetime, site, Obligation::Not { handle: value, status: Status::Freed });
        }
        site
    }

    fn element(&mut self, place: TermId, base: TermId, index: TermId, walk: &mut Walk) -> ExprKind {
        let start = if self.is_array(base) { Some(self.walk(base, walk)) } else { walk.values.next() };
        let (Some(start), Some(position)) = (start, walk.values.next()) else { return ExprKind::Any };
        let element = &self.term(place).ty;
        walk.has_unknown_offset |= self.scope.stride(element).is_none() && !element.has_variable_size();
        if walk.accessed.is_none() {
            return self.offset(start, position, element, None);
        }
        if !self.is_array(base) {
            self.check_pointer(place, base, start);
        }
        let site = self.operation_site(place, Purpose::Operation, Some(index), Some(base));
        let length = self.bound(base);
        let below =
            length.map(|length| Obligation::Below { value: position, limit: self.length(length), inclusive: false });
        // Each subscript has a check of its own, so that one mistake fails one of them.
        if walk.unbounded.as_ref().is_some_and(|earlier| earlier.has_subscript) {
            let bytes = if length.is_some() { self.scope.size(&self.term(base).ty) } else { Some(0) };
            self.close(walk, start, bytes);
        }
        // Whether such a record is all there cannot be said, and that must not hide what is known of the subscript.
        if let Some(pointer) = walk.unbounded.as_ref().and_then(|it| it.unsized_record).filter(|_| below.is_some()) {
            let site = self.operation_site(base, Purpose::Pointer, Some(pointer), None);
            self.open_check(CheckKind::Index, site);
            walk.unbounded = None;
        }
        match below {
            Some(below) if walk.unbounded.is_none() => self.check(CheckKind::Index, site, below),
            _ => walk.unbounded = Some(Unbounded { site, below, has_subscript: true, unsized_record: None }),
        }
        let length = if let Some(Length::Fixed(length)) = length { Some(length) } else { None };
        self.offset(start, position, element, length.filter(|_| !self.may_not_happen))
    }

    /// The length that bounds a subscript, unless the enclosing allocation does.
    fn bound(&self, base: TermId) -> Option<Length> {
        let term = self.term(base);
        match (&term.kind, &term.ty.kind) {
            (TermKind::Member { member, .. }, _) if member.is_flexible => None,
            (_, Kind::Array(_, length)) if *length != Length::Open => Some(*length),
            _ => None,
        }
    }

    fn length(&mut self, length: Length) -> ExprId {
        match length {
            Length::Fixed(length) => self.bytes(length),
            Length::Variable(local) => self.current(local),
            Length::Open | Length::Unknown => self.any(Type::Int(self.target_info.size().ir())),
        }
    }

    /// The size in bytes of a type that may be a variable-length array, if it is known.
    pub(super) fn size(&mut self, ty: &types::Type) -> Option<ExprId> {
        let wide = IntType::UNBOUNDED;
        match &ty.kind {
            Kind::Array(element, length @ (Length::Fixed(_) | Length::Variable(_))) if ty.has_variable_size() => {
                let (count, each) = (self.length(*length), self.size(element)?);
                let count = self.cast(count, wide);
                let product = self.binary(BinaryOp::Mul, count, each, Overflow::Undefined);
                Some(self.kept_small(product))
            }
            _ => self.scope.stride(ty).map(|size| self.ir.int(size.into(), wide)),
        }
    }

    pub(super) fn offset(
        &mut self,
        base: ExprId,
        index: ExprId,
        element: &types::Type,
        length: Option<u64>,
    ) -> ExprKind {
        if let Some(stride) = self.scope.stride(element) {
            return ExprKind::Offset { base, index, stride, length };
        }
        let Some(size) = self.size(element) else {
            self.discard(index);
            return self.unknown_offset(base);
        };
        let index = self.cast(index, IntType::UNBOUNDED);
        ExprKind::Offset {
            base,
            index: self.binary(BinaryOp::Mul, index, size, Overflow::Undefined),
            stride: 1,
            length: None,
        }
    }

    fn unknown_offset(&mut self, base: ExprId) -> ExprKind {
        ExprKind::Offset {
            base,
            index: self.any(Type::Int(self.target_info.difference().ir())),
            stride: 1,
            length: None,
        }
    }

    /// The value of `read`, which reads the place.
    pub(super) fn read(&mut self, read: TermId, place: TermId) -> ExprId {
        if let Some(local) = self.register(place) {
            return self.read_register(place, local);
        }
        let mut values = self.unsequenced(&self.place_operands(place)).into_iter();
        let address = self.access(place, &mut values);
        self.load(read, place, address)
    }

    pub(super) fn read_register(&mut self, place: TermId, local: LocalId) -> ExprId {
        let (var, site) = (self.variable(local), self.is_written(place).then(|| self.read_site(place)));
        let ty = self.ir.function.variable(var).ty;
        if self.open.has(local) {
            let old = self.ir.read(var);
            self.release(old);
            return self.ir.expr(ExprKind::Any, ty, site);
        }
        self.check_initialized(place, Slot::Var(var));
        self.ir.expr(ExprKind::Var(var), ty, site)
    }

    fn check_initialized(&mut self, place: TermId, slot: Slot) {
        let TermKind::Local(local) = self.term(place).kind else { return };
        let local = &self.tables[local];
        if self.sees_all_writes && (local.lacks_initializer || local.is_self_referring) {
            let site = self.read_site(place);
            self.check(CheckKind::Uninitialized, site, Obligation::Initialized(slot));
        }
    }

    pub(super) fn load(&mut self, read: TermId, place: TermId, address: ExprId) -> ExprId {
        let (stored, ty) = (&self.term(place).ty, self.ir_type(&self.term(read).ty));
        let kind = memory(self.tables, place);
        let site = (ty != Type::Opaque && self.is_written(place)).then(|| self.read_site(place));
        if stored.is_unknown() {
            self.release(address);
        }
        if ty == Type::Opaque || stored.is_volatile() || self.open.loads & kind != 0 {
            self.discard(address);
            return self.ir.expr(ExprKind::Any, ty, site);
        }
        if let TermKind::Local(local) = self.term(place).kind {
            let object = self.object(local);
            self.check_initialized(place, Slot::Object(object));
        }
        let value = match self.bit_field(place) {
            Some(bits) => {
                let word = self.load_word(address, bits);
                let shifted = self.shifted(BinaryOp::Shr, word, bits.lowest_bit(self.target_info));
                ExprKind::Cast(self.cast(shifted, self.field_type(place, bits)))
            }
            None => ExprKind::Load { address, name: self.path(place) },
        };
        let value = self.ir.expr(value, ty, site);
        if self.open.watched & kind == 0 { value } else { self.watch(read, value) }
    }

    /// A load that may come before or after an event.
    fn watch(&mut self, read: TermId, value: ExprId) -> ExprId {
        let ty = self.type_of(value);
        let var = *self.open.loaded.entry(read).or_insert_with(|| self.ir.variable(None, ty, None));
        if self.open.is_after_event {
            self.optionally(|this| this.set(var, value))
        } else {
            self.set(var, value)
        }
        self.ir.read(var)
    }

    /// The bytes that hold a bit-field.
    pub(super) fn load_word(&mut self, address: ExprId, bits: BitField) -> ExprId {
        self.node(ExprKind::Load { address, name: None }, Type::Int(IntType::unsigned(8 * bits.bytes() as u8)))
    }

    pub(super) fn field_type(&self, place: TermId, bits: BitField) -> IntType {
        IntType { bits: bits.width, signed: self.term(place).ty.integer().is_some_and(|integer| integer.signed) }
    }
}
