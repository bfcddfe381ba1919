//! Assignments, compound ones too.

use invar_ir::*;

use super::Lowering;
use super::effects::memory;
use crate::typed::{TermId, TermKind};
use crate::types::BitField;

/// A place that is ready to be written.
#[derive(Clone, Copy)]
enum Target {
    Register(VarId),
    Memory(ExprId),
}

impl Lowering<'_> {
    /// The value is of no use unless `is_used`.
    pub(super) fn assignment(&mut self, id: TermId, is_used: bool) -> ExprId {
        match self.term(id).kind {
            TermKind::Update { target, .. } if self.postponed.contains(&id) => self.read(id, target),
            TermKind::Update { target, current, operand, value, is_postfix } => {
                let (place, operand_value) = self.prepare(target, operand);
                let mut old = match place {
                    Target::Register(_) => self.read(current, target),
                    Target::Memory(address) => {
                        // To a call, the load and the store are one event.
                        let loads = std::mem::replace(&mut self.open.loads, self.open.events);
                        let old = self.load(current, target, address);
                        self.open.loads = loads;
                        old
                    }
                };
                if is_used && is_postfix {
                    old = self.ir.spill(old);
                }
                let outer = self.bound.len();
                self.bound.extend([(current, old), (operand, operand_value)]);
                let new = self.value(value);
                self.bound.truncate(outer);
                let site = self.assignment_site(id, target, value);
                let new = self.write(id, target, place, new, site, is_used && !is_postfix);
                if is_postfix { old } else { new }
            }
            TermKind::Assign { target, value } if self.term(target).ty.is_record() => {
                self.assign_record(target, value);
                self.any(Type::Opaque)
            }
            TermKind::Assign { target, value } => {
                let (place, new) = self.prepare(target, value);
                let site = self.assignment_site(id, target, value);
                if let Some(site) = site.filter(|_| self.is_configured_value(value)) {
                    self.ir.remark(site, Remark::Deliberate);
                }
                self.write(id, target, place, new, site, is_used)
            }
            _ => self.value(id),
        }
    }

    /// Evaluates the target's operands and `value`, and checks the access.
    fn prepare(&mut self, target: TermId, value: TermId) -> (Target, ExprId) {
        if let Some(local) = self.register(target) {
            return (Target::Register(self.variable(local)), self.value(value));
        }
        let mut operands = self.place_operands(target);
        operands.push(value);
        let values = self.unsequenced(&operands);
        let address = self.access(target, &mut values.iter().copied());
        (Target::Memory(address), values[values.len() - 1])
    }

    /// Gives the value of the assignment `id`.
    fn write(
        &mut self,
        id: TermId,
        target: TermId,
        place: Target,
        mut value: ExprId,
        site: Option<SiteId>,
        is_used: bool,
    ) -> ExprId {
        let is_contested = self
            .register(target)
            .map_or(self.open.events & memory(self.tables, target) != 0, |local| self.open.has(local));
        if is_contested {
            self.release(value);
            value = self.any(self.type_of(value));
        }
        let address = match place {
            Target::Register(var) => {
                self.ir.push(Stmt::Assign { var, value, site });
                return if is_used && !is_contested { self.ir.read(var) } else { value };
            }
            Target::Memory(address) => address,
        };
        if is_used && !matches!(self.ir.function.expr(value).kind, ExprKind::Int(_) | ExprKind::Null | ExprKind::Any) {
            value = self.ir.spill(value);
        }
        let stored = &self.term(target).ty;
        if let Some(bits) = self.bit_field(target) {
            let narrowed = self.cast(value, self.field_type(target, bits));
            if narrowed != value {
                self.check_narrowing(id, narrowed, self.type_of(value));
            }
            self.store_bits(address, bits, narrowed);
            let ty = self.ir_type(&self.term(id).ty);
            return self.node(if ty == Type::Opaque { ExprKind::Any } else { ExprKind::Cast(narrowed) }, ty);
        }
        if self.type_of(value) == Type::Opaque {
            self.clobber(address, self.scope.size(stored));
            return value;
        }
        self.ir.push(Stmt::Store { address, value, site: site.filter(|_| !stored.is_volatile()) });
        // A compiler may read a volatile object back.
        if stored.qualifiers.is_volatile { self.any(self.type_of(value)) } else { value }
    }

    pub(super) fn store_bits(&mut self, address: ExprId, bits: BitField, value: ExprId) {
        let old = self.load_word(address, bits);
        let word = IntType::unsigned(8 * bits.bytes() as u8);
        let field = self.cast(value, IntType::unsigned(bits.width));
        let field = self.cast(field, word);
        let lowest = bits.lowest_bit(self.target_info);
        let mut new = self.shifted(BinaryOp::Shl, field, lowest);
        if bits.width < word.bits {
            let others = self.ir.int(word.max() & !(IntType::unsigned(bits.width).max() << lowest), word);
            let kept = self.binary(BinaryOp::And, old, others, Overflow::Wraps);
            new = self.binary(BinaryOp::Or, kept, new, Overflow::Wraps);
        }
        self.ir.push(Stmt::Store { address, value: new, site: None });
    }

    /// The bytes get any values.
    pub(super) fn clobber(&mut self, address: ExprId, bytes: Option<u64>) {
        let bytes = bytes.map(|bytes| self.bytes(bytes));
        self.ir.push(Stmt::Fill { address, bytes, byte: None });
    }

    fn assign_record(&mut self, target: TermId, value: TermId) {
        let (ty, mut operands) = (&self.term(target).ty, self.place_operands(target));
        let is_steady = self.open.loads == 0 && self.effects(target).writes == 0;
        let source = self.read_place(value).filter(|&source| is_steady && !self.term(source).ty.is_volatile());
        let (Some(source), Some(size)) = (source, self.scope.size(ty)) else {
            let (place, value) = self.prepare(target, value);
            self.write(target, target, place, value, None, false);
            return;
        };
        operands.extend(self.place_operands(source));
        let mut values = self.unsequenced(&operands).into_iter();
        let (to, from, bytes) = (self.access(target, &mut values), self.access(source, &mut values), self.bytes(size));
        // The copy may change what the address was loaded from.
        let to = if self.effects(target).reads == 0 { to } else { self.ir.spill(to) };
        self.ir.push(Stmt::Copy { to, from, bytes });
        self.clobber_padding(to, ty, false);
    }
}
