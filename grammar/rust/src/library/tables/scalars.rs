//! Integers, floats, characters and `bool`, and the traits that most types have.

use super::*;

pub(crate) const COMMON: &[Row] = &[
    ("clone to_owned", "() -> Self", Model::Clone, runs("Clone")),
    ("clone_from", "(&Self)", Mutates, runs("Clone Drop")),
    ("into", "() -> G", Convert, runs("From")),
    ("try_into", "() -> Result<Converted, _>", TryConvert, runs("TryFrom")),
];

/// For the types that can be compared.
pub(crate) const COMPARED: &[Row] = &[
    ("eq ne lt le gt ge", "(Other) -> bool", Pure, runs("PartialEq PartialOrd")),
    ("partial_cmp", "(Other) -> Option<Ordering>", Pure, runs("PartialOrd")),
];

pub(crate) const ORDERED: &[Row] = &[
    ("cmp", "(&Self) -> Ordering", Integer(I::Compare), runs("Ord")),
    ("min", "(Self) -> Self", Integer(I::Wrapping(Min)), runs("Ord Drop")),
    ("max", "(Self) -> Self", Integer(I::Wrapping(Max)), runs("Ord Drop")),
    ("clamp", "(Self, Self) -> Self", Integer(I::Clamp), checked(Assertion).and("Ord Drop")),
];

pub(crate) const DISPLAYED: &[Row] = &[
    ("to_string", "() -> String", Pure, runs("Display")),
];

pub(crate) const INTEGER: &[Row] = &[
    ("wrapping_add", "(Self) -> Self", Integer(I::Wrapping(Add)), NEVER),
    ("wrapping_sub", "(Self) -> Self", Integer(I::Wrapping(Sub)), NEVER),
    ("wrapping_mul", "(Self) -> Self", Integer(I::Wrapping(Mul)), NEVER),
    ("wrapping_div", "(Self) -> Self", Integer(I::Wrapping(Div)), checked(Division)),
    ("wrapping_rem", "(Self) -> Self", Integer(I::Wrapping(Rem)), checked(Division)),
    ("wrapping_shl", "(u32) -> Self", Integer(I::Wrapping(Shl)), NEVER),
    ("wrapping_shr", "(u32) -> Self", Integer(I::Wrapping(Shr)), NEVER),
    ("checked_add", "(Self) -> Option<Self>", Integer(I::Checked(Add)), NEVER),
    ("checked_sub", "(Self) -> Option<Self>", Integer(I::Checked(Sub)), NEVER),
    ("checked_mul", "(Self) -> Option<Self>", Integer(I::Checked(Mul)), NEVER),
    ("checked_div", "(Self) -> Option<Self>", Integer(I::Checked(Div)), NEVER),
    ("checked_rem", "(Self) -> Option<Self>", Integer(I::Checked(Rem)), NEVER),
    ("checked_shl", "(u32) -> Option<Self>", Integer(I::Checked(Shl)), NEVER),
    ("checked_shr", "(u32) -> Option<Self>", Integer(I::Checked(Shr)), NEVER),
    ("saturating_add", "(Self) -> Self", Integer(I::Saturating(Add)), NEVER),
    ("saturating_sub", "(Self) -> Self", Integer(I::Saturating(Sub)), NEVER),
    ("saturating_mul", "(Self) -> Self", Integer(I::Saturating(Mul)), NEVER),
    ("overflowing_add", "(Self) -> (Self, bool)", Integer(I::Overflowing(Add)), NEVER),
    ("overflowing_sub", "(Self) -> (Self, bool)", Integer(I::Overflowing(Sub)), NEVER),
    ("overflowing_mul", "(Self) -> (Self, bool)", Integer(I::Overflowing(Mul)), NEVER),
    ("count_ones count_zeros leading_ones trailing_ones", "() -> u32", Integer(I::CountBits), NEVER),
    ("leading_zeros trailing_zeros", "() -> u32", Integer(I::CountZeros), NEVER),
    ("abs_diff", "(Self) -> Unsigned", Integer(I::AbsDiff), NEVER),
    ("pow", "(u32) -> Self", Integer(I::Pow), checked(Overflow)),
    ("isqrt", "() -> Self", Integer(I::Root), checked(Assertion)),
    ("midpoint", "(Self) -> Self", Integer(I::Midpoint), NEVER),
    ("ilog2 ilog10", "() -> u32", Integer(I::Log), checked(Assertion)),
    ("ilog", "(Self) -> u32", Within(0, 127), possibly(Assertion)),
    ("div_euclid", "(Self) -> Self", Integer(I::DivEuclid), checked(Division)),
    ("rem_euclid", "(Self) -> Self", Integer(I::RemEuclid), checked(Division)),
    ("saturating_div wrapping_div_euclid", "(Self) -> Self", Integer(I::Divides), checked(Division)),
    ("wrapping_rem_euclid", "(Self) -> Self", Integer(I::Divides), checked(Division)),
    ("swap_bytes reverse_bits to_be to_le wrapping_neg", "() -> Self", Pure, NEVER),
    ("rotate_left rotate_right wrapping_pow saturating_pow unbounded_shl unbounded_shr", "(u32) -> Self", Pure, NEVER),
    ("checked_div_euclid checked_rem_euclid", "(Self) -> Option<Self>", Pure, NEVER),
    ("checked_pow", "(u32) -> Option<Self>", Pure, NEVER),
    ("checked_neg", "() -> Option<Self>", Pure, NEVER),
    ("checked_ilog2 checked_ilog10", "() -> Option<u32>", Pure, NEVER),
    ("overflowing_neg", "() -> (Self, bool)", Pure, NEVER),
    ("overflowing_shl overflowing_shr overflowing_pow", "(u32) -> (Self, bool)", Pure, NEVER),
    ("to_le_bytes to_be_bytes to_ne_bytes", "() -> Array<u8, Bytes>", Pure, NEVER),
];

