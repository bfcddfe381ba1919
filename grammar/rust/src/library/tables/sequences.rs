//! Slices, arrays, vectors, queues and strings.

use super::*;

/// For all that have a length.
pub(crate) const SEQUENCE: &[Row] = &[
    ("len", "() -> usize", Sequence(S::Length), NEVER),
    ("is_empty", "() -> bool", Sequence(S::IsEmpty), NEVER),
];

/// For slices and queues.
pub(crate) const ELEMENTS: &[Row] = &[
    ("get", "(Position) -> Option<&Part>", Sequence(S::Get), NEVER),
    ("get_mut", "(Position) -> Option<&mut Part>", Sequence(S::Get), NEVER),
    ("swap", "(usize, usize)", Sequence(S::Swap), checked(Index)),
    ("rotate_left rotate_right", "(usize)", Sequence(S::Rotate), checked(Index)),
    ("binary_search", "(&T) -> Result<usize, usize>", Sequence(S::BinarySearch), runs("Ord")),
    ("binary_search_by", "(Fn(&T) -> Ordering) -> Result<usize, usize>", Sequence(S::BinarySearch), runs("Fn")),
    ("binary_search_by_key", "(&U, Fn(&T) -> U) -> Result<usize, usize>", Sequence(S::BinarySearch), runs("Fn Ord Drop")),
    ("partition_point", "(Fn(&T) -> bool) -> usize", Sequence(S::PartitionPoint), runs("Fn")),
    ("iter", "() -> Iter<&T>", Adaptor(A::Elements), NEVER),
    ("iter_mut", "() -> Iter<&mut T>", Adaptor(A::Elements), NEVER),
    ("into_iter", "() -> Iter<Item>", Adaptor(A::Elements), NEVER),
    ("contains", "(&T) -> bool", Pure, runs("PartialEq")),
];

