//! The functions that have a model. Any other may change whatever it can borrow.
//!
//! In a signature, `Self` is the receiver's type and `T` and `E` are that type's arguments. `U` is any one
//! type, `G` is the turbofish, and each `_` is some type that may also decide `T`. `Unsigned` and `Bytes`
//! are the unsigned twin and the size of an integer, `Item` is what the first argument yields, `Part` is what it
//! selects as an index, and `Target` is what it refers to. Where `Self` has no second argument, `E` is what `T` refers to.

use invar_ir::BinaryOp::*;
use invar_ir::CheckKind::{Assertion, Division, Index, Overflow};

use super::Adaptor as A;
use super::Consumer as C;
use super::IntegerModel as I;
use super::Model::{self, Adaptor, Consumer, Diverges, Integer, Mutates, Optional, Pure, Same, Sequence};
use super::OptionalModel as O;
use super::Row;
use super::SequenceModel as S;
use super::panics::{NEVER, checked, possibly, runs};

pub(super) const COMMON: &[Row] = &[
    ("clone", "() -> Self", Model::Clone, runs("Clone")),
    ("to_string", "() -> String", Pure, runs("Display")),
    ("eq ne lt le gt ge", "(_) -> bool", Pure, runs("PartialEq PartialOrd")),
    ("cmp partial_cmp", "(_) -> _", Pure, runs("Ord PartialOrd")),
];

pub(super) const ORDERED: &[Row] = &[
    ("min", "(Self) -> Self", Integer(I::Wrapping(Min)), NEVER),
    ("max", "(Self) -> Self", Integer(I::Wrapping(Max)), NEVER),
    ("clamp", "(Self, Self) -> Self", Integer(I::Clamp), checked(Assertion)),
    ("into", "() -> _", Integer(I::Convert), runs("From")),
    ("try_into", "() -> Result<_, _>", Integer(I::TryConvert), runs("TryFrom")),
];

pub(super) const INTEGER: &[Row] = &[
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
    ("abs", "() -> Self", Integer(I::Abs), checked(Overflow)),
    ("unsigned_abs", "() -> Unsigned", Integer(I::UnsignedAbs), NEVER),
    ("abs_diff", "(Self) -> Unsigned", Integer(I::AbsDiff), NEVER),
    ("signum", "() -> Self", Integer(I::Signum), NEVER),
    ("pow", "(u32) -> Self", Integer(I::Pow), checked(Overflow)),
    ("ilog2 ilog10", "() -> u32", Integer(I::Log), checked(Assertion)),
    ("div_ceil", "(Self) -> Self", Integer(I::DivCeil), checked(Division)),
    ("div_euclid", "(Self) -> Self", Integer(I::DivEuclid), checked(Division)),
    ("rem_euclid", "(Self) -> Self", Integer(I::RemEuclid), checked(Division)),
    ("is_multiple_of", "(Self) -> bool", Integer(I::IsMultipleOf), NEVER),
    ("next_multiple_of", "(Self) -> Self", Integer(I::NextMultipleOf), checked(Division)),
    ("next_power_of_two", "() -> Self", Integer(I::NextPowerOfTwo), checked(Overflow)),
    ("is_power_of_two", "() -> bool", Integer(I::IsPowerOfTwo), NEVER),
    (
        "swap_bytes reverse_bits to_be to_le wrapping_neg wrapping_abs saturating_neg saturating_abs",
        "() -> Self",
        Pure,
        NEVER,
    ),
    ("rotate_left rotate_right wrapping_pow saturating_pow", "(u32) -> Self", Pure, NEVER),
    ("wrapping_add_signed saturating_add_signed", "(_) -> Self", Pure, NEVER),
    ("checked_pow checked_add_signed checked_next_multiple_of", "(_) -> Option<Self>", Pure, NEVER),
    ("checked_neg checked_abs checked_next_power_of_two", "() -> Option<Self>", Pure, NEVER),
    ("to_le_bytes to_be_bytes to_ne_bytes", "() -> Array<u8, Bytes>", Pure, NEVER),
    ("is_positive is_negative", "() -> bool", Pure, NEVER),
];

