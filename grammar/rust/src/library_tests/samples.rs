//! The types with which each table is tested, and edge values of each type.

use crate::library::parse_signature;
use crate::library::tables::*;
use crate::types::{Bounds, Head, Int, Ty};

type Tables = &'static [&'static [Row]];

/// Tables, a receiver that has all their methods, and its samples unless its type gives them.
#[rustfmt::skip]
pub(super) const METHODS: &[(Tables, &str, &[&str])] = &[
    (&[INTEGER, UNSIGNED, ASCII, ORDERED, COMMON, COMPARED, DISPLAYED], "u8", &[]),
    (&[INTEGER, SIGNED, ORDERED, COMMON], "i64", &[]),
    (&[CHAR, ASCII, ORDERED], "char", &[]),
    (&[BOOL], "bool", &[]),
    (&[FLOAT], "f32", &[]),
    (&[NON_ZERO], "NonZero<u8>", &["NonZero::<u8>::MIN", "NonZero::<u8>::MAX"]),
    (&[ORDERING], "Ordering", &[]),
    (&[SEQUENCE, ELEMENTS, SLICE, BARE_SLICE], "&mut [u8]", &[]),
    (&[BOXED_SLICE], "Box<[u8]>", &["vec![1u8, 2].into_boxed_slice()"]),
    (&[NESTED], "Vec<Vec<u8>>", &[]),
    (&[ARRAY, OWNED, COMMON], "Array<u8, 3>", &[]),
    (&[VEC, LIST, GROWABLE, OWNED, COMMON, ORDERED], "Vec<u8>", &[]),
    (&[SEQUENCE, QUEUE, LIST, GROWABLE, ELEMENTS], "VecDeque<u8>", &["VecDeque::new()", "VecDeque::from([3u8, 1, 2])"]),
    (&[SEQUENCE, STR, BARE_STR], "&str", &[]),
    (&[STRING, GROWABLE, COMMON], "String", &[]),
    (&[UTF8_ERROR], "Utf8Error", &["std::str::from_utf8(&[255]).unwrap_err()"]),
    (&[OPTION, OPTIONAL], "Option<u8>", &[]),
    (&[OPTION_OF_POINTER], "Option<&mut u8>", &[]),
    (&[OPTION_OF_OPTION], "Option<Option<u8>>", &[]),
    (&[OPTION_OF_RESULT], "Option<Result<u8, i8>>", &[]),
    (&[RESULT, OPTIONAL], "Result<u8, i8>", &[]),
    (&[RANGE], "Span", &[]),
    (&[INCLUSIVE_RANGE], "Inclusive", &["1u8..=3"]),
    (&[ITERATOR], "Iter<u8>", &["0u8..0", "2u8..3", "1u8..5", "250u8..255"]),
    (&[ITERATOR_OF_REFERENCES], "Iter<&u8>", &["b\"\"[..].iter()", "b\"ab\"[..].iter()"]),
    (&[ITERATOR_OF_PAIRS], "Iter<(usize, char)>", &["\"aé\".char_indices()"]),
    (&[ITERATOR_OF_ITERABLES], "Iter<Vec<u8>>", &["vec![vec![1u8, 2], vec![3]].into_iter()"]),
    (&[PEEKABLE], "Iter<u8>", &["(0u8..0).peekable()", "(1u8..3).peekable()"]),
    (&[EXACT_CHUNKS], "Iter<&[u8]>", &["b\"abcde\".chunks_exact(3)", "b\"a\".chunks_exact(1)"]),
    (&[EXACT_CHUNKS_MUT], "Iter<&mut [u8]>", &["vec![1u8, 2, 3].leak().chunks_exact_mut(2)"]),
    (&[CHARACTERS], "Iter<char>", &["\"aé\".chars()"]),
    (&[MAP, HASHED_MAP, COUNTED, HASHED], "HashMap<u8, i8>", &["HashMap::new()", "HashMap::from([(1u8, 2i8)])"]),
    (&[MAP, SORTED_MAP, COUNTED], "BTreeMap<u8, i8>", &["BTreeMap::new()", "BTreeMap::from([(1u8, 2i8)])"]),
    (&[ENTRY], "Entry<u8, i8>", &[]),
    (&[ENTRY], "SortedEntry<u8, i8>", &[]),
    (&[SET, COUNTED, HASHED], "HashSet<u8>", &[]),
    (&[SET, SORTED_SET], "BTreeSet<u8>", &[]),
    (&[HEAP, COUNTED, HASHED], "BinaryHeap<u8>", &[]),
    (&[CELL, HOLDER], "Cell<u8>", &[]),
    (&[REF_CELL, HOLDER], "RefCell<u8>", &[]),
    (&[UNSAFE_CELL, HOLDER], "UnsafeCell<u8>", &[]),
    (&[ONCE], "OnceCell<u8>", &[]),
    (&[ONCE], "OnceLock<u8>", &[]),
    (&[MUTEX], "Mutex<u8>", &[]),
    (&[RW_LOCK], "RwLock<u8>", &[]),
    (&[ATOMIC, HOLDER], "Atomic<u8>", &[]),
    (&[OWNER], "Rc<Vec<u8>>", &["Rc::new(vec![1u8, 2])"]),
    (&[ADDRESS, POINTER], "Pointer<u8>", &[]),
    (&[CONST_POINTER], "Constant", &["std::ptr::null::<u8>()"]),
    (&[ADDRESS, NON_NULL], "NonNull<u8>", &[]),
    (&[MAYBE_UNINIT], "MaybeUninit<u8>", &["MaybeUninit::new(1u8)"]),
    (&[DURATION, ORDERED], "Duration", &[]),
    (&[INSTANT, TIME], "Instant", &[]),
    (&[SYSTEM_TIME, TIME], "SystemTime", &[]),
    (&[IPV4, IP], "Ipv4Addr", &["Ipv4Addr::LOCALHOST"]),
    (&[IPV6, IP], "Ipv6Addr", &["Ipv6Addr::LOCALHOST"]),
    (&[EITHER_IP, IP], "IpAddr", &["Ipv4Addr::LOCALHOST.into()"]),
    (&[SOCKET, EITHER_IP, PORT], "SocketAddr", &["(Ipv4Addr::LOCALHOST, 0).into()"]),
    (&[SOCKET_V4, PORT], "SocketAddrV4", &["SocketAddrV4::new(Ipv4Addr::LOCALHOST, 0)"]),
    (&[SOCKET_V6, PORT], "SocketAddrV6", &["SocketAddrV6::new(Ipv6Addr::LOCALHOST, 0, 0, 0)"]),
    (&[FORMATTER], "&mut Formatter", &[]),
    (&[DEBUG_STRUCT, DEBUG_BUILDER], "DebugStruct", &[]),
    (&[DEBUG_TUPLE, DEBUG_BUILDER], "DebugTuple", &[]),
    (&[DEBUG_LIST, DEBUG_BUILDER], "DebugList", &[]),
    (&[DEBUG_LIST, DEBUG_BUILDER], "DebugSet", &[]),
    (&[DEBUG_BUILDER], "DebugMap", &[]),
    (&[CURSOR, READER, WRITER], "Cursor<Vec<u8>>", &["Cursor::new(vec![])", "Cursor::new(vec![1u8, 2])"]),
    (&[READER, WRITER], "File", &[]),
    (&[READER, BUFFERED_READER], "BufReader<File>", &[]),
    (&[IO_ERROR], "IoError", &["ErrorKind::Other.into()"]),
    (&[PATH], "&Path", &["Path::new(\"\")"]),
    (&[PATH_BUF], "PathBuf", &[]),
    (&[OS_STR], "OsString", &[]),
];