pub(crate) const SLICE: &[Row] = &[
    ("first", "() -> Option<&T>", Sequence(S::End(Side::Start)), NEVER),
    ("last", "() -> Option<&T>", Sequence(S::End(Side::End)), NEVER),
    ("first_mut", "() -> Option<&mut T>", Sequence(S::End(Side::Start)), NEVER),
    ("last_mut", "() -> Option<&mut T>", Sequence(S::End(Side::End)), NEVER),
    ("split_first split_last", "() -> Option<(&T, &[T])>", Sequence(S::SplitEnd), NEVER),
    ("split_first_mut split_last_mut", "() -> Option<(&mut T, &mut [T])>", Sequence(S::SplitEnd), NEVER),
    ("first_chunk last_chunk", "() -> Option<&Array<T, N>>", Sequence(S::Chunk), NEVER),
    ("first_chunk_mut last_chunk_mut", "() -> Option<&mut Array<T, N>>", Sequence(S::Chunk), NEVER),
    ("split_first_chunk", "() -> Option<(&Array<T, N>, &[T])>", Sequence(S::Chunk), NEVER),
    ("split_last_chunk", "() -> Option<(&[T], &Array<T, N>)>", Sequence(S::Chunk), NEVER),
    ("get_unchecked", "(Position) -> &Part", Sequence(S::GetUnchecked), checked(Index)),
    ("get_unchecked_mut", "(Position) -> &mut Part", Sequence(S::GetUnchecked), checked(Index)),
    ("split_at", "(usize) -> (&[T], &[T])", Sequence(S::SplitAt), checked(Index)),
    ("split_at_mut", "(usize) -> (&mut [T], &mut [T])", Sequence(S::SplitAt), checked(Index)),
    ("split_at_checked", "(usize) -> Option<(&[T], &[T])>", Sequence(S::SplitAtChecked), NEVER),
    ("split_at_mut_checked", "(usize) -> Option<(&mut [T], &mut [T])>", Sequence(S::SplitAtChecked), NEVER),
    ("copy_from_slice", "(&[T])", Sequence(S::CopyFrom), checked(Index)),
    ("clone_from_slice", "(&[T])", Sequence(S::CopyFrom), checked(Index).and("Clone Drop")),
    ("swap_with_slice", "(&mut [T])", Sequence(S::CopyFrom), checked(Index)),
    ("copy_within", "(Span, usize)", Sequence(S::CopyWithin), checked(Index)),
    ("starts_with", "(&[T]) -> bool", Sequence(S::HasAffix(Side::Start)), runs("PartialEq")),
    ("ends_with", "(&[T]) -> bool", Sequence(S::HasAffix(Side::End)), runs("PartialEq")),
    ("strip_prefix", "(Affix) -> Option<&[T]>", Sequence(S::StripAffix(Side::Start)), runs("PartialEq")),
    ("strip_suffix", "(Affix) -> Option<&[T]>", Sequence(S::StripAffix(Side::End)), runs("PartialEq")),
    ("trim_ascii trim_ascii_start trim_ascii_end", "() -> &[T]", Sequence(S::Trim(None)), NEVER),
    ("as_ref", "() -> &[T]", Same, NEVER),
    ("to_vec", "() -> Vec<T>", Same, runs("Clone")),
    ("chunks rchunks", "(usize) -> Iter<&[T]>", Adaptor(A::Chunks), checked(Division)),
    ("chunks_mut rchunks_mut", "(usize) -> Iter<&mut [T]>", Adaptor(A::Chunks), checked(Division)),
    ("chunks_exact rchunks_exact", "(usize) -> Iter<&[T]>", Adaptor(A::ChunksExact), checked(Division)),
    ("chunks_exact_mut rchunks_exact_mut", "(usize) -> Iter<&mut [T]>", Adaptor(A::ChunksExact), checked(Division)),
    ("windows", "(usize) -> Iter<&[T]>", Adaptor(A::Windows), checked(Division)),
    ("split rsplit", "(Fn(&T) -> bool) -> Iter<&[T]>", Adaptor(A::Pieces), runs("Fn")),
    ("split_inclusive", "(Fn(&T) -> bool) -> Iter<&[T]>", Adaptor(A::Stored), runs("Fn")),
    ("split_mut", "(Fn(&T) -> bool) -> Iter<&mut [T]>", Adaptor(A::Pieces), runs("Fn")),
    ("splitn rsplitn", "(usize, Fn(&T) -> bool) -> Iter<&[T]>", Adaptor(A::CountedPieces), runs("Fn")),
    ("chunk_by", "(Fn(&T, &T) -> bool) -> Iter<&[T]>", Adaptor(A::Stored), runs("Fn")),
    ("fill", "(T)", Pure, runs("Clone Drop")),
    ("fill_with", "(Fn() -> T)", Pure, runs("Fn Drop")),
    ("sort sort_unstable", "()", Pure, runs("Ord PartialOrd")),
    ("sort_by sort_unstable_by", "(Fn(&T, &T) -> Ordering)", Pure, possibly(Assertion).and("Fn")),
    ("sort_by_key sort_unstable_by_key", "(Fn(&T) -> U)", Pure, possibly(Assertion).and("Fn Ord Drop")),
    ("sort_by_cached_key", "(Fn(&T) -> U)", Pure, possibly(Assertion).and("Fn Ord Drop")),
    ("is_sorted", "() -> bool", Pure, runs("PartialOrd")),
    ("reverse make_ascii_lowercase make_ascii_uppercase", "()", Pure, NEVER),
    ("is_ascii", "() -> bool", Pure, NEVER),
    ("eq_ignore_ascii_case", "(&[T]) -> bool", Pure, NEVER),
    ("to_ascii_lowercase to_ascii_uppercase", "() -> Vec<T>", Same, NEVER),
    ("as_ptr as_mut_ptr", "() -> Pointer<T>", Pure, NEVER),
    ("as_ptr_range", "() -> _", Pure, NEVER),
    ("repeat", "(usize) -> Vec<T>", Sequence(S::Repeat), checked(Overflow)),
];

/// For slices of slices or of strings.
pub(crate) const NESTED: &[Row] = &[
    ("concat", "() -> _", Pure, runs("Clone Borrow")),
    ("join", "(Affix) -> _", Pure, runs("Clone Borrow")),
];

