//! The library's types by their paths, and the names of its prelude.

use crate::types::{Bounds, Head, Int, Ty};

/// The types that are a [`Head::Library`]: the paths of each, its name in the tables, and how many arguments it needs.
pub(crate) const NAMED: &[(&str, &str, usize)] = &[
    ("collections::VecDeque collections::vec_deque::VecDeque", "VecDeque", 1),
    ("collections::HashMap collections::hash_map::HashMap", "HashMap", 2),
    ("collections::BTreeMap collections::btree_map::BTreeMap", "BTreeMap", 2),
    ("collections::HashSet collections::hash_set::HashSet", "HashSet", 1),
    ("collections::BTreeSet collections::btree_set::BTreeSet", "BTreeSet", 1),
    ("collections::BinaryHeap", "BinaryHeap", 1),
    ("collections::hash_map::Entry", "Entry", 2),
    ("collections::btree_map::Entry", "SortedEntry", 2),
    ("cell::Cell", "Cell", 1),
    ("cell::RefCell", "RefCell", 1),
    ("cell::UnsafeCell", "UnsafeCell", 1),
    ("cell::OnceCell", "OnceCell", 1),
    ("sync::OnceLock", "OnceLock", 1),
    ("sync::Mutex", "Mutex", 1),
    ("sync::RwLock", "RwLock", 1),
    ("sync::atomic::Ordering", "MemoryOrder", 0),
    ("ptr::NonNull", "NonNull", 1),
    ("mem::MaybeUninit", "MaybeUninit", 1),
    ("num::NonZero", "NonZero", 1),
    ("num::Wrapping", "Wrapping", 1),
    ("num::ParseIntError", "ParseIntError", 0),
    ("cmp::Ordering", "Ordering", 0),
    ("time::Duration", "Duration", 0),
    ("time::Instant", "Instant", 0),
    ("time::SystemTime", "SystemTime", 0),
    ("net::Ipv4Addr", "Ipv4Addr", 0),
    ("net::Ipv6Addr", "Ipv6Addr", 0),
    ("net::IpAddr", "IpAddr", 0),
    ("net::SocketAddr", "SocketAddr", 0),
    ("net::SocketAddrV4", "SocketAddrV4", 0),
    ("net::SocketAddrV6", "SocketAddrV6", 0),
    ("net::TcpStream", "TcpStream", 0),
    ("fmt::Formatter", "Formatter", 0),
    ("fmt::DebugStruct", "DebugStruct", 0),
    ("fmt::DebugTuple", "DebugTuple", 0),
    ("fmt::DebugList", "DebugList", 0),
    ("fmt::DebugSet", "DebugSet", 0),
    ("fmt::DebugMap", "DebugMap", 0),
    ("fmt::Error", "FormatError", 0),
    ("fs::File", "File", 0),
    ("io::Cursor", "Cursor", 1),
    ("io::BufReader", "BufReader", 1),
    ("io::BufWriter", "BufWriter", 1),
    ("io::Stdin", "Stdin", 0),
    ("io::Stdout", "Stdout", 0),
    ("io::Stderr", "Stderr", 0),
    ("io::Error", "IoError", 0),
    ("io::ErrorKind", "ErrorKind", 0),
    ("str::Utf8Error", "Utf8Error", 0),
    ("string::FromUtf8Error", "FromUtf8Error", 0),
    ("path::Path", "Path", 0),
    ("path::PathBuf", "PathBuf", 0),
    ("ffi::OsStr", "OsStr", 0),
    ("ffi::OsString", "OsString", 0),
];

/// The pointers that are a [`Head::Box`] with their name as its second argument.
pub(crate) const POINTERS: &[&str] = &[
    "rc::Rc",
    "sync::Arc",
    "borrow::Cow",
    "cell::Ref",
    "cell::RefMut",
    "sync::MutexGuard",
    "sync::RwLockReadGuard",
    "sync::RwLockWriteGuard",
];

fn last_segment(path: &str) -> &str {
    path.rsplit("::").next().unwrap_or(path)
}

fn pointer(path: &'static str, target: Ty) -> Ty {
    Ty::new(Head::Box, [target, Ty::new(Head::Library(last_segment(path)), [])])
}

/// A type as the tables write it.
pub(super) fn type_in_table(name: &str, arguments: &[Ty]) -> Option<Ty> {
    let head = match name {
        "Array" => Head::Array,
        "Iter" => Head::Iterator,
        "Option" => Head::Option,
        "Result" => Head::Result,
        "Vec" => Head::Vec,
        "Box" => Head::Box,
        "String" => Head::String,
        "Pointer" => Head::RAW_POINTER,
        "Atomic" => Head::Library("Atomic"),
        "!" => return Some(Ty::Never),
        _ if name.len() == 1 => return None,
        _ => match POINTERS.iter().find(|path| last_segment(path) == name) {
            Some(path) => return Some(pointer(path, arguments.first()?.clone())),
            None => match NAMED.iter().find(|(_, each, _)| *each == name) {
                Some((_, name, _)) => Head::Library(name),
                None => return Ty::primitive(name),
            },
        },
    };
    Some(Ty::new(head, arguments.to_vec()))
}

/// The types that are written for an instance of a more general one, such as `NonZeroU8` or `Chars`.
fn instance_named(path: &str, argument: Ty) -> Option<Ty> {
    let iterator = |item: Ty| Ty::new(Head::Iterator, [item]);
    Some(match path {
        "slice::Iter" | "slice::IterMut" => iterator(argument.reference(path.ends_with("Mut"))),
        "slice::Chunks" | "slice::ChunksExact" | "slice::ChunksMut" | "slice::ChunksExactMut" | "slice::Windows" => {
            iterator(Ty::new(Head::Slice, [argument]).reference(path.ends_with("Mut")))
        }
        "vec::IntoIter" => iterator(argument),
        "str::Bytes" => iterator(Ty::U8),
        "str::Chars" => iterator(Ty::Char),
        "str::CharIndices" => iterator(Ty::new(Head::Tuple, [Ty::USIZE, Ty::Char])),
        "iter::Peekable" if argument.head() == Some(Head::Iterator) => argument,
        "sync::atomic::AtomicBool" => Ty::new(Head::Library("Atomic"), [Ty::Bool]),
        _ => match POINTERS.iter().find(|each| **each == path) {
            Some(path) => pointer(path, argument),
            None => {
                let families = [("num::NonZero", "NonZero"), ("sync::atomic::Atomic", "Atomic")];
                let (int, name) = families.iter().find_map(|(start, name)| Some((path.strip_prefix(start)?, name)))?;
                Ty::new(Head::Library(name), [Ty::Int(Int::named(&int.to_ascii_lowercase())?)])
            }
        },
    })
}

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
        "fmt::Result" => return Some(Ty::new(Head::Result, [Ty::unit(), type_in_table("FormatError", &[])?])),
        "io::Result" => {
            return Some(Ty::new(Head::Result, [arguments?.first()?.clone(), type_in_table("IoError", &[])?]));
        }
        _ => match NAMED.iter().find(|(paths, ..)| paths.split(' ').any(|each| each == path)) {
            // A hasher is one more argument.
            Some(&(_, name @ ("HashMap" | "HashSet"), count)) => {
                (Head::Library(name), arguments.as_ref().map_or(count, |given| given.len().max(count)))
            }
            Some(&(_, name, count)) => (Head::Library(name), count),
            None => {
                let argument = arguments.into_iter().flatten().next().unwrap_or(Ty::Unknown);
                return Ty::primitive(path.trim_start_matches("primitive::"))
                    .or_else(|| instance_named(path, argument));
            }
        },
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
