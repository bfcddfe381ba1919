//! Structures and unions, laid out as GCC does, or as Microsoft's compiler does on Windows.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use invar_c_preprocessor::{BitFields, Word};
use xxhash_rust::xxh3::Xxh3Default;

use super::{Alignment, Kind, Layout, Length, TargetInfo, Type};

/// A tag is looked up when its members are needed, so types hold no cycles.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum RecordName {
    FileScope(Word),
    /// An index among the tags that the current function declares.
    Local(u32),
    Anonymous(Arc<Record>),
}

#[derive(Debug)]
pub(crate) struct Record {
    pub is_union: bool,
    /// Without unnamed bit-fields.
    pub fields: Vec<Field>,
    pub layout: Option<Layout>,
    /// Some member was not understood, and is not among the fields.
    pub is_partial: bool,
    fingerprint: u128,
}

#[derive(Clone, Debug, Hash)]
pub(crate) struct Field {
    /// `None` for an anonymous structure or union.
    pub name: Option<Word>,
    pub ty: Type,
    pub offset: Option<u64>,
    pub bits: Option<BitField>,
    /// An array that may be allocated longer than it is declared.
    pub is_flexible: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct BitField {
    /// How many bits of the byte at the field's offset come before it, in the order in which they are allotted.
    pub shift: u8,
    pub width: u8,
}

impl BitField {
    pub(crate) fn bytes(self) -> u64 {
        (u64::from(self.shift) + u64::from(self.width)).div_ceil(8)
    }

    /// The place of its lowest bit in the number that its bytes make.
    pub(crate) fn lowest_bit(self, target_info: &TargetInfo) -> u8 {
        if target_info.abi.is_big_endian { 8 * self.bytes() as u8 - self.shift - self.width } else { self.shift }
    }
}

/// A member as it is declared.
pub(crate) struct Member {
    pub name: Option<Word>,
    pub ty: Type,
    pub layout: Option<Layout>,
    pub width: Option<u8>,
    pub is_packed: bool,
    pub alignment: Alignment,
}

/// What attributes and pragmas say of a whole record.
#[derive(Clone, Copy, Default)]
pub(crate) struct Packing {
    pub is_packed: bool,
    pub max_align: Option<u64>,
    pub alignment: Alignment,
    pub is_unknown: bool,
}

impl Packing {
    /// With what the target and the compiler's flags say of a record with these members.
    fn under_flags(&self, members: &[Option<Member>], TargetInfo { abi, .. }: &TargetInfo) -> Self {
        let has = |property: fn(&Member) -> bool| members.iter().flatten().any(property);
        let has_bit_fields = has(|member| member.width.is_some());
        // GCC takes a plain `-fpack-struct` as the attribute on each record, and Clang takes it as the pragma.
        let is_disputed = abi.pack.is_some()
            && (has_bit_fields
                || has(|member| member.alignment != Alignment::Natural)
                || (abi.pack == Some(1) && self.max_align > Some(1)));
        let is_unknown = !abi.knows_record_layouts || (has_bit_fields && abi.bit_fields.is_none()) || is_disputed;
        Self {
            max_align: self.max_align.or(abi.pack.map(u64::from)),
            is_unknown: self.is_unknown || is_unknown,
            ..*self
        }
    }
}

impl Record {
    /// `identity` tells apart definitions that look the same. A member that was not understood is `None`.
    pub(crate) fn new(
        is_union: bool,
        members: Vec<Option<Member>>,
        packing: &Packing,
        target_info: &TargetInfo,
        identity: (u64, u32),
    ) -> Self {
        let packing = &packing.under_flags(&members, target_info);
        let mut placer = Placer {
            packing,
            target_info,
            is_union,
            next: 0,
            end: 0,
            align: 1,
            unit: None,
            is_lost: packing.is_unknown,
        };
        let (count, is_partial) = (members.len(), members.iter().any(Option::is_none));
        let mut fields = Vec::with_capacity(count);
        for (index, member) in members.into_iter().enumerate() {
            let position = member.as_ref().and_then(|member| placer.place(member));
            placer.is_lost |= position.is_none() || member.as_ref().is_none_or(|member| member.layout.is_none());
            let Some(Member { name, ty, width, .. }) = member else { continue };
            let is_flexible = match ty.kind {
                Kind::Array(_, Length::Open | Length::Fixed(0)) => true,
                Kind::Array(_, Length::Fixed(1)) => is_union || index + 1 == count,
                _ => false,
            };
            if name.is_some() || width.is_none() {
                let bits = width.map(|width| BitField { shift: position.map_or(0, |bit| bit % 8) as u8, width });
                fields.push(Field { name, ty, offset: position.map(|bit| (bit / 8) as u64), bits, is_flexible });
            }
        }
        let layout = placer.finish();
        let mut hasher = Xxh3Default::new();
        (is_union, &fields, layout, is_partial, identity).hash(&mut hasher);
        Self { is_union, fields, layout, is_partial, fingerprint: hasher.digest128() }
    }
}

impl PartialEq for Record {
    fn eq(&self, other: &Self) -> bool {
        self.fingerprint == other.fingerprint
    }
}

impl Eq for Record {}

impl Hash for Record {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.fingerprint.hash(hasher);
    }
}