/// For a slice itself, where a vector or an array has a method of the same name.
pub(crate) const BARE_SLICE: &[Row] = &[
    ("to_owned", "() -> Vec<T>", Same, runs("Clone")),
    ("into", "() -> G", Convert, runs("From Clone")),
    ("try_into", "() -> Result<Converted, _>", TryConvert, runs("TryFrom")),
    ("as_mut", "() -> &mut [T]", Same, NEVER),
];

pub(crate) const BOXED_SLICE: &[Row] = &[
    ("into_vec", "() -> Vec<T>", Same, NEVER),
];

/// For arrays and vectors.
pub(crate) const OWNED: &[Row] = &[
    ("as_slice", "() -> &[T]", Same, NEVER),
    ("as_mut_slice", "() -> &mut [T]", Same, NEVER),
];

pub(crate) const ARRAY: &[Row] = &[
    ("map", "(Fn(T) -> U) -> Array<U, E>", Pure, runs("Fn")),
    ("as_mut", "() -> &mut [T]", Same, NEVER),
];

/// For vectors, queues and strings.
pub(crate) const GROWABLE: &[Row] = &[
    ("clear", "()", Sequence(S::Clear), runs("Drop")),
    ("truncate", "(usize)", Sequence(S::Truncate), checked(Index).and("Drop")),
    ("split_off", "(usize) -> Self", Sequence(S::SplitOff), checked(Index)),
    ("extend", "(Iterable)", Sequence(S::Extend), checked(Overflow).and("IntoIterator Iterator")),
    ("capacity", "() -> usize", Sequence(S::Capacity), NEVER),
    ("reserve reserve_exact", "(usize)", Reserve, checked(Overflow)),
    ("try_reserve try_reserve_exact", "(usize) -> Result<(), _>", Pure, NEVER),
    ("shrink_to_fit", "()", Pure, NEVER),
    ("shrink_to", "(usize)", Pure, NEVER),
];

pub(crate) const OF_GROWABLE: &[Row] = &[
    ("new", "() -> Self", Model::Default, NEVER),
    ("with_capacity", "(usize) -> Self", Reserve, checked(Overflow)),
];

/// For every collection, and for `FromIterator::from_iter`.
pub(crate) const OF_COLLECTION: &[Row] = &[
    ("from_iter", "(Iterable) -> Self", Consumer(C::Collect), checked(Overflow).and("IntoIterator Iterator FromIterator")),
];

/// For vectors and queues.
pub(crate) const LIST: &[Row] = &[
    ("insert", "(usize, T)", Sequence(S::Insert), checked(Index)),
    ("resize", "(usize, T)", Sequence(S::Resize), checked(Overflow).and("Clone Drop")),
    ("resize_with", "(usize, Fn() -> T)", Sequence(S::Resize), checked(Overflow).and("Fn Drop")),
    ("append", "(&mut Self)", Sequence(S::Append), NEVER),
    ("retain", "(Fn(&T) -> bool)", Sequence(S::Shrink), runs("Fn Drop")),
    ("retain_mut", "(Fn(&mut T) -> bool)", Sequence(S::Shrink), runs("Fn Drop")),
    ("drain", "(Span) -> Iter<T>", Sequence(S::Drain), checked(Index).and("Drop")),
];

pub(crate) const VEC: &[Row] = &[
    ("push", "(T)", Sequence(S::Push), NEVER),
    ("pop", "() -> Option<T>", Sequence(S::Pop), NEVER),
    ("remove swap_remove", "(usize) -> T", Sequence(S::Remove), checked(Index)),
    ("extend_from_slice", "(&[T])", Sequence(S::Append), runs("Clone")),
    ("extend_from_within", "(Span)", Sequence(S::AppendPart), checked(Index).and("Clone")),
    ("splice", "(Span, Iterable) -> Iter<T>", Mutates, possibly(Index).and("IntoIterator Iterator Drop")),
    ("dedup", "()", Sequence(S::Shrink), runs("PartialEq Drop")),
    ("dedup_by", "(Fn(&mut T, &mut T) -> bool)", Sequence(S::Shrink), runs("Fn Drop")),
    ("dedup_by_key", "(Fn(&mut T) -> U)", Sequence(S::Shrink), runs("Fn PartialEq Drop")),
    ("set_len", "(usize)", Sequence(S::SetLength), NEVER),
    ("spare_capacity_mut", "() -> &mut [MaybeUninit<T>]", Pure, NEVER),
    ("into_boxed_slice", "() -> Box<[T]>", Same, NEVER),
    ("leak", "() -> &mut [T]", Same, NEVER),
];

