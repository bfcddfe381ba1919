//! The functions that have a model. Any other may change whatever it can borrow.
//!
//! In a signature, `Self` is the receiver's type and `T` and `E` are that type's arguments. `U` is any one
//! type, `G` is the turbofish, and each `_` is some type that may also decide `T`. `Unsigned` and `Bytes`
//! are the unsigned twin and the size of an integer, `Item` is what the first argument yields, `Part` is what it
//! selects as an index, and `Target` is what it refers to. Where `Self` has no second argument, `E` is what `T` refers to.

use invar_ir::BinaryOp::*;

use super::Adaptor as A;
use super::Consumer as C;
use super::IntegerModel as I;
use super::Model::{self, Adaptor, Consumer, Diverges, Integer, Mutates, Optional, Pure, Same, Sequence};
use super::OptionalModel as O;
use super::Row;
use super::SequenceModel as S;

pub(super) const COMMON: &[Row] = &[
    ("clone", "() -> Self", Model::Clone),
    ("to_string", "() -> String", Pure),
    ("eq ne lt le gt ge", "(_) -> bool", Pure),
    ("cmp partial_cmp", "(_) -> _", Pure),
];

pub(super) const ORDERED: &[Row] = &[
    ("min", "(Self) -> Self", Integer(I::Wrapping(Min))),
    ("max", "(Self) -> Self", Integer(I::Wrapping(Max))),
    ("clamp", "(Self, Self) -> Self", Integer(I::Clamp)),
    ("into", "() -> _", Integer(I::Convert)),
    ("try_into", "() -> Result<_, _>", Integer(I::TryConvert)),
];

pub(super) const INTEGER: &[Row] = &[
    ("wrapping_add", "(Self) -> Self", Integer(I::Wrapping(Add))),
    ("wrapping_sub", "(Self) -> Self", Integer(I::Wrapping(Sub))),
    ("wrapping_mul", "(Self) -> Self", Integer(I::Wrapping(Mul))),
    ("wrapping_div", "(Self) -> Self", Integer(I::Wrapping(Div))),
    ("wrapping_rem", "(Self) -> Self", Integer(I::Wrapping(Rem))),
    ("wrapping_shl", "(u32) -> Self", Integer(I::Wrapping(Shl))),
    ("wrapping_shr", "(u32) -> Self", Integer(I::Wrapping(Shr))),
    ("checked_add", "(Self) -> Option<Self>", Integer(I::Checked(Add))),
    ("checked_sub", "(Self) -> Option<Self>", Integer(I::Checked(Sub))),
    ("checked_mul", "(Self) -> Option<Self>", Integer(I::Checked(Mul))),
    ("checked_div", "(Self) -> Option<Self>", Integer(I::Checked(Div))),
    ("checked_rem", "(Self) -> Option<Self>", Integer(I::Checked(Rem))),
    ("checked_shl", "(u32) -> Option<Self>", Integer(I::Checked(Shl))),
    ("checked_shr", "(u32) -> Option<Self>", Integer(I::Checked(Shr))),
    ("saturating_add", "(Self) -> Self", Integer(I::Saturating(Add))),
    ("saturating_sub", "(Self) -> Self", Integer(I::Saturating(Sub))),
    ("saturating_mul", "(Self) -> Self", Integer(I::Saturating(Mul))),
    ("overflowing_add", "(Self) -> (Self, bool)", Integer(I::Overflowing(Add))),
    ("overflowing_sub", "(Self) -> (Self, bool)", Integer(I::Overflowing(Sub))),
    ("overflowing_mul", "(Self) -> (Self, bool)", Integer(I::Overflowing(Mul))),
    ("count_ones count_zeros leading_ones trailing_ones", "() -> u32", Integer(I::CountBits)),
    ("leading_zeros trailing_zeros", "() -> u32", Integer(I::CountZeros)),
    ("abs", "() -> Self", Integer(I::Abs)),
    ("unsigned_abs", "() -> Unsigned", Integer(I::UnsignedAbs)),
    ("abs_diff", "(Self) -> Unsigned", Integer(I::AbsDiff)),
    ("signum", "() -> Self", Integer(I::Signum)),
    ("pow", "(u32) -> Self", Integer(I::Pow)),
    ("ilog2 ilog10", "() -> u32", Integer(I::Log)),
    ("div_ceil", "(Self) -> Self", Integer(I::DivCeil)),
    ("div_euclid", "(Self) -> Self", Integer(I::DivEuclid)),
    ("rem_euclid", "(Self) -> Self", Integer(I::RemEuclid)),
    ("is_multiple_of", "(Self) -> bool", Integer(I::IsMultipleOf)),
    ("next_multiple_of", "(Self) -> Self", Integer(I::NextMultipleOf)),
    ("next_power_of_two", "() -> Self", Integer(I::NextPowerOfTwo)),
    ("is_power_of_two", "() -> bool", Integer(I::IsPowerOfTwo)),
    ("swap_bytes reverse_bits to_be to_le wrapping_neg wrapping_abs saturating_neg saturating_abs", "() -> Self", Pure),
    ("rotate_left rotate_right wrapping_pow saturating_pow", "(u32) -> Self", Pure),
    ("wrapping_add_signed saturating_add_signed", "(_) -> Self", Pure),
    ("checked_pow checked_add_signed checked_next_multiple_of", "(_) -> Option<Self>", Pure),
    ("checked_neg checked_abs checked_next_power_of_two", "() -> Option<Self>", Pure),
    ("to_le_bytes to_be_bytes to_ne_bytes", "() -> Array<u8, Bytes>", Pure),
    ("is_positive is_negative", "() -> bool", Pure),
];

