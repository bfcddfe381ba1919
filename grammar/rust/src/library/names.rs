//! The library's types by their paths, and the names of its prelude.

use crate::types::{Bounds, Head, Ty};

/// The module of a type or a trait of the prelude.
pub(crate) fn prelude_type(name: &str) -> Option<&'static str> {
    Some(match name {
        "Vec" => "vec",
        "String" | "ToString" => "string",
        "Box" => "boxed",
        "Option" => "option",
        "Result" => "result",
        "AsMut" | "AsRef" | "From" | "Into" | "TryFrom" | "TryInto" => "convert",
        "Eq" | "Ord" | "PartialEq" | "PartialOrd" => "cmp",
        "DoubleEndedIterator" | "ExactSizeIterator" | "Extend" | "FromIterator" | "IntoIterator" | "Iterator" => "iter",
        "Drop" | "Fn" | "FnMut" | "FnOnce" => "ops",
        "Copy" | "Send" | "Sized" | "Sync" | "Unpin" => "marker",
        "Clone" => "clone",
        "Default" => "default",
        "ToOwned" => "borrow",
        _ => return None,
    })
}

/// What holds a function or a variant of the prelude.
pub(crate) fn prelude_value(name: &str) -> Option<&'static str> {
    Some(match name {
        "Some" | "None" => "option::Option",
        "Ok" | "Err" => "result::Result",
        "drop" | "size_of" | "size_of_val" | "align_of" | "align_of_val" => "mem",
        _ => return None,
    })
}

pub(crate) fn type_named(path: &str, arguments: Option<Vec<Ty>>) -> Option<Ty> {
    let range = |start, end, inclusive| Head::Range(Bounds { start, end, inclusive });
    let (head, count) = match path {
        "vec::Vec" => (Head::Vec, 1),
        "string::String" => (Head::String, 0),
        "boxed::Box" => (Head::Box, 1),
        "option::Option" => (Head::Option, 1),
        "result::Result" => (Head::Result, 2),
        "ops::Range" => (range(true, true, false), 1),
        "ops::RangeInclusive" => (range(true, true, true), 1),
        "ops::RangeFrom" => (range(true, false, false), 1),
        "ops::RangeTo" => (range(false, true, false), 1),
        "fmt::Result" => return Some(Ty::new(Head::Result, [Ty::unit(), Ty::Unknown])),
        "io::Result" => return Some(Ty::new(Head::Result, [arguments?.first()?.clone(), Ty::Unknown])),
        _ => return Ty::primitive(path.trim_start_matches("primitive::")),
    };
    let arguments = arguments.unwrap_or_else(|| vec![Ty::Unknown; count]);
    // With another number of arguments it is someone else's type, which a glob brought in.
    (arguments.len() == count).then(|| Ty::new(head, arguments))
}