pub(super) const ASCII: &[Row] = &[
    ("is_ascii", "() -> bool", Integer(I::InClass(&[(0, 127)])), NEVER),
    ("is_ascii_digit", "() -> bool", Integer(I::InClass(&[(b'0', b'9')])), NEVER),
    ("is_ascii_lowercase", "() -> bool", Integer(I::InClass(&[(b'a', b'z')])), NEVER),
    ("is_ascii_uppercase", "() -> bool", Integer(I::InClass(&[(b'A', b'Z')])), NEVER),
    ("is_ascii_graphic", "() -> bool", Integer(I::InClass(&[(b'!', b'~')])), NEVER),
    ("is_ascii_alphabetic", "() -> bool", Integer(I::InClass(&[(b'A', b'Z'), (b'a', b'z')])), NEVER),
    ("is_ascii_alphanumeric", "() -> bool", Integer(I::InClass(&[(b'0', b'9'), (b'A', b'Z'), (b'a', b'z')])), NEVER),
    ("is_ascii_hexdigit", "() -> bool", Integer(I::InClass(&[(b'0', b'9'), (b'A', b'F'), (b'a', b'f')])), NEVER),
    ("is_ascii_whitespace is_ascii_punctuation is_ascii_control", "() -> bool", Pure, NEVER),
    ("to_ascii_lowercase to_ascii_uppercase", "() -> Self", Pure, NEVER),
];

pub(super) const CHAR: &[Row] = &[
    ("to_digit", "(u32) -> Option<u32>", Integer(I::ToDigit), checked(Assertion)),
    ("len_utf8 len_utf16", "() -> usize", Integer(I::Utf8Length), NEVER),
    (
        "is_alphabetic is_alphanumeric is_numeric is_whitespace is_lowercase is_uppercase is_control",
        "() -> bool",
        Pure,
        NEVER,
    ),
];

pub(super) const BOOL: &[Row] = &[
    ("then", "(Fn() -> U) -> Option<U>", Optional(O::Then), runs("Fn")),
    ("then_some", "(U) -> Option<U>", Optional(O::ThenSome), runs("Drop")),
];