pub(super) const ASCII: &[Row] = &[
    ("is_ascii", "() -> bool", Integer(I::InClass(&[(0, 127)]))),
    ("is_ascii_digit", "() -> bool", Integer(I::InClass(&[(b'0', b'9')]))),
    ("is_ascii_lowercase", "() -> bool", Integer(I::InClass(&[(b'a', b'z')]))),
    ("is_ascii_uppercase", "() -> bool", Integer(I::InClass(&[(b'A', b'Z')]))),
    ("is_ascii_graphic", "() -> bool", Integer(I::InClass(&[(b'!', b'~')]))),
    ("is_ascii_alphabetic", "() -> bool", Integer(I::InClass(&[(b'A', b'Z'), (b'a', b'z')]))),
    ("is_ascii_alphanumeric", "() -> bool", Integer(I::InClass(&[(b'0', b'9'), (b'A', b'Z'), (b'a', b'z')]))),
    ("is_ascii_hexdigit", "() -> bool", Integer(I::InClass(&[(b'0', b'9'), (b'A', b'F'), (b'a', b'f')]))),
    ("is_ascii_whitespace is_ascii_punctuation is_ascii_control", "() -> bool", Pure),
    ("to_ascii_lowercase to_ascii_uppercase", "() -> Self", Pure),
];

pub(super) const CHAR: &[Row] = &[
    ("to_digit", "(u32) -> Option<u32>", Integer(I::ToDigit)),
    ("len_utf8 len_utf16", "() -> usize", Integer(I::Utf8Length)),
    ("is_alphabetic is_alphanumeric is_numeric is_whitespace is_lowercase is_uppercase is_control", "() -> bool", Pure),
];

pub(super) const BOOL: &[Row] = &[
    ("then", "(Fn() -> U) -> Option<U>", Optional(O::Then)),
    ("then_some", "(U) -> Option<U>", Optional(O::ThenSome)),
];

