//! The first contents of an object with static storage.

use invar_ir::Datum;

use super::Typer;
use crate::typed::*;
use crate::types::{Kind, Precision};

/// Gathers data by ascending offset, joining neighbouring bytes.
#[derive(Default)]
struct Image {
    data: Vec<(u64, Datum)>,
    start: u64,
    bytes: Vec<u8>,
}

/// A shorter run of zeros does not end a datum.
const MAX_GAP: u64 = 64;

impl Image {
    /// Bit-fields share bytes, so the bytes are combined with those that are there.
    fn write(&mut self, offset: u64, bytes: &[u8]) {
        if self.bytes.is_empty() || offset > self.start + self.bytes.len() as u64 + MAX_GAP {
            self.flush();
            self.start = offset;
        }
        let at = (offset - self.start) as usize;
        self.bytes.resize(self.bytes.len().max(at + bytes.len()), 0);
        self.bytes[at..].iter_mut().zip(bytes).for_each(|(old, new)| *old |= new);
    }

    fn flush(&mut self) {
        if !self.bytes.is_empty() {
            self.data.push((self.start, Datum::Bytes(std::mem::take(&mut self.bytes).into())));
        }
    }

    fn push(&mut self, offset: u64, datum: Datum) {
        self.flush();
        self.data.push((offset, datum));
    }
}

impl Typer<'_> {
    pub(super) fn contents(&mut self, initializer: &Initializer) -> Option<Vec<(u64, Datum)>> {
        initializer.terms().for_each(|term| self.expose_within(term));
        if initializer.is_lost {
            return None;
        }
        let mut image = Image::default();
        for &Part { offset, bytes, bits, value } in &initializer.parts {
            let term = &self.tables[value];
            match (&term.kind, &term.ty.kind, bits) {
                (&TermKind::Integer(value), _, Some(bits)) => {
                    let word = (value & ((1 << bits.width) - 1)) << bits.lowest_bit(self.target_info);
                    image.write(offset, &self.target_info.bytes_of(word, bytes)?);
                }
                (_, _, Some(_)) => return None,
                (&TermKind::Integer(value), ..) => image.write(offset, &self.target_info.bytes_of(value, bytes)?),
                (&TermKind::Float(value), Kind::Float(Precision::Single), _) => {
                    image.write(offset, &self.target_info.bytes_of((value as f32).to_bits().into(), 4)?);
                }
                (TermKind::Float(value), Kind::Float(Precision::Double), _) => {
                    image.write(offset, &self.target_info.bytes_of(value.to_bits().into(), 8)?);
                }
                (TermKind::Text(Some(text)), ..) => image.write(offset, &text[..text.len().min(bytes as usize)]),
                _ => image.push(offset, self.address_datum(value).unwrap_or(Datum::Unknown { bytes })),
            }
        }
        image.flush();
        Some(image.data)
    }

    fn address_datum(&self, id: TermId) -> Option<Datum> {
        let term = Some(&self.tables[id]).filter(|term| term.ty.is_pointer())?;
        let mut place = match term.kind {
            TermKind::Convert { operand, .. } => return self.address_datum(operand),
            TermKind::Address(place) => place,
            _ => return None,
        };
        loop {
            place = match &self.tables[place].kind {
                TermKind::Entity(entity) if entity.is_weak => return None,
                TermKind::Entity(entity) if entity.ty.signature().is_some() && !entity.is_alias => {
                    return Some(Datum::Function(entity.symbol.clone()));
                }
                TermKind::Entity(_) | TermKind::Text(_) | TermKind::CompoundLiteral(..) => return Some(Datum::Pointer),
                TermKind::Member { base, .. } | TermKind::Subscript { base, .. } => *base,
                _ => return None,
            }
        }
    }

    fn expose_within(&mut self, root: TermId) {
        let mut waiting: smallvec::SmallVec<[TermId; 8]> = smallvec::smallvec![root];
        while let Some(id) = waiting.pop() {
            match &self.tables[id].kind {
                TermKind::Entity(entity) => self.findings.exposed.push(entity.symbol.clone()),
                TermKind::Block { .. } | TermKind::Foreign { .. } => self.mention(self.origin(id).tokens),
                kind => waiting.extend(kind.operands(id)),
            }
        }
    }
}