pub(crate) const QUEUE: &[Row] = &[
    ("push_back push_front", "(T)", Sequence(S::Push), NEVER),
    ("pop_back pop_front", "() -> Option<T>", Sequence(S::Pop), NEVER),
    ("front", "() -> Option<&T>", Sequence(S::End(Side::Start)), NEVER),
    ("back", "() -> Option<&T>", Sequence(S::End(Side::End)), NEVER),
    ("front_mut", "() -> Option<&mut T>", Sequence(S::End(Side::Start)), NEVER),
    ("back_mut", "() -> Option<&mut T>", Sequence(S::End(Side::End)), NEVER),
    ("remove swap_remove_back swap_remove_front", "(usize) -> Option<T>", Sequence(S::Shrink), NEVER),
    ("make_contiguous", "() -> &mut [T]", Same, NEVER),
    ("as_slices", "() -> (&[T], &[T])", Pure, NEVER),
    ("as_mut_slices", "() -> (&mut [T], &mut [T])", Pure, NEVER),
];

pub(crate) const STR: &[Row] = &[
    ("get", "(Span) -> Option<&str>", Sequence(S::Get), NEVER),
    ("get_unchecked", "(Span) -> &str", Sequence(S::GetUnchecked), checked(Index)),
    ("split_at", "(usize) -> (&str, &str)", Sequence(S::SplitAt), checked(Index)),
    ("split_at_checked", "(usize) -> Option<(&str, &str)>", Sequence(S::SplitAtChecked), NEVER),
    ("starts_with", "(Pattern) -> bool", Sequence(S::HasAffix(Side::Start)), runs("Fn")),
    ("ends_with", "(Pattern) -> bool", Sequence(S::HasAffix(Side::End)), runs("Fn")),
    ("contains", "(Pattern) -> bool", Sequence(S::HasAffix(Side::Inside)), runs("Fn")),
    ("strip_prefix", "(Pattern) -> Option<&str>", Sequence(S::StripAffix(Side::Start)), runs("Fn")),
    ("strip_suffix", "(Pattern) -> Option<&str>", Sequence(S::StripAffix(Side::End)), runs("Fn")),
    ("trim trim_ascii", "() -> &str", Sequence(S::Trim(None)), NEVER),
    ("trim_start trim_left trim_ascii_start", "() -> &str", Sequence(S::Trim(Some(Side::Start))), NEVER),
    ("trim_end trim_right trim_ascii_end", "() -> &str", Sequence(S::Trim(Some(Side::End))), NEVER),
    ("trim_matches", "(Character) -> &str", Sequence(S::Trim(None)), runs("Fn")),
    ("trim_start_matches", "(Pattern) -> &str", Sequence(S::Trim(Some(Side::Start))), runs("Fn")),
    ("trim_end_matches", "(Pattern) -> &str", Sequence(S::Trim(Some(Side::End))), runs("Fn")),
    ("find rfind", "(Pattern) -> Option<usize>", Text(T::Find), runs("Fn")),
    ("split_once rsplit_once", "(Pattern) -> Option<(&str, &str)>", Text(T::SplitOnce), runs("Fn")),
    ("is_char_boundary", "(usize) -> bool", Text(T::IsBoundary), NEVER),
    ("floor_char_boundary", "(usize) -> usize", Text(T::NearBoundary(Side::Start)), NEVER),
    ("ceil_char_boundary", "(usize) -> usize", Text(T::NearBoundary(Side::End)), NEVER),
    ("is_ascii", "() -> bool", Text(T::IsAscii), NEVER),
    ("as_bytes", "() -> &[u8]", Text(T::Bytes), NEVER),
    ("to_string to_ascii_lowercase to_ascii_uppercase", "() -> String", Same, NEVER),
    ("bytes", "() -> Iter<u8>", Adaptor(A::Elements), NEVER),
    ("chars", "() -> Iter<char>", Adaptor(A::Characters), NEVER),
    ("encode_utf16", "() -> Iter<u16>", Adaptor(A::Characters), NEVER),
    ("char_indices", "() -> Iter<(usize, char)>", Adaptor(A::CharacterIndices), NEVER),
    ("lines split_whitespace split_ascii_whitespace", "() -> Iter<&str>", Adaptor(A::Stored), NEVER),
    ("split rsplit", "(Pattern) -> Iter<&str>", Adaptor(A::Pieces), runs("Fn")),
    ("splitn rsplitn", "(usize, Pattern) -> Iter<&str>", Adaptor(A::CountedPieces), runs("Fn")),
    ("split_inclusive split_terminator matches", "(Pattern) -> Iter<&str>", Adaptor(A::Stored), runs("Fn")),
    ("match_indices rmatch_indices", "(Pattern) -> Iter<(usize, &str)>", Adaptor(A::MatchIndices), runs("Fn")),
    ("escape_debug escape_default", "() -> Iter<char>", Adaptor(A::Stored), NEVER),
    ("eq_ignore_ascii_case", "(&str) -> bool", Pure, NEVER),
    ("parse", "() -> Result<G, _>", Pure, runs("FromStr")),
    ("to_lowercase to_uppercase", "() -> String", Pure, NEVER),
    ("as_ptr", "() -> Pointer<u8>", Pure, NEVER),
    ("repeat", "(usize) -> String", Sequence(S::Repeat), checked(Overflow)),
    ("replace", "(Pattern, &str) -> String", Pure, runs("Fn")),
    ("replacen", "(Pattern, &str, usize) -> String", Pure, runs("Fn")),
];