pub(crate) const SIGNED: &[Row] = &[
    ("abs", "() -> Self", Integer(I::Abs), checked(Overflow)),
    ("unsigned_abs", "() -> Unsigned", Integer(I::UnsignedAbs), NEVER),
    ("cast_unsigned", "() -> Unsigned", Convert, NEVER),
    ("signum", "() -> Self", Integer(I::Signum), NEVER),
    ("is_positive", "() -> bool", Integer(I::HasSign(Comparison::Gt)), NEVER),
    ("is_negative", "() -> bool", Integer(I::HasSign(Comparison::Lt)), NEVER),
    ("wrapping_abs saturating_neg saturating_abs", "() -> Self", Pure, NEVER),
    ("checked_abs", "() -> Option<Self>", Pure, NEVER),
    ("wrapping_add_unsigned wrapping_sub_unsigned saturating_add_unsigned", "(Unsigned) -> Self", Pure, NEVER),
    ("saturating_sub_unsigned", "(Unsigned) -> Self", Pure, NEVER),
    ("checked_add_unsigned checked_sub_unsigned", "(Unsigned) -> Option<Self>", Pure, NEVER),
];

pub(crate) const UNSIGNED: &[Row] = &[
    ("div_ceil", "(Self) -> Self", Integer(I::DivCeil), checked(Division)),
    ("is_multiple_of", "(Self) -> bool", Integer(I::IsMultipleOf), NEVER),
    ("next_multiple_of", "(Self) -> Self", Integer(I::NextMultipleOf), checked(Division)),
    ("next_power_of_two", "() -> Self", Integer(I::NextPowerOfTwo), checked(Overflow)),
    ("is_power_of_two", "() -> bool", Integer(I::IsPowerOfTwo), NEVER),
    ("cast_signed", "() -> Signed", Convert, NEVER),
    ("wrapping_add_signed saturating_add_signed", "(Signed) -> Self", Pure, NEVER),
    ("checked_add_signed", "(Signed) -> Option<Self>", Pure, NEVER),
    ("checked_next_multiple_of", "(Self) -> Option<Self>", Pure, NEVER),
    ("checked_next_power_of_two", "() -> Option<Self>", Pure, NEVER),
];

pub(crate) const OF_INTEGER: &[Row] = &[
    ("from_le_bytes from_be_bytes from_ne_bytes", "(Array<u8, Bytes>) -> Self", Pure, NEVER),
    ("from_le from_be", "(Self) -> Self", Pure, NEVER),
    ("from_str_radix", "(&str, u32) -> Result<Self, ParseIntError>", Integer(I::Radix), checked(Assertion)),
    ("min_value", "() -> Self", Integer(I::Limit(Min)), NEVER),
    ("max_value", "() -> Self", Integer(I::Limit(Max)), NEVER),
];

/// For `u8` and `char`.
pub(crate) const ASCII: &[Row] = &[
    ("is_ascii", "() -> bool", Integer(I::InClass(&[(0, 127)])), NEVER),
    ("is_ascii_digit", "() -> bool", Integer(I::InClass(&[(b'0', b'9')])), NEVER),
    ("is_ascii_lowercase", "() -> bool", Integer(I::InClass(&[(b'a', b'z')])), NEVER),
    ("is_ascii_uppercase", "() -> bool", Integer(I::InClass(&[(b'A', b'Z')])), NEVER),
    ("is_ascii_graphic", "() -> bool", Integer(I::InClass(&[(b'!', b'~')])), NEVER),
    ("is_ascii_alphabetic", "() -> bool", Integer(I::InClass(&[(b'A', b'Z'), (b'a', b'z')])), NEVER),
    ("is_ascii_alphanumeric", "() -> bool", Integer(I::InClass(&[(b'0', b'9'), (b'A', b'Z'), (b'a', b'z')])), NEVER),
    ("is_ascii_hexdigit", "() -> bool", Integer(I::InClass(&[(b'0', b'9'), (b'A', b'F'), (b'a', b'f')])), NEVER),
    ("is_ascii_whitespace", "() -> bool", Integer(I::InClass(&[(9, 10), (12, 13), (b' ', b' ')])), NEVER),
    ("is_ascii_control", "() -> bool", Integer(I::InClass(&[(0, 31), (127, 127)])), NEVER),
    ("is_ascii_punctuation", "() -> bool", Integer(I::InClass(&[(33, 47), (58, 64), (91, 96), (123, 126)])), NEVER),
    ("to_ascii_lowercase to_ascii_uppercase", "() -> Self", Pure, NEVER),
    ("eq_ignore_ascii_case", "(&Self) -> bool", Pure, NEVER),
    ("make_ascii_lowercase make_ascii_uppercase", "()", Mutates, NEVER),
];

