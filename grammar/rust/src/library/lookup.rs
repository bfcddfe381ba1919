//! Finds the row for a call: which tables each type has.

use invar_ir::CheckKind;

use super::models::Model;
use super::panics::{NEVER, Panics};
use super::tables::*;
use crate::types::{Head, Ty};

#[derive(Clone, Copy)]
pub(crate) struct Function {
    pub signature: &'static str,
    pub model: Model,
    pub panics: Panics,
    /// It takes a `self` before the parameters of its signature.
    pub is_method: bool,
}

pub(crate) const BOX_NEW: Function =
    Function { signature: "(T) -> Self", model: Model::Same, panics: NEVER, is_method: false };

type Tables = &'static [&'static [Row]];

fn find(tables: Tables, name: &str, is_method: bool) -> Option<Function> {
    let mut rows = tables.iter().flat_map(|table| table.iter());
    let &(_, signature, model, panics) = rows.find(|(names, ..)| lists(names, name))?;
    Some(Function { signature, model, panics, is_method })
}

fn lists(names: &str, name: &str) -> bool {
    names.contains(name) && names.split(' ').any(|each| each == name)
}

/// A method of `receiver`, which is the type behind all references.
pub(crate) fn method(receiver: &Ty, name: &str) -> Option<Function> {
    find(methods_of(receiver), name, true)
}

/// A table may have methods that only some instances of the type have, since a call that compiles has chosen well.
#[rustfmt::skip]
pub(crate) fn methods_of(receiver: &Ty) -> Tables {
    let head = match receiver {
        Ty::Int(_) => return &[INTEGER, UNSIGNED, SIGNED, ORDERED, COMMON, ASCII, COMPARED, DISPLAYED],
        Ty::Char => return &[CHAR, ASCII, ORDERED, COMMON, COMPARED, DISPLAYED],
        Ty::Bool => return &[BOOL, ORDERED, COMMON, COMPARED, DISPLAYED],
        Ty::Float(_) => return &[FLOAT, COMMON, COMPARED, DISPLAYED],
        Ty::Applied(head, _) => head,
        _ => return &[],
    };
    match head {
        Head::Slice => &[SEQUENCE, ELEMENTS, SLICE, BARE_SLICE, BOXED_SLICE, NESTED, COMPARED, ORDERED],
        Head::Array => &[SEQUENCE, ELEMENTS, SLICE, OWNED, ARRAY, NESTED, COMMON, COMPARED, ORDERED],
        Head::Vec => &[SEQUENCE, VEC, LIST, GROWABLE, ELEMENTS, SLICE, OWNED, NESTED, COMMON, COMPARED, ORDERED],
        Head::Str => &[SEQUENCE, STR, BARE_STR, COMPARED, ORDERED],
        Head::String => &[SEQUENCE, STRING, GROWABLE, STR, COMMON, COMPARED, ORDERED],
        Head::Option => {
            &[OPTION, OPTIONAL, OPTION_OF_POINTER, OPTION_OF_OPTION, OPTION_OF_RESULT, COMMON, COMPARED, ORDERED]
        }
        Head::Result => &[RESULT, OPTIONAL, COMMON, COMPARED],
        Head::Range(bounds) if bounds.start => &[RANGE, INCLUSIVE_RANGE, ITERATOR, ITERATOR_OF_REFERENCES],
        Head::Range(_) => &[RANGE],
        Head::Iterator => &[
            ITERATOR, ITERATOR_OF_REFERENCES, ITERATOR_OF_PAIRS, ITERATOR_OF_ITERABLES, PEEKABLE, EXACT_CHUNKS,
            EXACT_CHUNKS_MUT, CHARACTERS,
        ],
        Head::Box => &[OWNER],
        Head::Library(name) => match *name {
            "VecDeque" => &[SEQUENCE, QUEUE, LIST, GROWABLE, ELEMENTS, COMMON, COMPARED],
            "HashMap" => &[MAP, HASHED_MAP, COUNTED, HASHED, COMMON],
            "BTreeMap" => &[MAP, SORTED_MAP, COUNTED, COMMON],
            "HashSet" => &[SET, COUNTED, HASHED, COMMON],
            "BTreeSet" => &[SET, SORTED_SET, COUNTED, COMMON],
            "BinaryHeap" => &[HEAP, COUNTED, HASHED, COMMON],
            "Entry" | "SortedEntry" => &[ENTRY],
            "Cell" => &[CELL, HOLDER],
            "RefCell" => &[REF_CELL, HOLDER],
            "UnsafeCell" => &[UNSAFE_CELL, HOLDER],
            "OnceCell" | "OnceLock" => &[ONCE],
            "Mutex" => &[MUTEX],
            "RwLock" => &[RW_LOCK],
            "Atomic" => &[ATOMIC, HOLDER],
            "Pointer" => &[ADDRESS, POINTER, CONST_POINTER],
            "NonNull" => &[ADDRESS, NON_NULL],
            "MaybeUninit" => &[MAYBE_UNINIT],
            "NonZero" => &[NON_ZERO, ORDERED, COMMON, COMPARED, DISPLAYED],
            "Ordering" => &[ORDERING, COMMON, COMPARED],
            "Duration" => &[DURATION, ORDERED, COMMON, COMPARED],
            "Instant" => &[INSTANT, TIME, ORDERED, COMMON, COMPARED],
            "SystemTime" => &[SYSTEM_TIME, TIME, ORDERED, COMMON, COMPARED],
            "Ipv4Addr" => &[IPV4, IP, COMMON, COMPARED, DISPLAYED],
            "Ipv6Addr" => &[IPV6, IP, COMMON, COMPARED, DISPLAYED],
            "IpAddr" => &[EITHER_IP, IP, COMMON, COMPARED, DISPLAYED],
            "SocketAddr" => &[SOCKET, EITHER_IP, PORT, COMMON, COMPARED, DISPLAYED],
            "SocketAddrV4" => &[SOCKET_V4, PORT, COMMON, COMPARED, DISPLAYED],
            "SocketAddrV6" => &[SOCKET_V6, PORT, COMMON, COMPARED, DISPLAYED],
            "Formatter" => &[FORMATTER],
            "DebugStruct" => &[DEBUG_STRUCT, DEBUG_BUILDER],
            "DebugTuple" => &[DEBUG_TUPLE, DEBUG_BUILDER],
            "DebugList" | "DebugSet" => &[DEBUG_LIST, DEBUG_BUILDER],
            "DebugMap" => &[DEBUG_BUILDER],
            "File" | "TcpStream" => &[READER, WRITER],
            "Cursor" => &[CURSOR, READER, WRITER],
            "Stdin" => &[READER],
            "BufReader" => &[READER, BUFFERED_READER],
            "Stdout" | "Stderr" | "BufWriter" => &[WRITER],
            "IoError" => &[IO_ERROR, DISPLAYED],
            "Utf8Error" => &[UTF8_ERROR, DISPLAYED],
            "Path" => &[PATH],
            "PathBuf" => &[PATH_BUF, PATH, COMMON],
            "OsStr" | "OsString" => &[OS_STR],
            _ => &[],
        },
        _ => &[],
    }
}