pub(crate) const BARE_STR: &[Row] = &[
    ("to_owned", "() -> String", Same, NEVER),
    ("into", "() -> G", Convert, runs("From")),
    ("as_ref", "() -> Borrowed", Pure, runs("AsRef")),
];

pub(crate) const STRING: &[Row] = &[
    ("as_str", "() -> &str", Same, NEVER),
    ("into_bytes", "() -> Vec<u8>", Same, NEVER),
    ("into_boxed_str", "() -> Box<str>", Same, NEVER),
    ("push_str", "(&str)", Sequence(S::Append), NEVER),
    ("push", "(char)", Sequence(S::Append), NEVER),
    ("pop", "() -> Option<char>", Sequence(S::Pop), NEVER),
    ("insert", "(usize, char)", Sequence(S::Insert), checked(Index)),
    ("insert_str", "(usize, &str)", Sequence(S::Insert), checked(Index)),
    ("remove", "(usize) -> char", Sequence(S::Remove), checked(Index)),
    ("drain", "(Span) -> Iter<char>", Sequence(S::Drain), checked(Index)),
    ("replace_range", "(Span, &str)", Sequence(S::ReplaceRange), checked(Index)),
    ("retain", "(Fn(char) -> bool)", Sequence(S::Shrink), runs("Fn")),
];

pub(crate) const OF_STRING: &[Row] = &[
    ("from_utf8", "(Vec<u8>) -> Result<String, FromUtf8Error>", Text(T::Decode), NEVER),
    ("from_utf8_unchecked", "(Vec<u8>) -> String", Same, NEVER),
    ("from_utf8_lossy", "(&[u8]) -> Cow<str>", Pure, NEVER),
    ("from_utf16", "(&[u16]) -> Result<String, _>", Pure, NEVER),
    ("from_utf16_lossy", "(&[u16]) -> String", Pure, NEVER),
];

pub(crate) const OF_STR: &[Row] = &[
    ("from_utf8", "(&[u8]) -> Result<&str, Utf8Error>", Text(T::Decode), NEVER),
    ("from_utf8_unchecked", "(&[u8]) -> &str", Same, NEVER),
];

pub(crate) const UTF8_ERROR: &[Row] = &[
    ("valid_up_to", "() -> usize", Pure, NEVER),
    ("error_len", "() -> Option<usize>", Pure, NEVER),
];