#[rustfmt::skip]
pub(super) const FUNCTIONS: &[(Tables, &str)] = &[
    (&[OF_INTEGER, OF_ANY], "u8"), (&[OF_INTEGER, OF_ANY], "i64"), (&[OF_CHAR], "char"), (&[OF_FLOAT], "f64"),
    (&[OF_NON_ZERO], "NonZero<u8>"), (&[OF_ANY], "Array<u8, 3>"), (&[OF_ANY], "Option<u8>"), (&[OF_STR], "str"),
    (&[OF_GROWABLE, OF_COLLECTION, OF_ANY], "Vec<u8>"), (&[OF_GROWABLE, OF_COLLECTION, OF_ANY], "VecDeque<u8>"),
    (&[OF_GROWABLE, OF_COLLECTION, OF_STRING, OF_ANY], "String"), (&[OF_SHARED], "Rc<u8>"),
    (&[OF_COUNTED, OF_HASHED, OF_COLLECTION], "HashMap<u8, i8>"), (&[OF_COUNTED, OF_COLLECTION], "BTreeSet<u8>"),
    (&[OF_HOLDER], "RefCell<u8>"), (&[OF_HOLDER], "Atomic<u8>"), (&[OF_HOLDER], "Cursor<u8>"),
    (&[OF_NON_NULL], "NonNull<u8>"), (&[OF_MAYBE_UNINIT], "MaybeUninit<u8>"), (&[OF_DURATION], "Duration"),
    (&[OF_TIME], "Instant"), (&[OF_IPV4], "Ipv4Addr"), (&[OF_IPV6], "Ipv6Addr"), (&[OF_FILE], "File"),
];