pub(super) const SLICE: &[Row] = &[
    ("len", "() -> usize", Sequence(S::Length), NEVER),
    ("is_empty", "() -> bool", Sequence(S::IsEmpty), NEVER),
    ("first last", "() -> Option<&T>", Sequence(S::End), NEVER),
    ("first_mut last_mut", "() -> Option<&mut T>", Sequence(S::End), NEVER),
    ("split_first split_last", "() -> Option<(&T, &[T])>", Sequence(S::SplitEnd), NEVER),
    ("split_first_mut split_last_mut", "() -> Option<(&mut T, &mut [T])>", Sequence(S::SplitEnd), NEVER),
    ("get", "(U) -> Option<&Part>", Sequence(S::Get), NEVER),
    ("get_mut", "(U) -> Option<&mut Part>", Sequence(S::Get), NEVER),
    ("get_unchecked", "(U) -> &Part", Sequence(S::GetUnchecked), checked(Index)),
    ("get_unchecked_mut", "(U) -> &mut Part", Sequence(S::GetUnchecked), checked(Index)),
    ("split_at", "(usize) -> (&[T], &[T])", Sequence(S::SplitAt), checked(Index)),
    ("split_at_mut", "(usize) -> (&mut [T], &mut [T])", Sequence(S::SplitAt), checked(Index)),
    ("split_at_checked", "(usize) -> Option<(&[T], &[T])>", Sequence(S::SplitAtChecked), NEVER),
    ("copy_from_slice", "(&[T])", Sequence(S::CopyFrom), checked(Index)),
    ("clone_from_slice", "(&[T])", Sequence(S::CopyFrom), checked(Index).and("Clone Drop")),
    ("swap", "(usize, usize)", Sequence(S::Swap), checked(Index)),
    ("rotate_left rotate_right", "(usize)", Sequence(S::Rotate), checked(Index)),
    ("copy_within", "(_, usize)", Sequence(S::CopyWithin), checked(Index)),
    ("starts_with ends_with", "(&[T]) -> bool", Sequence(S::HasAffix), runs("PartialEq")),
    ("strip_prefix strip_suffix", "(_) -> Option<&[T]>", Sequence(S::StripAffix), runs("PartialEq")),
    ("trim_ascii trim_ascii_start trim_ascii_end", "() -> &[T]", Sequence(S::Part), NEVER),
    ("binary_search", "(&T) -> Result<usize, usize>", Sequence(S::BinarySearch), runs("Ord")),
    ("binary_search_by", "(Fn(&T) -> _) -> Result<usize, usize>", Sequence(S::BinarySearch), runs("Fn")),
    (
        "binary_search_by_key",
        "(_, Fn(&T) -> _) -> Result<usize, usize>",
        Sequence(S::BinarySearch),
        runs("Fn Ord Drop"),
    ),
    ("partition_point", "(Fn(&T) -> bool) -> usize", Sequence(S::PartitionPoint), runs("Fn")),
    ("try_into", "() -> Result<_, _>", Sequence(S::TryIntoArray), runs("TryFrom")),
    ("as_slice", "() -> &[T]", Same, NEVER),
    ("as_mut_slice", "() -> &mut [T]", Same, NEVER),
    ("to_vec", "() -> Vec<T>", Same, runs("Clone")),
    ("into_vec", "() -> Vec<T>", Same, NEVER),
    ("iter", "() -> Iter<&T>", Adaptor(A::Elements), NEVER),
    ("iter_mut", "() -> Iter<&mut T>", Adaptor(A::Elements), NEVER),
    ("into_iter", "() -> Iter<Item>", Adaptor(A::Elements), NEVER),
    ("chunks rchunks", "(usize) -> Iter<&[T]>", Adaptor(A::Chunks), checked(Division)),
    ("chunks_mut rchunks_mut", "(usize) -> Iter<&mut [T]>", Adaptor(A::Chunks), checked(Division)),
    ("chunks_exact rchunks_exact", "(usize) -> Iter<&[T]>", Adaptor(A::ChunksExact), checked(Division)),
    ("chunks_exact_mut rchunks_exact_mut", "(usize) -> Iter<&mut [T]>", Adaptor(A::ChunksExact), checked(Division)),
    ("windows", "(usize) -> Iter<&[T]>", Adaptor(A::Windows), checked(Division)),
    ("split rsplit split_inclusive", "(Fn(&T) -> bool) -> Iter<&[T]>", Pure, runs("Fn")),
    ("contains", "(&T) -> bool", Pure, runs("PartialEq")),
    ("fill", "(T)", Pure, runs("Clone Drop")),
    ("sort sort_unstable", "()", Pure, runs("Ord PartialOrd")),
    ("reverse make_ascii_lowercase make_ascii_uppercase", "()", Pure, NEVER),
    ("sort_by sort_unstable_by", "(Fn(&T, &T) -> _)", Pure, possibly(Assertion).and("Fn")),
    (
        "sort_by_key sort_unstable_by_key sort_by_cached_key",
        "(Fn(&T) -> _)",
        Pure,
        possibly(Assertion).and("Fn Ord Drop"),
    ),
    ("is_ascii", "() -> bool", Pure, NEVER),
    ("is_sorted", "() -> bool", Pure, runs("Ord PartialOrd")),
    ("as_ptr as_mut_ptr as_ptr_range", "() -> _", Pure, NEVER),
    ("as_ref", "() -> _", Pure, runs("AsRef")),
    ("to_owned", "() -> _", Pure, runs("Clone")),
    ("concat", "() -> _", Pure, runs("Clone Borrow")),
    ("join", "(_) -> _", Pure, runs("Clone Borrow")),
    ("repeat", "(_) -> _", Pure, possibly(Overflow)),
    ("fill_with", "(_) -> _", Pure, runs("Fn Drop")),
    ("eq_ignore_ascii_case", "(_) -> _", Pure, NEVER),
];

pub(super) const VEC: &[Row] = &[
    ("push", "(T)", Sequence(S::Push), NEVER),
    ("pop", "() -> Option<T>", Sequence(S::Pop), NEVER),
    ("insert", "(usize, T)", Sequence(S::Insert), checked(Index)),
    ("remove swap_remove", "(usize) -> T", Sequence(S::Remove), checked(Index)),
    ("clear", "()", Sequence(S::Clear), runs("Drop")),
    ("resize", "(usize, T)", Sequence(S::Resize), checked(Overflow).and("Clone Drop")),
    ("resize_with", "(usize, _)", Sequence(S::Resize), checked(Overflow).and("Fn Drop")),
    ("truncate", "(usize)", Sequence(S::Truncate), runs("Drop")),
    ("split_off", "(usize) -> Self", Sequence(S::SplitOff), checked(Index)),
    ("extend_from_slice", "(&[T])", Sequence(S::Append), runs("Clone")),
    ("extend", "(_)", Sequence(S::Grow), possibly(Overflow).and("IntoIterator Iterator")),
    ("append", "(_)", Sequence(S::Grow), NEVER),
    ("extend_from_within", "(_)", Sequence(S::Grow), possibly(Index).and("Clone")),
    ("retain", "(Fn(&T) -> bool)", Sequence(S::Shrink), runs("Fn Drop")),
    ("dedup", "()", Sequence(S::Shrink), runs("PartialEq Drop")),
    ("drain", "(_) -> Iter<T>", Sequence(S::Shrink), possibly(Index).and("Drop")),
    ("capacity", "() -> usize", Pure, NEVER),
    ("reserve reserve_exact", "(usize)", Pure, possibly(Overflow)),
    ("shrink_to_fit", "()", Pure, NEVER),
    ("try_into", "() -> _", Mutates, runs("TryFrom")),
];