pub(super) const SLICE: &[Row] = &[
    ("len", "() -> usize", Sequence(S::Length)),
    ("is_empty", "() -> bool", Sequence(S::IsEmpty)),
    ("first last", "() -> Option<&T>", Sequence(S::End)),
    ("first_mut last_mut", "() -> Option<&mut T>", Sequence(S::End)),
    ("split_first split_last", "() -> Option<(&T, &[T])>", Sequence(S::SplitEnd)),
    ("split_first_mut split_last_mut", "() -> Option<(&mut T, &mut [T])>", Sequence(S::SplitEnd)),
    ("get", "(U) -> Option<&Part>", Sequence(S::Get)),
    ("get_mut", "(U) -> Option<&mut Part>", Sequence(S::Get)),
    ("get_unchecked", "(U) -> &Part", Sequence(S::GetUnchecked)),
    ("get_unchecked_mut", "(U) -> &mut Part", Sequence(S::GetUnchecked)),
    ("split_at", "(usize) -> (&[T], &[T])", Sequence(S::SplitAt)),
    ("split_at_mut", "(usize) -> (&mut [T], &mut [T])", Sequence(S::SplitAt)),
    ("split_at_checked", "(usize) -> Option<(&[T], &[T])>", Sequence(S::SplitAtChecked)),
    ("copy_from_slice clone_from_slice", "(&[T])", Sequence(S::CopyFrom)),
    ("swap", "(usize, usize)", Sequence(S::Swap)),
    ("rotate_left rotate_right", "(usize)", Sequence(S::Rotate)),
    ("copy_within", "(_, usize)", Sequence(S::CopyWithin)),
    ("starts_with ends_with", "(&[T]) -> bool", Sequence(S::HasAffix)),
    ("strip_prefix strip_suffix", "(_) -> Option<&[T]>", Sequence(S::StripAffix)),
    ("trim_ascii trim_ascii_start trim_ascii_end", "() -> &[T]", Sequence(S::Part)),
    ("binary_search", "(&T) -> Result<usize, usize>", Sequence(S::BinarySearch)),
    ("binary_search_by", "(Fn(&T) -> _) -> Result<usize, usize>", Sequence(S::BinarySearch)),
    ("binary_search_by_key", "(_, Fn(&T) -> _) -> Result<usize, usize>", Sequence(S::BinarySearch)),
    ("partition_point", "(Fn(&T) -> bool) -> usize", Sequence(S::PartitionPoint)),
    ("try_into", "() -> Result<_, _>", Sequence(S::TryIntoArray)),
    ("as_slice", "() -> &[T]", Same),
    ("as_mut_slice", "() -> &mut [T]", Same),
    ("to_vec into_vec", "() -> Vec<T>", Same),
    ("iter", "() -> Iter<&T>", Adaptor(A::Elements)),
    ("iter_mut", "() -> Iter<&mut T>", Adaptor(A::Elements)),
    ("into_iter", "() -> Iter<Item>", Adaptor(A::Elements)),
    ("chunks rchunks", "(usize) -> Iter<&[T]>", Adaptor(A::Chunks)),
    ("chunks_mut rchunks_mut", "(usize) -> Iter<&mut [T]>", Adaptor(A::Chunks)),
    ("chunks_exact rchunks_exact", "(usize) -> Iter<&[T]>", Adaptor(A::ChunksExact)),
    ("chunks_exact_mut rchunks_exact_mut", "(usize) -> Iter<&mut [T]>", Adaptor(A::ChunksExact)),
    ("windows", "(usize) -> Iter<&[T]>", Adaptor(A::Windows)),
    ("split rsplit split_inclusive", "(Fn(&T) -> bool) -> Iter<&[T]>", Pure),
    ("contains", "(&T) -> bool", Pure),
    ("fill", "(T)", Pure),
    ("sort sort_unstable reverse make_ascii_lowercase make_ascii_uppercase", "()", Pure),
    ("sort_by sort_unstable_by", "(Fn(&T, &T) -> _)", Pure),
    ("sort_by_key sort_unstable_by_key sort_by_cached_key", "(Fn(&T) -> _)", Pure),
    ("is_ascii is_sorted", "() -> bool", Pure),
    ("as_ptr as_mut_ptr as_ptr_range as_ref to_owned concat", "() -> _", Pure),
    ("join repeat fill_with eq_ignore_ascii_case", "(_) -> _", Pure),
];

pub(super) const VEC: &[Row] = &[
    ("push", "(T)", Sequence(S::Push)),
    ("pop", "() -> Option<T>", Sequence(S::Pop)),
    ("insert", "(usize, T)", Sequence(S::Insert)),
    ("remove swap_remove", "(usize) -> T", Sequence(S::Remove)),
    ("clear", "()", Sequence(S::Clear)),
    ("resize", "(usize, T)", Sequence(S::Resize)),
    ("resize_with", "(usize, _)", Sequence(S::Resize)),
    ("truncate", "(usize)", Sequence(S::Truncate)),
    ("split_off", "(usize) -> Self", Sequence(S::SplitOff)),
    ("extend_from_slice", "(&[T])", Sequence(S::Append)),
    ("extend append extend_from_within", "(_)", Sequence(S::Grow)),
    ("retain", "(Fn(&T) -> bool)", Sequence(S::Shrink)),
    ("dedup", "()", Sequence(S::Shrink)),
    ("drain", "(_) -> Iter<T>", Sequence(S::Shrink)),
    ("capacity", "() -> usize", Pure),
    ("reserve reserve_exact", "(usize)", Pure),
    ("shrink_to_fit", "()", Pure),
    ("try_into", "() -> _", Mutates),
];