/// A type as the tables write it, or one of a few that they have no need of.
pub(super) fn parsed(text: &str) -> Ty {
    let other = &mut |name: &str| match name {
        "Span" => Ty::new(Head::Range(Bounds::HALF_OPEN), [Ty::USIZE]),
        "Keys" => Ty::new(Head::Range(Bounds::HALF_OPEN), [Ty::U8]),
        "Inclusive" => Ty::new(Head::Range(Bounds { inclusive: true, ..Bounds::HALF_OPEN }), [Ty::U8]),
        "Constant" => Ty::new(Head::RAW_POINTER, [Ty::Unknown]),
        _ => Ty::Unknown,
    };
    parse_signature(&format!("() -> {text}"), other).1
}

/// The type that a name in the signature of the function `name` is tested with.
pub(super) fn choice(variable: &str, name: &str, whole: &Ty, this: &Ty, is_second: bool) -> Ty {
    let (first, second) = (this.argument(0), this.argument(1));
    let item = match this.head() {
        Some(Head::Library("HashMap" | "BTreeMap")) => Ty::new(Head::Tuple, [first.clone(), second.clone()]),
        Some(Head::String) => Ty::Char,
        _ if first == Ty::Unknown => Ty::U8,
        _ => first.clone(),
    };
    let int = match *this {
        Ty::Int(int) => int,
        Ty::Float(Some(bits)) => Int::named(&format!("u{bits}")).unwrap(),
        _ => Int::Uncertain,
    };
    let is_list = this.is_sequence() && !this.is_text();
    match (variable, name) {
        ("Self", _) => this.clone(),
        ("T" | "Part", _) => first,
        ("E", _) => this.arguments().get(1).or(first.pointee()).unwrap().clone(),
        ("Behind" | "Inner", _) => first.argument(0),
        ("Unsigned" | "Signed", _) => Ty::Int(int.twin(variable == "Signed").unwrap()),
        ("Bytes", _) => Ty::Number((int.machine(64).bits / 8).into()),
        ("Item", "into_iter") if whole.pointee().is_some() => item.reference(true),
        ("Item", _) => item,
        ("Iterable", _) | ("G", "collect") => Ty::new(Head::Vec, [item]),
        ("Other", _) => this.clone().reference(false),
        ("G", "into") if this.is_sequence() => parsed("Vec<u8>"),
        ("G", "into") => parsed("i128"),
        ("Converted", _) => parsed(if is_list {
            "Array<u8, 3>"
        } else if this.is_text() {
            "String"
        } else {
            "i8"
        }),
        ("Source", _) if this.is_text() => parsed("&str"),
        ("Source", "try_from") if this.head() == Some(Head::Array) => parsed("&[u8]"),
        ("Source", "from" | "try_from") if is_list => parsed("Array<u8, 3>"),
        ("Source", "try_from") if matches!(this, Ty::Int(_)) => parsed("i16"),
        ("Fallible", _) => parsed(if name == "try_fold" { "Option<u8>" } else { "Option<()>" }),
        ("Arguments", _) => Ty::new(Head::Library("std::fmt::Arguments"), []),
        _ => parsed(match variable {
            "U" | "V" | "G" | "Source" => "u8",
            "N" | "Length" => "2",
            "Pattern" if is_second => "&str",
            "Pattern" | "Character" => "char",
            "Name" | "Borrowed" => "&str",
            "Affix" => "&[u8]",
            "Position" => "usize",
            "Key" => "&u8",
            "Target" => "Vec<u8>",
            "Place" => "&mut Vec<u8>",
            "Collection" => "Vec<_>",
            other => other,
        }),
    }
}

/// `_` for a type that cannot be written.
pub(super) fn spell(ty: &Ty) -> String {
    let parts: Vec<String> = ty.arguments().iter().map(spell).collect();
    let applied = |name: &str| if parts.is_empty() { name.into() } else { format!("{name}<{}>", parts.join(", ")) };
    match *ty {
        Ty::Bool => "bool".into(),
        Ty::Char => "char".into(),
        Ty::Number(number) => number.to_string(),
        Ty::Float(Some(bits)) => format!("f{bits}"),
        Ty::Int(Int::Size { signed }) => format!("{}size", if signed { 'i' } else { 'u' }),
        Ty::Int(Int::Fixed(int)) => format!("{}{}", if int.signed { 'i' } else { 'u' }, int.bits),
        Ty::Applied(head, _) => match head {
            Head::Iterator | Head::Closure => "_".into(),
            Head::Ref | Head::RefMut | Head::RAW_POINTER if parts[0] == "_" => "_".into(),
            Head::Tuple => format!("({})", parts.iter().map(|part| format!("{part},")).collect::<String>()),
            Head::Ref => format!("&{}", parts[0]),
            Head::RefMut => format!("&mut {}", parts[0]),
            Head::RAW_POINTER => format!("*mut {}", parts[0]),
            Head::Slice => format!("[{}]", parts[0]),
            Head::Array => format!("[{}; {}]", parts[0], parts[1]),
            Head::Box => format!("{}<{}>", parts.get(1).map_or("Box", String::as_str), parts[0]),
            Head::Str => "str".into(),
            Head::Range(bounds) => {
                applied(if bounds.inclusive { "std::ops::RangeInclusive" } else { "std::ops::Range" })
            }
            Head::Library("Atomic") => format!("std::sync::atomic::Atomic{}", parts[0].to_uppercase()),
            Head::Library(name) => applied(name),
            other => applied(&format!("{other:?}")),
        },
        _ => "_".into(),
    }
}

