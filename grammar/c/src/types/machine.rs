//! What the target and the compiler's flags decide.

use invar_c_preprocessor::{Options, Standard, Target};

use super::{Integer, Layout, Precision, Rank};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Machine {
    pub target: Target,
    pub standard: Standard,
    pub has_short_enums: bool,
    /// Signed arithmetic wraps.
    pub wraps: bool,
    /// Other files may see the static names.
    pub is_included: bool,
    has_signed_char: bool,
}

impl Machine {
    pub(crate) fn new(options: &Options) -> Self {
        Self {
            target: options.target,
            standard: options.standard,
            has_short_enums: options.short_enums,
            wraps: options.wrapv,
            is_included: options.is_included,
            has_signed_char: options.has_signed_char(),
        }
    }

    pub(crate) fn integer(&self, rank: Rank, signed: bool) -> Integer {
        let bits = match rank {
            Rank::Bool => return Integer::BOOL,
            Rank::PlainChar | Rank::Char => 8,
            Rank::Short => 16,
            Rank::Int => self.target.int_bits(),
            Rank::Long => self.target.long_bits(),
            Rank::LongLong => 64,
            Rank::Int128 => 128,
        };
        Integer { rank, bits, signed }
    }

    /// The first of the usual types with that width.
    pub(crate) fn integer_of_width(&self, bits: u8, signed: bool) -> Integer {
        let ranks = [Rank::Int, Rank::Char, Rank::Short, Rank::Long, Rank::LongLong];
        let rank = ranks.into_iter().find(|&rank| self.integer(rank, signed).bits == bits);
        self.integer(rank.unwrap_or(Rank::Int128), signed)
    }

    pub(crate) fn int(&self) -> Integer {
        self.integer(Rank::Int, true)
    }

    pub(crate) fn char(&self) -> Integer {
        self.integer(Rank::PlainChar, self.has_signed_char)
    }

    pub(crate) fn wchar(&self) -> Integer {
        self.integer_of_width(self.target.wchar_bits(), self.target.has_signed_wchar())
    }

    /// `size_t`
    pub(crate) fn size(&self) -> Integer {
        self.integer_of_width(self.target.pointer_bits(), false)
    }

    /// `ptrdiff_t`
    pub(crate) fn difference(&self) -> Integer {
        self.integer_of_width(self.target.pointer_bits(), true)
    }

    pub(crate) fn float_bytes(&self, precision: Precision) -> u8 {
        match (precision, self.target) {
            (Precision::Single, _) | (_, Target::Avr) => 4,
            (Precision::Extended, Target::X86) => 12,
            (Precision::Extended, Target::Lp64) => 16,
            _ => 8,
        }
    }

    /// Whether the target's compilers agree on the size.
    pub(crate) fn float_layout(&self, precision: Precision) -> Option<Layout> {
        let is_disputed = precision == Precision::Extended && matches!(self.target, Target::Llp64 | Target::Avr);
        (!is_disputed).then(|| self.scalar_layout(self.float_bytes(precision).into()))
    }

    /// The x87 computes with more precision than its types have, and an AVR's `double` has less than ours.
    pub(crate) fn has_exact_floats(&self) -> bool {
        !matches!(self.target, Target::X86 | Target::Avr)
    }

    /// The strictest alignment of any scalar.
    pub(crate) fn max_align(&self) -> u64 {
        match self.target {
            Target::Lp64 | Target::Llp64 | Target::X86 => 16,
            Target::Arm32 => 8,
            Target::Int16 => 2,
            Target::Avr => 1,
        }
    }

    pub(crate) fn scalar_layout(&self, size: u64) -> Layout {
        let limit = if self.target == Target::X86 && size < 16 { 4 } else { self.max_align() };
        Layout { size, align: size.min(limit) }
    }

    pub(crate) fn pointer_bytes(&self) -> u64 {
        u64::from(self.target.pointer_bits() / 8)
    }

    pub(crate) fn is_windows(&self) -> bool {
        self.target == Target::Llp64
    }
}