pub(super) const STR: &[Row] = &[
    ("len", "() -> usize", Sequence(S::Length), NEVER),
    ("is_empty", "() -> bool", Sequence(S::IsEmpty), NEVER),
    ("get", "(U) -> Option<&Part>", Sequence(S::Get), NEVER),
    ("split_at", "(usize) -> (&str, &str)", Sequence(S::SplitAt), checked(Index)),
    ("starts_with ends_with", "(_) -> bool", Sequence(S::HasAffix), runs("Fn")),
    ("strip_prefix strip_suffix", "(_) -> Option<&str>", Sequence(S::StripAffix), runs("Fn")),
    ("trim trim_start trim_end", "() -> &str", Sequence(S::Part), NEVER),
    ("trim_matches trim_start_matches trim_end_matches", "(_) -> &str", Sequence(S::Part), runs("Fn")),
    ("find rfind", "(_) -> Option<usize>", Sequence(S::Find), runs("Fn")),
    ("as_bytes", "() -> &[u8]", Same, NEVER),
    ("to_ascii_lowercase to_ascii_uppercase", "() -> String", Same, NEVER),
    ("bytes", "() -> Iter<u8>", Adaptor(A::Elements), NEVER),
    ("chars", "() -> Iter<char>", Adaptor(A::Characters), NEVER),
    ("char_indices", "() -> Iter<(usize, char)>", Adaptor(A::CharacterIndices), NEVER),
    ("lines split_whitespace split_ascii_whitespace", "() -> Iter<&str>", Pure, NEVER),
    ("split rsplit split_inclusive split_terminator", "(_) -> Iter<&str>", Pure, runs("Fn")),
    ("split_once rsplit_once", "(_) -> Option<(&str, &str)>", Pure, runs("Fn")),
    ("is_char_boundary", "(usize) -> bool", Sequence(S::IsBoundary), NEVER),
    ("contains", "(_) -> bool", Pure, runs("Fn")),
    ("eq_ignore_ascii_case", "(_) -> bool", Pure, NEVER),
    ("is_ascii", "() -> bool", Pure, NEVER),
    ("parse", "() -> Result<G, _>", Pure, runs("FromStr")),
    ("to_string to_lowercase to_uppercase", "() -> String", Pure, NEVER),
    ("to_owned as_ptr", "() -> _", Pure, NEVER),
    ("as_ref", "() -> _", Pure, runs("AsRef")),
    ("repeat", "(usize) -> String", Pure, possibly(Overflow)),
    ("replace", "(_, &str) -> String", Pure, runs("Fn")),
];

pub(super) const STRING: &[Row] = &[
    ("as_str", "() -> &str", Same, NEVER),
    ("into_bytes", "() -> Vec<u8>", Same, NEVER),
    ("push_str", "(&str)", Sequence(S::Append), NEVER),
    ("push", "(_)", Sequence(S::Grow), NEVER),
    ("extend", "(_)", Sequence(S::Grow), possibly(Overflow).and("IntoIterator Iterator")),
    ("clear", "()", Sequence(S::Clear), NEVER),
    ("pop", "() -> Option<char>", Sequence(S::Shrink), NEVER),
    ("truncate", "(usize)", Sequence(S::Shrink), possibly(Index)),
    ("capacity", "() -> usize", Pure, NEVER),
    ("reserve", "(usize)", Pure, possibly(Overflow)),
];