/// None for a type whose values are not safe or not easy to make. A closure's are those of its result.
pub(super) fn samples(ty: &Ty) -> Vec<String> {
    let listed = |all: &[&str]| all.iter().map(|&it| it.to_owned()).collect::<Vec<_>>();
    let wrapped = |inner: &Ty, before: &str, after: &str| {
        samples(inner).iter().map(|sample| format!("{before}{sample}{after}")).collect::<Vec<_>>()
    };
    let first = ty.argument(0);
    let head = match *ty {
        Ty::Bool => return listed(&["false", "true"]),
        Ty::Char => return listed(&["'a'", "'é'", "'='", "'7'", "'\\n'", "'😀'"]),
        Ty::Float(_) => return ["0.0", "-1.5", "1e38", "(0.0 / 0.0)"].map(str::to_owned).into(),
        Ty::Int(int) => {
            let (int, small) = (int.machine(64), [-1, 0, 1, 2, 3, 10, 97]);
            let values =
                [int.min()].into_iter().filter(|&least| least < 0).chain(small).chain([int.max().min(1 << 100)]);
            return values.filter(|&value| value >= int.min()).map(|value| format!("({value}{})", spell(ty))).collect();
        }
        Ty::Applied(head, _) => head,
        _ => return Vec::new(),
    };
    match (head, first.head()) {
        (Head::Closure, _) => samples(ty.arguments().last().unwrap()),
        (Head::Ref, Some(Head::Str)) => listed(&["\"\"", "\"a\"", "\"=é\"", "\" aé=é7 \"", "\"77\""]),
        (Head::String, _) => wrapped(&parsed("&str"), "String::from(", ")"),
        (Head::Ref | Head::RefMut, Some(Head::Slice)) => {
            wrapped(&Ty::new(Head::Vec, [first.argument(0)]), "", ".leak()")
        }
        (Head::Ref, None) => wrapped(&first, "&", ""),
        (Head::Ref | Head::RefMut, _) => wrapped(&first, "Box::leak(Box::new(", "))"),
        (Head::Vec, _) => {
            let all = samples(&first);
            let of_length =
                |length| format!("vec![{}]", Vec::from_iter(all.iter().cycle().take(length).cloned()).join(", "));
            vec![format!("Vec::<{}>::new()", spell(&first)), of_length(1), of_length(3), of_length(5)]
        }
        (Head::Array, _) => wrapped(&first, "[", &format!("; {}]", spell(&ty.argument(1)))),
        (Head::Tuple, _) => {
            vec![format!("({})", ty.arguments().iter().map(|it| samples(it)[0].clone() + ",").collect::<String>())]
        }
        (Head::Option, _) => [listed(&["None"]), wrapped(&first, "Some(", ")")].concat().into_iter().take(3).collect(),
        (Head::Result, _) => [&wrapped(&first, "Ok(", ")")[..2], &wrapped(&ty.argument(1), "Err(", ")")[..2]].concat(),
        (Head::Range(_), _) => listed(&["0..0", "1..2", "2..1", "0..3", "2..4", "1..9"]),
        (Head::Box, _) => wrapped(&first, "Rc::new(", ")"),
        (Head::ORDERING, _) => listed(&["Ordering::Less", "Ordering::Equal", "Ordering::Greater"]),
        (Head::Library("MemoryOrder"), _) => listed(&["MemoryOrder::Relaxed", "MemoryOrder::AcqRel"]),
        (Head::Library("Duration"), _) => listed(&["Duration::ZERO", "Duration::MAX"]),
        (Head::Library(name @ ("Instant" | "SystemTime")), _) => vec![format!("{name}::now()")],
        (Head::Library("HashSet" | "BTreeSet" | "BinaryHeap"), _) => listed(&["Default::default()", "[1u8, 3].into()"]),
        (Head::Library(name), _)
            if ["Cell", "Lock", "Mutex", "Atomic", "PathBuf", "OsString"].iter().any(|it| name.ends_with(it)) =>
        {
            listed(&["Default::default()"])
        }
        _ => Vec::new(),
    }
}
