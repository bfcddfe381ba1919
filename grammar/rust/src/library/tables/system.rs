//! Time, addresses, formatting, input and output, and the free functions.

use super::*;

pub(crate) const DURATION: &[Row] = &[
    ("as_secs", "() -> u64", Pure, NEVER),
    ("subsec_millis", "() -> u32", Within(0, 999), NEVER),
    ("subsec_micros", "() -> u32", Within(0, 999_999), NEVER),
    ("subsec_nanos", "() -> u32", Within(0, 999_999_999), NEVER),
    ("as_millis", "() -> u128", Within(0, (1_000 << 64) - 1), NEVER),
    ("as_micros", "() -> u128", Within(0, (1_000_000 << 64) - 1), NEVER),
    ("as_nanos", "() -> u128", Within(0, (1_000_000_000 << 64) - 1), NEVER),
    ("as_secs_f32", "() -> f32", Pure, NEVER),
    ("as_secs_f64", "() -> f64", Pure, NEVER),
    ("is_zero", "() -> bool", Pure, NEVER),
    ("checked_add checked_sub", "(Self) -> Option<Self>", Pure, NEVER),
    ("checked_mul checked_div", "(u32) -> Option<Self>", Pure, NEVER),
    ("saturating_add saturating_sub abs_diff", "(Self) -> Self", Pure, NEVER),
    ("saturating_mul", "(u32) -> Self", Pure, NEVER),
    ("mul_f64 div_f64", "(f64) -> Self", Pure, possibly(Overflow)),
];

pub(crate) const OF_DURATION: &[Row] = &[
    ("new", "(u64, u32) -> Self", Integer(I::Seconds), checked(Overflow)),
    ("from_secs from_millis from_micros from_nanos", "(u64) -> Self", Pure, NEVER),
    ("from_secs_f32", "(f32) -> Self", Pure, possibly(Overflow)),
    ("from_secs_f64", "(f64) -> Self", Pure, possibly(Overflow)),
];

/// For `Instant` and `SystemTime`.
pub(crate) const TIME: &[Row] = &[
    ("checked_add checked_sub", "(Duration) -> Option<Self>", Pure, NEVER),
];

pub(crate) const OF_TIME: &[Row] = &[
    ("now", "() -> Self", Pure, NEVER),
];

pub(crate) const INSTANT: &[Row] = &[
    ("elapsed", "() -> Duration", Pure, NEVER),
    ("duration_since saturating_duration_since", "(Self) -> Duration", Pure, NEVER),
    ("checked_duration_since", "(Self) -> Option<Duration>", Pure, NEVER),
];

pub(crate) const SYSTEM_TIME: &[Row] = &[
    ("elapsed", "() -> Result<Duration, _>", Pure, NEVER),
    ("duration_since", "(Self) -> Result<Duration, _>", Pure, NEVER),
];

pub(crate) const IP: &[Row] = &[
    ("is_unspecified is_loopback is_multicast", "() -> bool", Pure, NEVER),
];

pub(crate) const IPV4: &[Row] = &[
    ("octets", "() -> Array<u8, 4>", Pure, NEVER),
    ("to_bits", "() -> u32", Pure, NEVER),
    ("is_broadcast is_private is_link_local", "() -> bool", Pure, NEVER),
];

pub(crate) const OF_IPV4: &[Row] = &[
    ("new", "(u8, u8, u8, u8) -> Self", Pure, NEVER),
    ("from_bits", "(u32) -> Self", Pure, NEVER),
];

pub(crate) const IPV6: &[Row] = &[
    ("octets", "() -> Array<u8, 16>", Pure, NEVER),
    ("segments", "() -> Array<u16, 8>", Pure, NEVER),
    ("to_bits", "() -> u128", Pure, NEVER),
    ("to_ipv4 to_ipv4_mapped", "() -> Option<Ipv4Addr>", Pure, NEVER),
];

pub(crate) const OF_IPV6: &[Row] = &[
    ("new", "(u16, u16, u16, u16, u16, u16, u16, u16) -> Self", Pure, NEVER),
    ("from_bits", "(u128) -> Self", Pure, NEVER),
];

/// For `IpAddr` and `SocketAddr`.
pub(crate) const EITHER_IP: &[Row] = &[
    ("is_ipv4 is_ipv6", "() -> bool", Pure, NEVER),
];

pub(crate) const PORT: &[Row] = &[
    ("port", "() -> u16", Pure, NEVER),
    ("set_port", "(u16)", Pure, NEVER),
];