pub(super) const STR: &[Row] = &[
    ("len", "() -> usize", Sequence(S::Length)),
    ("is_empty", "() -> bool", Sequence(S::IsEmpty)),
    ("get", "(U) -> Option<&Part>", Sequence(S::Get)),
    ("split_at", "(usize) -> (&str, &str)", Sequence(S::SplitAt)),
    ("starts_with ends_with", "(_) -> bool", Sequence(S::HasAffix)),
    ("strip_prefix strip_suffix", "(_) -> Option<&str>", Sequence(S::StripAffix)),
    ("trim trim_start trim_end", "() -> &str", Sequence(S::Part)),
    ("trim_matches trim_start_matches trim_end_matches", "(_) -> &str", Sequence(S::Part)),
    ("find rfind", "(_) -> Option<usize>", Sequence(S::Find)),
    ("as_bytes", "() -> &[u8]", Same),
    ("to_ascii_lowercase to_ascii_uppercase", "() -> String", Same),
    ("bytes", "() -> Iter<u8>", Adaptor(A::Elements)),
    ("chars", "() -> Iter<char>", Adaptor(A::Characters)),
    ("char_indices", "() -> Iter<(usize, char)>", Adaptor(A::CharacterIndices)),
    ("lines split_whitespace split_ascii_whitespace", "() -> Iter<&str>", Pure),
    ("split rsplit split_inclusive split_terminator", "(_) -> Iter<&str>", Pure),
    ("split_once rsplit_once", "(_) -> Option<(&str, &str)>", Pure),
    ("is_char_boundary", "(usize) -> bool", Sequence(S::IsBoundary)),
    ("contains eq_ignore_ascii_case", "(_) -> bool", Pure),
    ("is_ascii", "() -> bool", Pure),
    ("parse", "() -> Result<G, _>", Pure),
    ("to_string to_lowercase to_uppercase", "() -> String", Pure),
    ("to_owned as_ptr as_ref", "() -> _", Pure),
    ("repeat", "(usize) -> String", Pure),
    ("replace", "(_, &str) -> String", Pure),
];

pub(super) const STRING: &[Row] = &[
    ("as_str", "() -> &str", Same),
    ("into_bytes", "() -> Vec<u8>", Same),
    ("push_str", "(&str)", Sequence(S::Append)),
    ("push extend", "(_)", Sequence(S::Grow)),
    ("clear", "()", Sequence(S::Clear)),
    ("pop", "() -> Option<char>", Sequence(S::Shrink)),
    ("truncate", "(usize)", Sequence(S::Shrink)),
    ("capacity", "() -> usize", Pure),
    ("reserve", "(usize)", Pure),
];

pub(super) const OPTIONAL: &[Row] = &[
    ("unwrap", "() -> T", Optional(O::Unwrap)),
    ("expect", "(&str) -> T", Optional(O::Unwrap)),
    ("unwrap_or", "(T) -> T", Optional(O::UnwrapOr)),
    ("unwrap_or_default", "() -> T", Optional(O::UnwrapOrDefault)),
    ("map_or", "(U, Fn(T) -> U) -> U", Optional(O::MapOr)),
];

pub(super) const OPTION: &[Row] = &[
    ("is_some", "() -> bool", Optional(O::IsSome(true))),
    ("is_none", "() -> bool", Optional(O::IsSome(false))),
    ("is_some_and", "(Fn(T) -> bool) -> bool", Optional(O::IsSomeAnd)),
    ("unwrap_or_else", "(Fn() -> T) -> T", Optional(O::UnwrapOrElse)),
    ("ok_or ok_or_else", "(_) -> Result<T, _>", Optional(O::KeepValue)),
    ("map", "(Fn(T) -> U) -> Option<U>", Optional(O::Map)),
    ("and_then", "(Fn(T) -> Option<U>) -> Option<U>", Optional(O::AndThen)),
    ("filter", "(Fn(&T) -> bool) -> Self", Optional(O::Filter)),
    ("take", "() -> Self", Optional(O::Take)),
    ("as_ref", "() -> Option<&T>", Same),
    ("as_mut", "() -> Option<&mut T>", Mutates),
    ("copied cloned", "() -> Option<E>", Model::Clone),
    ("or", "(Self) -> Self", Pure),
    ("or_else", "(Fn() -> Self) -> Self", Pure),
    ("is_none_or", "(Fn(T) -> bool) -> bool", Pure),
];

pub(super) const RESULT: &[Row] = &[
    ("is_ok", "() -> bool", Optional(O::IsSome(true))),
    ("is_err", "() -> bool", Optional(O::IsSome(false))),
    ("is_ok_and", "(Fn(T) -> bool) -> bool", Optional(O::IsSomeAnd)),
    ("unwrap_or_else", "(Fn(E) -> T) -> T", Optional(O::UnwrapOrElse)),
    ("ok", "() -> Option<T>", Optional(O::KeepValue)),
    ("map_err", "(Fn(E) -> _) -> Result<T, _>", Optional(O::KeepValue)),
    ("map", "(Fn(T) -> U) -> Result<U, E>", Optional(O::Map)),
    ("and_then", "(Fn(T) -> Result<U, E>) -> Result<U, E>", Optional(O::AndThen)),
];

