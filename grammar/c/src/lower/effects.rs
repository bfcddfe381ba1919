//! What evaluating each term may read and change.

use std::ops::BitOr;

use invar_c_preprocessor::Word;
use invar_ir::Object;

use super::call::returns_twice;
use crate::library::Access;
use crate::typed::{Tables, TermId, TermKind};
use crate::typing::is_constant;

/// A set of kinds of memory. Each variable and each member name has a bit, which others may share.
///
/// Two accesses under different names can overlap only through a cast. C makes that undefined where their order is
/// open, unless one is in a call, and a call has every bit.
pub(super) type Memory = u64;
pub(super) const ALL_MEMORY: Memory = !0;

#[derive(Clone, Copy, Default)]
pub(super) struct Effects {
    pub reads: Memory,
    pub writes: Memory,
    /// How many stores and calls it makes.
    pub events: u8,
    pub writes_registers: bool,
    pub has_call: bool,
    /// A library function reads memory for it.
    pub calls_library: bool,
    /// It has a sequence point, or may not complete.
    pub has_flow: bool,
    pub is_opaque: bool,
    /// Lowering it twice would give it two sets of sites or labels.
    pub is_single: bool,
}

impl Effects {
    const NONE: Self = Self {
        reads: 0,
        writes: 0,
        events: 0,
        writes_registers: false,
        has_call: false,
        calls_library: false,
        has_flow: false,
        is_opaque: false,
        is_single: false,
    };
    const CALL: Self = Self { reads: ALL_MEMORY, writes: ALL_MEMORY, events: 1, has_call: true, ..Self::NONE };
    const FLOW: Self = Self { has_flow: true, ..Self::NONE };
    /// It may end the program.
    const STOP: Self = Self { events: 1, has_call: true, ..Self::FLOW };

    pub(super) fn is_pure(self) -> bool {
        self.events == 0 && !self.writes_registers
    }
}

impl BitOr for Effects {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self {
            reads: self.reads | other.reads,
            writes: self.writes | other.writes,
            events: self.events.saturating_add(other.events),
            writes_registers: self.writes_registers | other.writes_registers,
            has_call: self.has_call | other.has_call,
            calls_library: self.calls_library | other.calls_library,
            has_flow: self.has_flow | other.has_flow,
            is_opaque: self.is_opaque | other.is_opaque,
            is_single: self.is_single | other.is_single,
        }
    }
}

pub(super) fn of_all(tables: &Tables) -> Vec<Effects> {
    let mut all: Vec<Effects> = Vec::with_capacity(tables.terms.len());
    for (index, term) in (0..).zip(&tables.terms) {
        let operands = term.kind.operands(TermId(index));
        all.push(operands.iter().fold(own(tables, &term.kind), |sum, operand| sum | all[operand.0 as usize]));
    }
    all
}

fn own(tables: &Tables, kind: &TermKind) -> Effects {
    let is_atomic = |place: TermId| tables[place].ty.qualifiers.is_atomic;
    match *kind {
        TermKind::Read(place) | TermKind::Assign { target: place, .. } if is_atomic(place) => Effects::CALL,
        TermKind::Read(place) => Effects { reads: memory(tables, place), ..Effects::NONE },
        TermKind::Assign { target, .. } | TermKind::Update { target, .. } => write(tables, target),
        TermKind::Call { model: Some(model), .. } if model.stops() => Effects::CALL | Effects::STOP,
        TermKind::Call { model: Some(model), .. } => {
            let errno = if model.sets_errno() {
                Effects { writes: bit(Word::new(Object::ERROR_NUMBER)), events: 1, ..Effects::NONE }
            } else {
                Effects::NONE
            };
            match model.access() {
                Access::None => errno,
                Access::Reads => Effects { calls_library: true, reads: ALL_MEMORY, ..errno },
                Access::Writes => Effects::CALL,
            }
        }
        TermKind::Call { callee, .. } => {
            let is_opaque = matches!(&tables[callee].kind, TermKind::Entity(entity) if returns_twice(entity));
            Effects { is_opaque, ..Effects::CALL }
        }
        TermKind::Foreign { ref places, .. } => {
            places.iter().fold(Effects::CALL | Effects::STOP, |sum, &place| sum | write(tables, place))
        }
        TermKind::Opaque(_) => {
            Effects { is_opaque: true, writes_registers: true, is_single: true, ..Effects::CALL | Effects::STOP }
        }
        TermKind::Assert(_) | TermKind::Stop => Effects::STOP,
        TermKind::Block { .. } => Effects { is_single: true, events: u8::MAX, ..Effects::STOP },
        TermKind::CompoundLiteral(..) => Effects { is_single: true, ..Effects::NONE },
        TermKind::Logical { .. } | TermKind::Conditional { .. } | TermKind::Sequence(_) => Effects::FLOW,
        _ => Effects::NONE,
    }
}

fn write(tables: &Tables, place: TermId) -> Effects {
    match tables[place].kind {
        TermKind::Local(local) if tables[local].is_register() => Effects { writes_registers: true, ..Effects::NONE },
        _ => Effects { writes: memory(tables, place), events: 1, ..Effects::NONE },
    }
}

fn bit(name: Word) -> Memory {
    1 << (name.stable_hash() % 64)
}

/// The memory that a place lies in: none for a register or a constant.
pub(super) fn memory(tables: &Tables, mut place: TermId) -> Memory {
    let mut named = (!tables[place].ty.is_scalar()).then_some(ALL_MEMORY);
    loop {
        place = match &tables[place].kind {
            TermKind::Local(local) if tables[*local].is_register() => return 0,
            TermKind::Entity(entity) if is_constant(&entity.ty) => return 0,
            TermKind::Text(_) => return 0,
            TermKind::Local(local) => return named.or(tables[*local].name.map(bit)).unwrap_or(ALL_MEMORY),
            TermKind::Entity(entity) => return named.unwrap_or(bit(entity.name)),
            TermKind::Member { base, member } => {
                named = if member.is_in_union { Some(ALL_MEMORY) } else { named.or(Some(bit(member.name))) };
                *base
            }
            TermKind::Subscript { base, .. } if tables[*base].kind.is_place() => *base,
            _ => return named.unwrap_or(ALL_MEMORY),
        }
    }
}