pub(crate) const SOCKET: &[Row] = &[
    ("ip", "() -> IpAddr", Pure, NEVER),
];

pub(crate) const SOCKET_V4: &[Row] = &[
    ("ip", "() -> &Ipv4Addr", Pure, NEVER),
];

pub(crate) const SOCKET_V6: &[Row] = &[
    ("ip", "() -> &Ipv6Addr", Pure, NEVER),
    ("flowinfo scope_id", "() -> u32", Pure, NEVER),
];

/// `Write` is that of the formatter's sink, whose type is hidden.
pub(crate) const FORMATTER: &[Row] = &[
    ("write_str pad", "(&str) -> Result<(), FormatError>", Pure, runs("Write")),
    ("write_char", "(char) -> Result<(), FormatError>", Pure, runs("Write")),
    ("write_fmt", "(Arguments) -> Result<(), FormatError>", Pure, runs("Write Display")),
    ("debug_struct", "(&str) -> DebugStruct", Pure, runs("Write")),
    ("debug_tuple", "(&str) -> DebugTuple", Pure, runs("Write")),
    ("debug_list", "() -> DebugList", Pure, runs("Write")),
    ("debug_set", "() -> DebugSet", Pure, runs("Write")),
    ("debug_map", "() -> DebugMap", Pure, runs("Write")),
    ("alternate sign_plus sign_minus sign_aware_zero_pad", "() -> bool", Pure, NEVER),
    ("width precision", "() -> Option<usize>", Pure, NEVER),
    ("fill", "() -> char", Pure, NEVER),
];

pub(crate) const DEBUG_BUILDER: &[Row] = &[
    ("finish finish_non_exhaustive", "() -> Result<(), FormatError>", Pure, runs("Write")),
];

pub(crate) const DEBUG_STRUCT: &[Row] = &[
    ("field", "(&str, Key) -> &mut Self", Pure, runs("Write Debug")),
];

pub(crate) const DEBUG_TUPLE: &[Row] = &[
    ("field", "(Key) -> &mut Self", Pure, runs("Write Debug")),
];

pub(crate) const DEBUG_LIST: &[Row] = &[
    ("entry", "(Key) -> &mut Self", Pure, runs("Write Debug")),
    ("entries", "(Iterable) -> &mut Self", Pure, runs("Write Debug IntoIterator Iterator")),
];

/// The methods of `io::Read`. A reader that wraps another passes on what that one does.
pub(crate) const READER: &[Row] = &[
    ("read", "(&mut [u8]) -> Result<usize, IoError>", Transfer, runs("Read")),
    ("read_exact", "(&mut [u8]) -> Result<(), IoError>", Mutates, runs("Read")),
    ("read_to_end", "(&mut Vec<u8>) -> Result<usize, IoError>", Mutates, runs("Read")),
    ("read_to_string", "(&mut String) -> Result<usize, IoError>", Mutates, runs("Read")),
];

pub(crate) const BUFFERED_READER: &[Row] = &[
    ("read_line", "(&mut String) -> Result<usize, IoError>", Mutates, runs("Read")),
    ("read_until", "(u8, &mut Vec<u8>) -> Result<usize, IoError>", Mutates, runs("Read")),
];

/// The methods of `io::Write`.
pub(crate) const WRITER: &[Row] = &[
    ("write", "(&[u8]) -> Result<usize, IoError>", Transfer, runs("Write")),
    ("write_all", "(&[u8]) -> Result<(), IoError>", Mutates, runs("Write")),
    ("flush", "() -> Result<(), IoError>", Mutates, runs("Write")),
];

pub(crate) const CURSOR: &[Row] = &[
    ("position", "() -> u64", Pure, NEVER),
    ("set_position", "(u64)", Pure, NEVER),
    ("get_ref", "() -> &T", Pure, NEVER),
    ("get_mut", "() -> &mut T", Pure, NEVER),
    ("into_inner", "() -> T", Pure, NEVER),
];

pub(crate) const OF_FILE: &[Row] = &[
    ("open create", "(Name) -> Result<Self, IoError>", Pure, runs("AsRef")),
];

pub(crate) const IO_ERROR: &[Row] = &[
    ("kind", "() -> ErrorKind", Pure, NEVER),
    ("raw_os_error", "() -> Option<i32>", Pure, NEVER),
];