pub(super) const OPTIONAL: &[Row] = &[
    ("unwrap", "() -> T", Optional(O::Unwrap), checked(Assertion)),
    ("expect", "(&str) -> T", Optional(O::Unwrap), checked(Assertion)),
    ("unwrap_or", "(T) -> T", Optional(O::UnwrapOr), runs("Drop")),
    ("unwrap_or_default", "() -> T", Optional(O::UnwrapOrDefault), runs("Default Drop")),
    ("map_or", "(U, Fn(T) -> U) -> U", Optional(O::MapOr), runs("Fn Drop")),
];

pub(super) const OPTION: &[Row] = &[
    ("is_some", "() -> bool", Optional(O::IsSome(true)), NEVER),
    ("is_none", "() -> bool", Optional(O::IsSome(false)), NEVER),
    ("is_some_and", "(Fn(T) -> bool) -> bool", Optional(O::IsSomeAnd), runs("Fn")),
    ("unwrap_or_else", "(Fn() -> T) -> T", Optional(O::UnwrapOrElse), runs("Fn")),
    ("ok_or", "(_) -> Result<T, _>", Optional(O::KeepValue), runs("Drop")),
    ("ok_or_else", "(_) -> Result<T, _>", Optional(O::KeepValue), runs("Fn")),
    ("map", "(Fn(T) -> U) -> Option<U>", Optional(O::Map), runs("Fn")),
    ("and_then", "(Fn(T) -> Option<U>) -> Option<U>", Optional(O::AndThen), runs("Fn")),
    ("filter", "(Fn(&T) -> bool) -> Self", Optional(O::Filter), runs("Fn Drop")),
    ("take", "() -> Self", Optional(O::Take), NEVER),
    ("as_ref", "() -> Option<&T>", Same, NEVER),
    ("as_mut", "() -> Option<&mut T>", Mutates, NEVER),
    ("copied", "() -> Option<E>", Model::Clone, NEVER),
    ("cloned", "() -> Option<E>", Model::Clone, runs("Clone")),
    ("or", "(Self) -> Self", Pure, runs("Drop")),
    ("or_else", "(Fn() -> Self) -> Self", Pure, runs("Fn")),
    ("is_none_or", "(Fn(T) -> bool) -> bool", Pure, runs("Fn")),
];

pub(super) const RESULT: &[Row] = &[
    ("is_ok", "() -> bool", Optional(O::IsSome(true)), NEVER),
    ("is_err", "() -> bool", Optional(O::IsSome(false)), NEVER),
    ("is_ok_and", "(Fn(T) -> bool) -> bool", Optional(O::IsSomeAnd), runs("Fn Drop")),
    ("unwrap_or_else", "(Fn(E) -> T) -> T", Optional(O::UnwrapOrElse), runs("Fn")),
    ("ok", "() -> Option<T>", Optional(O::KeepValue), runs("Drop")),
    ("map_err", "(Fn(E) -> _) -> Result<T, _>", Optional(O::KeepValue), runs("Fn")),
    ("map", "(Fn(T) -> U) -> Result<U, E>", Optional(O::Map), runs("Fn")),
    ("and_then", "(Fn(T) -> Result<U, E>) -> Result<U, E>", Optional(O::AndThen), runs("Fn")),
];

pub(super) const RANGE: &[Row] = &[
    ("contains", "(&T) -> bool", Integer(I::Contains), runs("PartialOrd")),
    ("clone", "() -> Self", Model::Clone, runs("Clone")),
];