/// A function such as `Vec::new`. Its first argument stands for the receiver in its model.
pub(crate) fn associated(owner: &Ty, name: &str) -> Option<Function> {
    find(functions_of(owner), name, false)
}

pub(crate) fn functions_of(owner: &Ty) -> Tables {
    let head = match owner {
        Ty::Int(_) => return &[OF_INTEGER, OF_ANY],
        Ty::Char => return &[OF_CHAR, OF_ANY],
        Ty::Bool => return &[OF_ANY],
        Ty::Float(_) => return &[OF_FLOAT, OF_ANY],
        Ty::Applied(head, _) => head,
        _ => return &[],
    };
    match head {
        Head::Vec | Head::Library("VecDeque") => &[OF_GROWABLE, OF_COLLECTION, OF_ANY],
        Head::String => &[OF_GROWABLE, OF_STRING, OF_COLLECTION, OF_ANY],
        Head::Str => &[OF_STR],
        Head::Box => &[OF_SHARED, OF_ANY],
        Head::Library("HashMap" | "HashSet" | "BinaryHeap") => &[OF_COUNTED, OF_HASHED, OF_COLLECTION, OF_ANY],
        Head::Library("BTreeMap" | "BTreeSet") => &[OF_COUNTED, OF_COLLECTION, OF_ANY],
        Head::Library("OnceCell" | "OnceLock" | "PathBuf" | "OsString") => &[OF_COUNTED, OF_ANY],
        Head::Library("Cell" | "RefCell" | "UnsafeCell" | "Mutex" | "RwLock" | "Atomic") => &[OF_HOLDER, OF_ANY],
        Head::Library("Cursor" | "BufReader" | "BufWriter") => &[OF_HOLDER],
        Head::Library("NonNull") => &[OF_NON_NULL],
        Head::Library("MaybeUninit") => &[OF_MAYBE_UNINIT],
        Head::Library("NonZero") => &[OF_NON_ZERO, OF_ANY],
        Head::Library("Duration") => &[OF_DURATION, OF_ANY],
        Head::Library("Instant" | "SystemTime") => &[OF_TIME],
        Head::Library("Ipv4Addr") => &[OF_IPV4, OF_ANY],
        Head::Library("Ipv6Addr") => &[OF_IPV6, OF_ANY],
        Head::Library("File") => &[OF_FILE],
        Head::Ref | Head::RefMut if owner.peeled().is_sequence() => &[OF_ANY],
        Head::Array | Head::Option | Head::Library("IpAddr" | "SocketAddr") => &[OF_ANY],
        _ => &[],
    }
}

/// A function of a trait, such as `From::from`, where only its use says which type it makes.
pub(crate) fn constructor(name: &str) -> Option<Function> {
    find(&[OF_ANY, OF_COLLECTION], name, false)
}

pub(crate) fn free_function(path: &str) -> Option<Function> {
    find(&[FREE], path, false)
}

/// Methods that can panic, and that few types outside the library have.
const TELLING_NAMES: &[(&str, CheckKind)] = &[
    ("unwrap expect unwrap_err expect_err ilog2 ilog10", CheckKind::Assertion),
    ("copy_from_slice clone_from_slice copy_within split_at split_at_mut split_off swap_remove", CheckKind::Index),
    ("chunks chunks_mut chunks_exact chunks_exact_mut windows step_by", CheckKind::Division),
    ("div_ceil div_euclid rem_euclid next_multiple_of", CheckKind::Division),
    ("pow next_power_of_two", CheckKind::Overflow),
];

/// The check for a call that is not resolved, if it is probably of a method of the library that can panic.
pub(crate) fn suspected_check(receiver: &Ty, name: &str) -> Option<CheckKind> {
    match method(receiver, name) {
        Some(function) => function.panics.check_kind(),
        None => TELLING_NAMES.iter().find(|(names, _)| lists(names, name)).map(|&(_, kind)| kind),
    }
}