pub(super) const RANGE: &[Row] =
    &[("contains", "(&T) -> bool", Integer(I::Contains)), ("clone", "() -> Self", Model::Clone)];

pub(super) const ITERATOR: &[Row] = &[
    ("into_iter fuse", "() -> Iter<T>", Adaptor(A::Same)),
    ("copied cloned", "() -> Iter<E>", Adaptor(A::Same)),
    ("rev", "() -> Iter<T>", Adaptor(A::Rev)),
    ("step_by", "(usize) -> Iter<T>", Adaptor(A::StepBy)),
    ("enumerate", "() -> Iter<(usize, T)>", Adaptor(A::Enumerate)),
    ("zip", "(_) -> Iter<(T, Item)>", Adaptor(A::Zip)),
    ("take", "(usize) -> Iter<T>", Adaptor(A::Take)),
    ("skip", "(usize) -> Iter<T>", Adaptor(A::Skip)),
    ("map", "(Fn(T) -> U) -> Iter<U>", Adaptor(A::Map)),
    ("filter take_while skip_while", "(Fn(&T) -> bool) -> Iter<T>", Adaptor(A::Filter)),
    ("filter_map map_while", "(Fn(T) -> Option<U>) -> Iter<U>", Adaptor(A::FilterMap)),
    ("flat_map", "(Fn(T) -> _) -> Iter<_>", Adaptor(A::FlatMap)),
    ("chain", "(_) -> Iter<T>", Mutates),
    ("peekable cycle", "() -> Iter<T>", Mutates),
    ("all any", "(Fn(T) -> bool) -> bool", Consumer(C::Visit)),
    ("for_each try_for_each", "(Fn(T) -> _) -> _", Consumer(C::Visit)),
    ("find_map", "(Fn(T) -> Option<U>) -> Option<U>", Consumer(C::Visit)),
    ("sum product", "() -> G", Consumer(C::Visit)),
    ("fold", "(U, Fn(U, T) -> U) -> U", Consumer(C::Fold)),
    ("try_fold", "(U, Fn(U, T) -> _) -> _", Consumer(C::Fold)),
    ("next next_back last min max", "() -> Option<T>", Consumer(C::Pick)),
    ("nth", "(usize) -> Option<T>", Consumer(C::Pick)),
    ("find rfind", "(Fn(&T) -> bool) -> Option<T>", Consumer(C::Pick)),
    ("min_by_key max_by_key", "(Fn(&T) -> _) -> Option<T>", Consumer(C::Pick)),
    ("position rposition", "(Fn(T) -> bool) -> Option<usize>", Consumer(C::Position)),
    ("count", "() -> usize", Consumer(C::Count)),
    ("collect", "() -> G", Consumer(C::Collect)),
];

pub(super) const OF_INTEGER: &[Row] = &[
    ("from", "(_) -> Self", Integer(I::Convert)),
    ("try_from", "(_) -> Result<Self, _>", Integer(I::TryConvert)),
    ("min", "(Self, Self) -> Self", Integer(I::Wrapping(Min))),
    ("max", "(Self, Self) -> Self", Integer(I::Wrapping(Max))),
    ("from_le_bytes from_be_bytes from_ne_bytes", "(Array<u8, Bytes>) -> Self", Pure),
    ("from_le from_be", "(Self) -> Self", Pure),
    ("from_str_radix", "(&str, u32) -> Result<Self, _>", Pure),
];

pub(super) const OF_COLLECTION: &[Row] = &[
    ("new default", "() -> Self", Sequence(S::Empty)),
    ("with_capacity", "(usize) -> Self", Sequence(S::Empty)),
    ("from from_iter", "(_) -> Self", Pure),
];

pub(super) const FREE: &[Row] = &[
    ("cmp::min", "(U, U) -> U", Integer(I::Wrapping(Min))),
    ("cmp::max", "(U, U) -> U", Integer(I::Wrapping(Max))),
    ("mem::take", "(U) -> Target", Same),
    ("mem::replace", "(U, Target) -> Target", Same),
    ("mem::size_of mem::align_of", "() -> usize", Pure),
    ("process::exit", "(i32) -> !", Diverges),
    ("process::abort hint::unreachable_unchecked", "() -> !", Diverges),
];