pub(crate) const CHAR: &[Row] = &[
    ("to_digit", "(u32) -> Option<u32>", Integer(I::Radix), checked(Assertion)),
    ("is_digit", "(u32) -> bool", Integer(I::Radix), checked(Assertion)),
    ("len_utf8", "() -> usize", Text(T::Width), NEVER),
    ("len_utf16", "() -> usize", Within(1, 2), NEVER),
    ("encode_utf8", "(&mut [u8]) -> &mut str", Text(T::Encode), checked(Index)),
    ("is_alphabetic is_alphanumeric is_numeric is_whitespace is_lowercase is_uppercase", "() -> bool", Pure, NEVER),
    ("is_control", "() -> bool", Pure, NEVER),
    ("to_lowercase to_uppercase escape_debug escape_default", "() -> Iter<char>", Adaptor(A::Stored), NEVER),
    ("escape_unicode", "() -> Iter<char>", Adaptor(A::Stored), NEVER),
];

pub(crate) const OF_CHAR: &[Row] = &[
    ("from_u32", "(u32) -> Option<char>", Pure, NEVER),
    ("from_u32_unchecked", "(u32) -> char", Pure, NEVER),
    ("from_digit", "(u32, u32) -> Option<char>", Integer(I::Radix), checked(Assertion)),
];

pub(crate) const BOOL: &[Row] = &[
    ("then", "(Fn() -> U) -> Option<U>", Optional(O::Then), runs("Fn")),
    ("then_some", "(U) -> Option<U>", Optional(O::ThenSome), runs("Drop")),
];

pub(crate) const FLOAT: &[Row] = &[
    ("abs signum floor ceil round round_ties_even trunc fract sqrt cbrt recip exp exp2", "() -> Self", Pure, NEVER),
    ("exp_m1 ln ln_1p log2 log10 sin cos tan asin acos atan sinh cosh tanh to_degrees", "() -> Self", Pure, NEVER),
    ("to_radians", "() -> Self", Pure, NEVER),
    ("min max powf log hypot atan2 copysign div_euclid rem_euclid", "(Self) -> Self", Pure, NEVER),
    ("is_nan is_finite is_infinite is_normal is_sign_positive is_sign_negative", "() -> bool", Pure, NEVER),
    ("powi", "(i32) -> Self", Pure, NEVER),
    ("mul_add", "(Self, Self) -> Self", Pure, NEVER),
    ("sin_cos", "() -> (Self, Self)", Pure, NEVER),
    ("clamp", "(Self, Self) -> Self", Pure, possibly(Assertion)),
    ("total_cmp", "(&Self) -> Ordering", Pure, NEVER),
    ("to_bits", "() -> Unsigned", Pure, NEVER),
    ("to_le_bytes to_be_bytes to_ne_bytes", "() -> Array<u8, Bytes>", Pure, NEVER),
];

pub(crate) const OF_FLOAT: &[Row] = &[
    ("from_bits", "(Unsigned) -> Self", Pure, NEVER),
    ("from_le_bytes from_be_bytes from_ne_bytes", "(Array<u8, Bytes>) -> Self", Pure, NEVER),
];

pub(crate) const NON_ZERO: &[Row] = &[
    ("get", "() -> T", Integer(I::NonZero), NEVER),
    ("leading_zeros trailing_zeros", "() -> u32", Within(0, 127), NEVER),
];

pub(crate) const OF_NON_ZERO: &[Row] = &[
    ("new", "(T) -> Option<Self>", Integer(I::IfNonZero), NEVER),
    ("new_unchecked", "(T) -> Self", Pure, NEVER),
];

pub(crate) const ORDERING: &[Row] = &[
    ("is_eq is_ne is_lt is_le is_gt is_ge", "() -> bool", Pure, NEVER),
    ("reverse", "() -> Self", Pure, NEVER),
    ("then", "(Self) -> Self", Pure, NEVER),
    ("then_with", "(Fn() -> Self) -> Self", Pure, runs("Fn")),
];

/// For every type, and for `From::from` and `Default::default`.
pub(crate) const OF_ANY: &[Row] = &[
    ("from", "(Source) -> Self", Convert, runs("From")),
    ("try_from", "(Source) -> Result<Self, _>", TryConvert, runs("TryFrom")),
    ("default", "() -> Self", Model::Default, runs("Default")),
];
