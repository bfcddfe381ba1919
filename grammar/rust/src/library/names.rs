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

/// Whether `owner::name` is a constant of the type `owner`.
pub(crate) fn is_own_constant(owner: &Ty, name: &str) -> bool {
    match owner {
        Ty::Float(_) => {
            matches!(name, "MIN" | "MAX" | "MIN_POSITIVE" | "EPSILON" | "NAN" | "INFINITY" | "NEG_INFINITY")
        }
        Ty::Char => matches!(name, "MIN" | "MAX" | "REPLACEMENT_CHARACTER"),
        Ty::Applied(Head::Library(_), _) => {
            matches!(name, "MIN" | "MAX" | "ZERO" | "UNIX_EPOCH" | "LOCALHOST" | "UNSPECIFIED" | "BROADCAST")
        }
        _ => false,
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum TraitItem {
    /// Its first argument is `self`.
    Method,
    /// It makes a `Self`.
    Constructor,
}

/// What `name` is in the trait at `path`, if the tables' rows of that name are that trait's.
pub(crate) fn trait_item(path: &str, name: &str) -> Option<TraitItem> {
    match (path, name) {
        ("convert::From", "from")
        | ("convert::TryFrom", "try_from")
        | ("default::Default", "default")
        | ("iter::FromIterator", "from_iter") => Some(TraitItem::Constructor),
        ("cmp::Ord" | "cmp::PartialOrd" | "cmp::PartialEq", _)
        | ("convert::Into" | "convert::TryInto" | "convert::AsRef" | "convert::AsMut", _)
        | ("clone::Clone" | "borrow::ToOwned" | "string::ToString" | "iter::IntoIterator" | "iter::Extend", _)
        | ("iter::Iterator" | "iter::DoubleEndedIterator" | "iter::ExactSizeIterator", _) => Some(TraitItem::Method),
        _ => None,
    }
}
