//! Parameters and locals: where they live, and how their lives start.

use invar_ir::*;

use super::Lowering;
use crate::typed::{Initializer, LocalId, Part, Step, TermId, TermKind};
use crate::types::{self, Kind, Length};

/// A type with more stretches of padding counts as all padding.
const MAX_GAPS: usize = 24;

struct Gaps {
    /// Ranges of bytes.
    found: Vec<(u64, u64)>,
    /// How many more types may be looked at.
    budget: usize,
    enters_unions: bool,
}

impl Gaps {
    /// Adds the bytes that hold any of these bits, which count from the byte `start`.
    fn add(&mut self, start: u64, from: u128, to: u128) {
        self.found.extend((from < to).then(|| (start + (from / 8) as u64, start + to.div_ceil(8) as u64)));
    }
}

impl Lowering<'_> {
    fn slot(&mut self, id: LocalId) -> Slot {
        if let Some(slot) = self.slots[id.0 as usize] {
            return slot;
        }
        let local = &self.tables[id];
        let name: Option<Symbol> = local.name.map(|name| name.as_str().into());
        let site = name.is_some().then(|| self.declaration_site(local.token, local.ty.notation()));
        let slot = if local.is_register() {
            // A relation that named it would be false as read where that name means another.
            let name = name.filter(|_| !self.scope.is_hidden_somewhere(id));
            Slot::Var(self.ir.variable(name, self.ir_type(&local.ty), site))
        } else {
            let name = name.unwrap_or_else(|| "(literal)".into());
            Slot::Object(self.ir.object(Object::Local { name, bytes: self.scope.size(&local.ty), site }))
        };
        *self.slots[id.0 as usize].insert(slot)
    }

    pub(super) fn variable(&mut self, register: LocalId) -> VarId {
        match self.slot(register) {
            Slot::Var(var) => var,
            Slot::Object(_) => unreachable!("only a register is a variable"),
        }
    }

    pub(super) fn current(&mut self, register: LocalId) -> ExprId {
        let var = self.variable(register);
        self.ir.read(var)
    }

    pub(super) fn object(&mut self, local: LocalId) -> ObjectId {
        match self.slot(local) {
            Slot::Object(object) => object,
            Slot::Var(_) => unreachable!("a local whose address is taken is no register"),
        }
    }

    pub(super) fn local_address(&mut self, local: LocalId) -> ExprId {
        let object = self.object(local);
        self.node(ExprKind::Address(object), self.pointer_to(&self.tables[local].ty))
    }

    pub(super) fn parameters(&mut self, parameters: &[(LocalId, types::Type)]) {
        for (id, passed) in parameters {
            let (local, passed) = (&self.tables[*id], self.ir_type(passed));
            let ty = self.ir_type(&local.ty);
            if local.is_register() && ty == passed {
                let var = self.variable(*id);
                self.ir.function.parameters.push(var);
                continue;
            }
            let site = self.declaration_site(local.token, local.ty.notation());
            let var = self.ir.variable(None, passed, Some(site));
            self.ir.function.parameters.push(var);
            let mut value = self.ir.read(var);
            if ty != passed {
                value = self.node(ExprKind::Cast(value), ty);
            }
            if let Slot::Var(var) = self.slot(*id) {
                self.set(var, value);
                continue;
            }
            self.begin(*id);
            let address = self.local_address(*id);
            if ty == Type::Opaque {
                self.clobber(address, None);
            } else {
                self.ir.push(Stmt::Store { address, value, site: None });
            }
        }
    }

    /// The local starts its life, uninitialised.
    pub(super) fn begin(&mut self, id: LocalId) {
        let local = &self.tables[id];
        match self.slot(id) {
            Slot::Var(var) => self.ir.push(Stmt::Declare(var)),
            Slot::Object(object) => {
                let bytes = if local.ty.has_variable_size() { self.size(&local.ty) } else { None };
                self.ir.push(Stmt::Begin { object, bytes });
                if local.has_cleanup {
                    let address = self.local_address(id);
                    self.release(address);
                }
            }
        }
    }

    pub(super) fn step(&mut self, step: &Step) {
        match *step {
            Step::Evaluate(term) => self.effect(term),
            Step::Uninitialized(local) => self.begin(local),
            Step::Scalar(local, assignment) => {
                if !self.tables[local].is_register() || self.tables[local].is_self_referring {
                    self.begin(local);
                }
                self.full_expression(assignment, |this| this.effect(assignment));
            }
            Step::Aggregate(local, ref initializer) if self.tables[local].is_register() => {
                self.release_all(&initializer.terms().collect::<Vec<_>>());
                let (var, value) = (self.variable(local), self.any(self.ir_type(&self.tables[local].ty)));
                self.set(var, value);
            }
            Step::Aggregate(local, ref initializer) => {
                self.initialize(local, initializer);
            }
        }
    }

    /// Gives the local's address.
    pub(super) fn initialize(&mut self, local: LocalId, initializer: &Initializer) -> ExprId {
        let ty = &self.tables[local].ty;
        let is_named = self.tables[local].name.is_some();
        // Then nothing can change a structure between its turn and its copy.
        let is_steady = is_named
            && !self.tables[local].is_self_referring
            && !initializer.is_lost
            && self.scope.size(ty).is_some()
            && self.open.loads == 0
            && initializer.terms().all(|term| self.effects(term).is_pure());
        let terms: Vec<_> = initializer.terms().filter(|&term| self.copied_place(term, is_steady).is_none()).collect();
        if is_named {
            self.begin(local);
        }
        let mut values = self.unsequenced(&terms);
        // They may read the object itself: a literal in a loop can be made from its last value.
        if !is_named || self.tables[local].is_self_referring {
            for (value, term) in values.iter_mut().zip(&terms) {
                if self.effects(*term).reads != 0 {
                    *value = self.ir.spill(*value);
                }
            }
        }
        if !is_named {
            self.begin(local);
        }
        let address = self.local_address(local);
        let Some(size) = self.scope.size(ty).filter(|_| !initializer.is_lost) else {
            values.into_iter().for_each(|value| self.release(value));
            self.clobber(address, None);
            return address;
        };
        let (bytes, zero) = (self.bytes(size), self.bytes(0));
        self.ir.push(Stmt::Fill { address, bytes: Some(bytes), byte: Some(zero) });
        self.clobber_padding(address, ty, true);
        let mut values = values.into_iter();
        initializer.parts.iter().for_each(|part| self.store_part(address, part, is_steady, &mut values));
        address
    }

    /// The string or the structure whose bytes are the value.
    fn copied_place(&self, value: TermId, is_steady: bool) -> Option<TermId> {
        if matches!(self.term(value).kind, TermKind::Text(_)) {
            return Some(value);
        }
        self.read_place(value)
            .filter(|&place| is_steady && self.term(place).ty.is_record() && !self.term(place).ty.is_volatile())
    }

    fn store_part(&mut self, base: ExprId, part: &Part, is_steady: bool, values: &mut impl Iterator<Item = ExprId>) {
        let term = self.term(part.value);
        let address = self.node(ExprKind::Field { base, offset: part.offset }, self.pointer_to(&term.ty));
        let value = match self.copied_place(part.value, is_steady).map(|place| (place, self.scope.size(&term.ty))) {
            Some((place, Some(size))) => {
                let mut operands = self.unsequenced(&self.place_operands(place)).into_iter();
                let (from, bytes) = (self.access(place, &mut operands), self.bytes(part.bytes.min(size)));
                self.ir.push(Stmt::Copy { to: address, from, bytes });
                return self.clobber_padding(address, &term.ty, false);
            }
            Some((_, None)) => None,
            None => values.next().filter(|&value| self.type_of(value) != Type::Opaque),
        };
        match (value, part.bits) {
            (Some(value), Some(bits)) => self.store_bits(address, bits, value),
            (Some(value), None) => self.ir.push(Stmt::Store { address, value, site: None }),
            (None, _) => self.clobber(address, Some(part.bytes)),
        }
    }

    /// An initialiser or an assignment leaves the bytes between members unspecified. An initialiser also leaves
    /// those of a union that its member does not cover.
    pub(super) fn clobber_padding(&mut self, base: ExprId, ty: &types::Type, is_initializer: bool) {
        let mut gaps = Gaps { found: Vec::new(), budget: 64 * MAX_GAPS, enters_unions: is_initializer };
        if self.find_gaps(ty, 0, &mut gaps).is_none() {
            return self.clobber(base, self.scope.size(ty));
        }
        for (offset, end) in gaps.found {
            let address = self.node(ExprKind::Field { base, offset }, Type::Pointer { pointee: 1 });
            self.clobber(address, Some(end - offset));
        }
    }

    /// Gives up past [`MAX_GAPS`], or when the budget is spent.
    fn find_gaps(&self, ty: &types::Type, start: u64, gaps: &mut Gaps) -> Option<()> {
        gaps.budget = gaps.budget.checked_sub(1)?;
        if let Kind::Array(element, Length::Fixed(length)) = &ty.kind {
            let (known, size) = (gaps.found.len(), self.scope.size(element)?);
            for index in 0..*length {
                self.find_gaps(element, start + index * size, gaps)?;
                if gaps.found.len() == known {
                    break;
                }
            }
        } else if let Some(record) = self.scope.record(ty).filter(|record| gaps.enters_unions || !record.is_union) {
            let (size, mut covered) = (u128::from(record.layout?.size) * 8, 0);
            for field in &record.fields {
                let first = u128::from(field.offset?) * 8 + field.bits.map_or(0, |bits| bits.shift.into());
                let whole = u128::from(self.scope.size(&field.ty).unwrap_or(0)) * 8;
                let width = field.bits.map_or(whole, |bits| bits.width.into());
                let (from, to) = if record.is_union { (width, size) } else { (covered, first) };
                gaps.add(start, from, to);
                covered = if record.is_union { size } else { first + width };
                self.find_gaps(&field.ty, start + field.offset?, gaps)?;
            }
            gaps.add(start, covered, size);
        }
        (gaps.found.len() <= MAX_GAPS).then_some(())
    }
}
