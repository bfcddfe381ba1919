//! The names that the library's own members have, whether or not they have a model. Each comes before a trait's.

/// The stable methods and constants of integers, `bool`, `char`, arrays, slices, `str`, `Vec`, `String`, `Option` and
/// `Result`, as of Rust 1.95.
const MEMBERS: &str = include_str!("member_names.txt");

pub(crate) fn is_member_name(name: &str) -> bool {
    MEMBERS.split_ascii_whitespace().any(|each| each == name)
}
