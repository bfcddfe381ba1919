//! Flags, as bits that are set or clear.

use invar_domains::{Interval, Number};
use invar_ir::IntType;

/// Masks within the width of a type.
#[derive(Clone, Copy, Debug)]
pub(super) struct Flags {
    set: u64,
    clear: u64,
    ty: IntType,
}

impl Flags {
    /// `None` unless some known bit says more than that the number is small.
    pub(super) fn of(number: &Number, ty: IntType) -> Option<Self> {
        let all = u64::MAX.checked_shr(64u32.checked_sub(ty.bits.into())?)?;
        let (zeros, ones) = number.known_bits();
        let flags = Self { set: ones & all, clear: zeros & all, ty };
        let is_low_mask = |mask: u64| mask & mask.wrapping_add(1) == 0;
        let is_only_small = is_low_mask(all & !flags.clear) && flags.set == 0
            || ty.signed && flags.clear == 0 && is_low_mask(all & !flags.set);
        (!is_only_small).then_some(flags)
    }

    fn possible(self) -> u64 {
        u64::MAX >> (64 - self.ty.bits) & !self.clear
    }

    fn sign(self) -> u64 {
        u64::from(self.ty.signed) << (self.ty.bits - 1)
    }

    /// Whether a known bit stands between two that are not known, which neither a range nor a stride can say.
    pub(super) fn has_gap(self) -> bool {
        let unknown = self.possible() & !self.set;
        let run = unknown.checked_shr(unknown.trailing_zeros()).unwrap_or(0);
        run & run.wrapping_add(1) != 0
    }

    /// The least and the greatest number with these bits.
    pub(super) fn range(self) -> Interval {
        let value = |bits: u64| i128::from(bits & !self.sign()) - i128::from(bits & self.sign());
        let open_sign = self.sign() & self.possible() & !self.set;
        Interval::new(value(self.set | open_sign), value(self.possible() & !open_sign))
    }

    /// `bit 0x1 set`, and the shorter of `bits 0x6 clear` and `only bits 0x71`.
    pub(super) fn phrases(self) -> Vec<String> {
        let bits = |mask: u64| format!("bit{} {mask:#X}", if mask.is_power_of_two() { "" } else { "s" });
        let possible = self.possible();
        let rest = match self.clear {
            0 => None,
            clear if possible & self.sign() != 0 || clear.count_ones() < possible.count_ones() => {
                Some(format!("{} clear", bits(clear)))
            }
            _ => Some(format!("only {}", bits(possible))),
        };
        (self.set != 0).then(|| format!("{} set", bits(self.set))).into_iter().chain(rest).collect()
    }
}