/// Positions count bits.
struct Placer<'a> {
    packing: &'a Packing,
    target_info: &'a TargetInfo,
    is_union: bool,
    next: u128,
    end: u128,
    align: u64,
    /// On Windows: the size and the end of the unit that bit-fields are filling.
    unit: Option<(u64, u128)>,
    /// Something of unknown size came before.
    is_lost: bool,
}

impl Placer<'_> {
    fn place(&mut self, member: &Member) -> Option<u128> {
        if self.is_union {
            (self.next, self.unit) = (0, None);
        }
        let is_at_start = self.next == 0 && !self.packing.is_unknown && (self.is_union || !self.is_lost);
        let (Some(layout), false) = (member.layout, member.alignment == Alignment::Unknown) else {
            self.is_lost = true;
            return is_at_start.then_some(0);
        };
        let align = self.alignment(member, layout);
        // Microsoft's compiler keeps an alignment that the member's type asks for, however it is packed.
        let may_insist = member.ty.innermost().is_record() || member.ty.innermost().alignment != Alignment::Natural;
        self.is_lost |= self.target_info.has_microsoft_layout() && may_insist && align < layout.align;
        let position = match member.width {
            Some(width) if self.target_info.has_microsoft_layout() => {
                self.place_windows_bits(width.into(), layout, align)
            }
            Some(width) => self.place_bits(member, width.into(), layout, align),
            None => self.place_whole(layout.size, align),
        };
        self.end = self.end.max(self.next);
        (is_at_start || !self.is_lost).then_some(position).filter(|&bit| bit < 1 << 66)
    }

    fn alignment(&self, member: &Member, layout: Layout) -> u64 {
        let natural = if self.packing.is_packed || member.is_packed { 1 } else { layout.align };
        let asked = if let Alignment::Bytes(bytes) = member.alignment { u64::from(bytes) } else { 1 };
        let limit = self.packing.max_align.unwrap_or(u64::MAX);
        if self.target_info.abi.is_microsoft { natural.min(limit).max(asked) } else { natural.max(asked).min(limit) }
    }

    fn place_whole(&mut self, size: u64, align: u64) -> u128 {
        let start = self.unit.take().map_or(self.next, |unit| unit.1).next_multiple_of(bits(align));
        self.next = start + bits(size);
        self.align = self.align.max(align);
        start
    }

    fn place_bits(&mut self, member: &Member, width: u128, layout: Layout, align: u64) -> u128 {
        let is_packed = self.packing.is_packed || member.is_packed || self.packing.max_align.is_some();
        let straddles = self.next % bits(layout.align) + width > bits(layout.size);
        if width == 0 || (straddles && !is_packed) {
            self.next = self.next.next_multiple_of(bits(layout.align));
        }
        let is_disputed = straddles && self.target_info.abi.bit_fields == Some(BitFields::Unaligned);
        if is_disputed || member.alignment != Alignment::Natural || member.ty.alignment != Alignment::Natural {
            self.is_lost = true;
        }
        let is_arm = self.target_info.abi.bit_fields == Some(BitFields::Arm);
        if member.name.is_some() || is_arm {
            // Under `#pragma pack`, the `packed` attribute does not lower a bit-field's claim on the record.
            let limited = self.packing.max_align.map_or(align, |limit| layout.align.min(limit));
            self.align = self.align.max(if width == 0 { layout.align } else { limited });
        }
        self.next += width;
        self.next - width
    }

    fn place_windows_bits(&mut self, width: u128, layout: Layout, align: u64) -> u128 {
        // The compilers for Windows disagree on these.
        self.is_lost |=
            self.is_union || self.packing.is_packed || (align < layout.align && !self.target_info.abi.is_microsoft);
        if width == 0 {
            return if self.unit.is_some() { self.place_whole(0, align) } else { self.next };
        }
        if !self.unit.is_some_and(|(size, end)| size == layout.size && self.next + width <= end) {
            let start = self.place_whole(layout.size, align);
            self.end = self.end.max(self.next);
            self.unit = Some((layout.size, self.next));
            self.next = start;
        }
        self.next += width;
        self.next - width
    }

    fn finish(self) -> Option<Layout> {
        let align = match self.packing.alignment {
            Alignment::Natural => self.align,
            Alignment::Bytes(bytes) => self.align.max(bytes.into()),
            Alignment::Unknown => return None,
        };
        let size = i64::try_from(self.end.next_multiple_of(bits(align)) / 8).ok()?;
        let is_disputed = size == 0 && self.target_info.has_microsoft_layout();
        (!self.is_lost && !is_disputed).then_some(Layout { size: size as u64, align })
    }
}

fn bits(bytes: u64) -> u128 {
    u128::from(bytes) * 8
}