pub(crate) const PATH: &[Row] = &[
    ("to_str", "() -> Option<&str>", Pure, NEVER),
    ("to_string_lossy", "() -> Cow<str>", Pure, NEVER),
    ("to_path_buf", "() -> PathBuf", Pure, NEVER),
    ("as_os_str", "() -> &OsStr", Pure, NEVER),
    ("parent", "() -> Option<&Path>", Pure, NEVER),
    ("file_name file_stem extension", "() -> Option<&OsStr>", Pure, NEVER),
    ("join", "(Name) -> PathBuf", Pure, runs("AsRef")),
    ("starts_with ends_with", "(Name) -> bool", Pure, runs("AsRef")),
    ("is_absolute is_relative exists is_file is_dir", "() -> bool", Pure, NEVER),
    ("display", "() -> _", Pure, NEVER),
];

pub(crate) const PATH_BUF: &[Row] = &[
    ("as_path", "() -> &Path", Pure, NEVER),
    ("push", "(Name)", Pure, runs("AsRef")),
    ("pop", "() -> bool", Pure, NEVER),
];

pub(crate) const OS_STR: &[Row] = &[
    ("to_str", "() -> Option<&str>", Pure, NEVER),
    ("to_string_lossy", "() -> Cow<str>", Pure, NEVER),
    ("len", "() -> usize", Pure, NEVER),
    ("is_empty", "() -> bool", Pure, NEVER),
];

pub(crate) const FREE: &[Row] = &[
    ("cmp::min", "(U, U) -> U", Integer(I::Wrapping(Min)), runs("Ord Drop")),
    ("cmp::max", "(U, U) -> U", Integer(I::Wrapping(Max)), runs("Ord Drop")),
    ("mem::take", "(Place) -> Target", Take, runs("Default")),
    ("mem::replace", "(Place, Target) -> Target", Take, NEVER),
    ("mem::swap", "(Place, Place)", Pure, NEVER),
    ("num::Wrapping", "(U) -> Wrapping<U>", Pure, NEVER),
    ("mem::drop", "(Source)", Pure, runs("Drop")),
    ("mem::forget", "(Source)", Pure, NEVER),
    ("mem::size_of", "() -> usize", Pure, NEVER),
    ("mem::align_of", "() -> usize", Within(1, 1 << 29), NEVER),
    ("mem::size_of_val", "(Key) -> usize", Pure, NEVER),
    ("mem::needs_drop", "() -> bool", Pure, NEVER),
    ("mem::zeroed", "() -> G", Pure, possibly(Assertion)),
    ("slice::from_raw_parts", "(Pointer<U>, usize) -> &[U]", Sequence(S::OfLength), NEVER),
    ("slice::from_raw_parts_mut", "(Pointer<U>, usize) -> &mut [U]", Sequence(S::OfLength), NEVER),
    ("ptr::null ptr::null_mut", "() -> Pointer<G>", Pure, NEVER),
    ("ptr::eq", "(Pointer<U>, Pointer<U>) -> bool", Pure, NEVER),
    ("ptr::read ptr::read_unaligned ptr::read_volatile", "(Pointer<U>) -> U", Pure, NEVER),
    ("ptr::write ptr::write_unaligned ptr::write_volatile", "(Pointer<U>, U)", Mutates, NEVER),
    ("ptr::copy ptr::copy_nonoverlapping", "(Pointer<U>, Pointer<U>, usize)", Mutates, NEVER),
    ("ptr::write_bytes", "(Pointer<U>, u8, usize)", Mutates, NEVER),
    ("ptr::drop_in_place", "(Pointer<U>)", Mutates, runs("Drop")),
    ("iter::empty", "() -> Iter<G>", Adaptor(A::Stored), NEVER),
    ("iter::once", "(U) -> Iter<U>", Adaptor(A::Stored), NEVER),
    ("iter::repeat", "(U) -> Iter<U>", Pure, runs("Clone")),
    ("iter::from_fn", "(Fn() -> Option<U>) -> Iter<U>", Adaptor(A::Stored), runs("Fn")),
    ("iter::successors", "(Option<U>, Fn(&U) -> Option<U>) -> Iter<U>", Adaptor(A::Stored), runs("Fn")),
    ("array::from_fn", "(Fn(usize) -> U) -> Array<U, Length>", Pure, runs("Fn")),
    ("any::type_name", "() -> &str", Pure, NEVER),
    ("hint::spin_loop thread::yield_now", "()", Pure, NEVER),
    ("process::exit", "(i32) -> !", Diverges, NEVER),
    ("process::abort", "() -> !", Diverges, NEVER),
    ("hint::unreachable_unchecked", "() -> !", Diverges, possibly(Assertion)),
];
