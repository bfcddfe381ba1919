//! The first contents of globals and literals.

use invar_domains::Number;
use invar_domains::numeric::{Tag, Value};
use invar_ir::{Datum, IntType, Object, ObjectId, Type};

use super::loads::{few, members};
use super::{Int, Operand, Ptr, Transformer};
use crate::state::{Nullness, Pointer};

/// The most entries of a table that one load scans.
const MAX_ENTRIES: i128 = 1 << 12;

impl Transformer<'_> {
    pub(super) fn is_fixed(&self, object: ObjectId) -> bool {
        matches!(self.function.objects[object.index()], Object::Literal(_))
            || self.globals[object.index()].is_some_and(|view| view.is_fixed)
    }

    /// The offsets lie inside the object.
    pub(super) fn first_contents(&mut self, object: ObjectId, offsets: &Number, ty: Type) -> Option<Operand> {
        match ty {
            Type::Int(ty) => {
                let number = self.first_numbers(object, offsets, ty)?;
                // Which entries of a table are really used is rarely known, so a range of them is no evidence.
                let is_certain = number.as_constant().is_some() || few(offsets).is_some_and(|each| each.count() <= 8);
                Some(Operand::Int(Int::plain(Value::tagged(number, if is_certain { Tag::EXACT } else { Tag::NONE }))))
            }
            Type::Pointer { pointee } => {
                let each = few(offsets)?.map(|offset| self.first_pointer(object, offset as u64, pointee));
                Some(Operand::Ptr(Ptr::at_start(each.reduce(|all, one| Some(all?.join(&one?)))??)))
            }
            Type::Float { .. } | Type::Opaque => None,
        }
    }

    fn first_numbers(&mut self, object: ObjectId, offsets: &Number, ty: IntType) -> Option<Number> {
        if let Some(known) = self.tables.get(&(object, *offsets, ty)) {
            return *known;
        }
        let size = Type::Int(ty).bytes(self.function.pointer_bits).filter(|&size| size <= 8 && ty.bits > 0)?;
        let entry = |offset: i128| {
            let word = self.word(size, |at| self.first_byte(object, offset as u64 + at));
            Some(Number::constant(word?).wrap(ty.bits, ty.signed))
        };
        let number = match self.first_data(object) {
            Some([]) => Some(Number::constant(0)),
            _ => members(offsets, MAX_ENTRIES).and_then(|mut offsets| {
                offsets.try_fold(Number::BOTTOM, |all, offset| Some(all.join(&entry(offset)?)))
            }),
        };
        self.tables.insert((object, *offsets, ty), number);
        number
    }

    fn first_data(&self, object: ObjectId) -> Option<&[(u64, Datum)]> {
        self.globals[object.index()]?.global.contents.as_deref()
    }

    /// The last datum that starts at or before the offset.
    fn datum_before(&self, object: ObjectId, offset: u64) -> Option<Option<&(u64, Datum)>> {
        let data = self.first_data(object)?;
        Some(data[..data.partition_point(|datum| datum.0 <= offset)].last())
    }

    pub(super) fn first_byte(&self, object: ObjectId, offset: u64) -> Option<u8> {
        if let Object::Literal(bytes) = &self.function.objects[object.index()] {
            return bytes.get(usize::try_from(offset).ok()?).copied();
        }
        self.globals[object.index()]?.global.bytes.filter(|&size| offset < size)?;
        let Some((start, datum)) = self.datum_before(object, offset)? else { return Some(0) };
        let size = match datum {
            Datum::Bytes(bytes) => return Some(bytes.get((offset - start) as usize).copied().unwrap_or(0)),
            Datum::Unknown { bytes } => *bytes,
            Datum::Function(_) | Datum::Pointer => u64::from(self.function.pointer_bits / 8),
        };
        (offset - start >= size).then_some(0)
    }

    fn first_pointer(&mut self, object: ObjectId, offset: u64, pointee: u32) -> Option<Pointer> {
        let is_foreign = self.globals[object.index()]?.is_foreign;
        match self.datum_before(object, offset)?.filter(|datum| datum.0 == offset) {
            Some((_, Datum::Function(name))) if !is_foreign => {
                Some(Pointer::to(self.dims.function_target(&name.clone())))
            }
            Some((_, Datum::Function(_) | Datum::Pointer)) => {
                Some(Pointer { nullness: Nullness::Never, ..Pointer::unknown(pointee.into()) })
            }
            _ => (0..u64::from(self.function.pointer_bits / 8))
                .all(|at| self.first_byte(object, offset + at) == Some(0))
                .then(|| Pointer::null(Tag::NONE)),
        }
    }
}