pub(super) const ITERATOR: &[Row] = &[
    ("into_iter fuse", "() -> Iter<T>", Adaptor(A::Same), NEVER),
    ("copied", "() -> Iter<E>", Adaptor(A::Same), NEVER),
    ("cloned", "() -> Iter<E>", Adaptor(A::Same), runs("Clone")),
    ("rev", "() -> Iter<T>", Adaptor(A::Rev), NEVER),
    ("step_by", "(usize) -> Iter<T>", Adaptor(A::StepBy), checked(Division).and("Drop")),
    ("enumerate", "() -> Iter<(usize, T)>", Adaptor(A::Enumerate), NEVER),
    ("zip", "(_) -> Iter<(T, Item)>", Adaptor(A::Zip), runs("IntoIterator Iterator")),
    ("take", "(usize) -> Iter<T>", Adaptor(A::Take), NEVER),
    ("skip", "(usize) -> Iter<T>", Adaptor(A::Skip), runs("Drop")),
    ("map", "(Fn(T) -> U) -> Iter<U>", Adaptor(A::Map), runs("Fn")),
    ("filter take_while skip_while", "(Fn(&T) -> bool) -> Iter<T>", Adaptor(A::Filter), runs("Fn Drop")),
    ("filter_map map_while", "(Fn(T) -> Option<U>) -> Iter<U>", Adaptor(A::FilterMap), runs("Fn")),
    ("flat_map", "(Fn(T) -> _) -> Iter<_>", Adaptor(A::FlatMap), runs("Fn IntoIterator Iterator")),
    ("chain", "(_) -> Iter<T>", Mutates, runs("IntoIterator Iterator")),
    ("peekable", "() -> Iter<T>", Mutates, NEVER),
    ("cycle", "() -> Iter<T>", Mutates, runs("Clone")),
    ("all any", "(Fn(T) -> bool) -> bool", Consumer(C::Visit), runs("Fn")),
    ("for_each try_for_each", "(Fn(T) -> _) -> _", Consumer(C::Visit), runs("Fn")),
    ("find_map", "(Fn(T) -> Option<U>) -> Option<U>", Consumer(C::Visit), runs("Fn")),
    ("sum product", "() -> G", Consumer(C::Visit), possibly(Overflow).and("Sum Product")),
    ("fold", "(U, Fn(U, T) -> U) -> U", Consumer(C::Fold), runs("Fn")),
    ("try_fold", "(U, Fn(U, T) -> _) -> _", Consumer(C::Fold), runs("Fn")),
    ("next next_back", "() -> Option<T>", Consumer(C::Pick), NEVER),
    ("last", "() -> Option<T>", Consumer(C::Pick), runs("Drop")),
    ("min max", "() -> Option<T>", Consumer(C::Pick), runs("Ord Drop")),
    ("nth", "(usize) -> Option<T>", Consumer(C::Pick), runs("Drop")),
    ("find rfind", "(Fn(&T) -> bool) -> Option<T>", Consumer(C::Pick), runs("Fn Drop")),
    ("min_by_key max_by_key", "(Fn(&T) -> _) -> Option<T>", Consumer(C::Pick), runs("Fn Ord Drop")),
    ("position rposition", "(Fn(T) -> bool) -> Option<usize>", Consumer(C::Position), runs("Fn")),
    ("count", "() -> usize", Consumer(C::Count), runs("Drop")),
    ("collect", "() -> G", Consumer(C::Collect), possibly(Overflow).and("FromIterator")),
];

pub(super) const OF_INTEGER: &[Row] = &[
    ("from", "(_) -> Self", Integer(I::Convert), runs("From")),
    ("try_from", "(_) -> Result<Self, _>", Integer(I::TryConvert), runs("TryFrom")),
    ("min", "(Self, Self) -> Self", Integer(I::Wrapping(Min)), NEVER),
    ("max", "(Self, Self) -> Self", Integer(I::Wrapping(Max)), NEVER),
    ("from_le_bytes from_be_bytes from_ne_bytes", "(Array<u8, Bytes>) -> Self", Pure, NEVER),
    ("from_le from_be", "(Self) -> Self", Pure, NEVER),
    ("from_str_radix", "(&str, u32) -> Result<Self, _>", Pure, possibly(Assertion)),
];

pub(super) const OF_COLLECTION: &[Row] = &[
    ("new default", "() -> Self", Sequence(S::Empty), NEVER),
    ("with_capacity", "(usize) -> Self", Sequence(S::Empty), possibly(Overflow)),
    ("from", "(_) -> Self", Pure, runs("From")),
    ("from_iter", "(_) -> Self", Pure, possibly(Overflow).and("IntoIterator Iterator")),
];

pub(super) const FREE: &[Row] = &[
    ("cmp::min", "(U, U) -> U", Integer(I::Wrapping(Min)), runs("Ord Drop")),
    ("cmp::max", "(U, U) -> U", Integer(I::Wrapping(Max)), runs("Ord Drop")),
    ("mem::take", "(U) -> Target", Same, runs("Default")),
    ("mem::replace", "(U, Target) -> Target", Same, NEVER),
    ("mem::size_of mem::align_of", "() -> usize", Pure, NEVER),
    ("process::exit", "(i32) -> !", Diverges, NEVER),
    ("process::abort", "() -> !", Diverges, NEVER),
    ("hint::unreachable_unchecked", "() -> !", Diverges, possibly(Assertion)),
];
