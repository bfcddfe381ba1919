//! Whose code runs when a value is dropped, cloned, compared, formatted or converted, by its type.

use invar_ir::{Channel, Symbol};

use super::Scan;
use crate::items::ItemId;
use crate::lower::shapes::{fields, spend};
use crate::types::{Head, Ty};

/// The channels: destructors and closures, the traits that can be derived, and all other methods.
pub(super) const DROPS: Channel = 0;
pub(super) const DERIVABLE: Channel = 1;
pub(super) const METHODS: Channel = 2;

/// A type with more parts than this counts as unknown.
const MAX_PARTS: u32 = 256;

/// The library's other types whose destructors and derivable traits run only those of their arguments.
const PLAIN: &str = "Arc Atomic BTreeMap BTreeSet Cell Duration ErrorKind FormatError FromUtf8Error HashMap HashSet Instant \
    IpAddr Ipv4Addr Ipv6Addr MaybeUninit MemoryOrder NonNull NonZero Ordering OsStr OsString ParseIntError Path PathBuf \
    Pointer Rc SocketAddr SocketAddrV4 SocketAddrV6 SystemTime Utf8Error VecDeque";

/// Those of which that holds for the destructor alone.
const PLAINLY_DROPPED: &str = "BinaryHeap Entry Mutex MutexGuard OnceCell OnceLock Ref RefCell RefMut RwLock RwLockReadGuard \
    RwLockWriteGuard SortedEntry UnsafeCell";

/// The others, such as a `Formatter`, may hold code of any kind.
pub(super) fn is_plain(name: &str, used: Use) -> bool {
    let is_in = |list: &str| list.split(' ').any(|each| each == name);
    is_in(PLAIN) || used == Use::Drop && is_in(PLAINLY_DROPPED)
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Use {
    Drop,
    /// It is called, as a closure is.
    Call,
    /// A trait that the compiler derives field by field.
    Derived(&'static str),
    Format,
    /// Any other trait of the library, which is harmless only among the library's own types.
    Conversion,
    /// Any method at all.
    Other,
}

impl Use {
    pub(super) fn channel(self) -> Channel {
        match self {
            Self::Drop | Self::Call => DROPS,
            Self::Derived(_) | Self::Format => DERIVABLE,
            Self::Conversion | Self::Other => METHODS,
        }
    }
}

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Code {
    Harmless,
    /// That of these type parameters or parameters.
    Supplied(Vec<Symbol>),
    Unknown,
}

impl Code {
    pub(super) fn of(owner: &Symbol) -> Self {
        Self::Supplied(vec![owner.clone()])
    }

    pub(super) fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Unknown, _) | (_, Self::Unknown) => Self::Unknown,
            (Self::Harmless, only) | (only, Self::Harmless) => only,
            (Self::Supplied(mut all), Self::Supplied(more)) => {
                all.extend(more);
                all.sort_unstable();
                all.dedup();
                Self::Supplied(all)
            }
        }
    }
}

/// Whether two types that look like this one are sure to be the same.
pub(super) fn is_exact(ty: &Ty) -> bool {
    let is_vague = matches!(ty, Ty::Unknown | Ty::Never | Ty::Float(None) | Ty::Int(crate::types::Int::Uncertain))
        || matches!(ty.head(), Some(Head::Iterator | Head::Closure));
    !is_vague && ty.arguments().iter().all(is_exact)
}

pub(super) fn mentions(ty: &Ty, is_wanted: &impl Fn(&Ty) -> bool) -> bool {
    is_wanted(ty) || ty.arguments().iter().any(|argument| mentions(argument, is_wanted))
}

fn is_declared(ty: &Ty) -> bool {
    matches!(ty.head(), Some(Head::Declared(_)))
}

impl Scan<'_, '_> {
    pub(super) fn code_of(&mut self, ty: &Ty, used: Use) -> Code {
        self.code_of_part(ty, used, &mut Vec::new(), &mut { MAX_PARTS })
    }

    /// `seen` has the program's types that have been looked into, which ends the search in a recursive one.
    fn code_of_part(&mut self, ty: &Ty, used: Use, seen: &mut Vec<Ty>, budget: &mut u32) -> Code {
        let parts = match ty {
            _ if !spend(budget) => return Code::Unknown,
            Ty::Unknown | Ty::Var(_) => return Code::Unknown,
            Ty::Parameter(index) => return self.type_parameter(*index).map_or(Code::Harmless, |it| Code::of(&it)),
            Ty::Applied(Head::Ref | Head::RefMut | Head::RAW_POINTER, _) if used == Use::Drop => Vec::new(),
            // What it captures is counted where it comes from.
            Ty::Applied(Head::Closure, _) if used == Use::Drop => Vec::new(),
            Ty::Applied(Head::Closure, types) => Vec::from_iter(types.last().cloned()),
            Ty::Applied(Head::Array, _) => vec![ty.argument(0)],
            Ty::Applied(Head::Library(name), _) if !is_plain(name, used) => return Code::Unknown,
            // To compare two of them is to look up the keys of one in the other.
            Ty::Applied(Head::Library("HashMap" | "HashSet"), parts) if used == Use::Derived("PartialEq") => {
                return self.code_of_part(&Ty::new(Head::Tuple, parts.to_vec()), Use::Conversion, seen, budget);
            }
            Ty::Applied(Head::Declared(_), _) if seen.contains(ty) => Vec::new(),
            Ty::Applied(Head::Declared(id), _) if used == Use::Drop && self.is_always_copied(*id, ty) => Vec::new(),
            Ty::Applied(Head::Declared(id), _) => {
                let Some(adt) = self.items.adt(ty).filter(|_| self.goes_by_fields(*id, used)) else {
                    return Code::Unknown;
                };
                seen.push(ty.clone());
                fields(&adt, ty).map(|(_, field)| field).collect()
            }
            other => other.arguments().to_vec(),
        };
        parts.iter().fold(Code::Harmless, |all, part| match all {
            Code::Unknown => all,
            _ => all.and(self.code_of_part(part, used, seen, budget)),
        })
    }

    fn is_always_copied(&self, id: ItemId, ty: &Ty) -> bool {
        ty.arguments().is_empty() && self.items.derives(id, "Copy")
    }

    pub(super) fn may_have_destructor(&mut self, id: ItemId) -> bool {
        !self.items.derives(id, "Copy") && self.items.may_have_method(id, "drop")
    }

    /// Whether the compiler writes the code, and it only visits the fields.
    fn goes_by_fields(&mut self, id: ItemId, used: Use) -> bool {
        match used {
            Use::Drop => !self.may_have_destructor(id),
            // The library may order values by any of the three.
            Use::Derived(name @ ("Ord" | "PartialOrd")) => {
                [name, "PartialOrd", "PartialEq"].iter().all(|it| self.items.derives(id, it))
            }
            Use::Derived(name) => self.items.derives(id, name),
            // `Display` is never derived, and the format string is not read.
            Use::Format => self.items.derives(id, "Debug") && !self.items.may_have_method(id, "fmt"),
            Use::Call | Use::Conversion | Use::Other => false,
        }
    }

    /// `None` for a const generic.
    pub(super) fn type_parameter(&mut self, index: u32) -> Option<Symbol> {
        match self.items.context(self.function).generics.get(index as usize) {
            Some(generic) => generic.constant.is_none().then(|| generic.name.replace(' ', "\u{a0}").into()),
            None => Some("_".into()),
        }
    }

    /// A derive compares a type only with itself.
    pub(super) fn compared(&mut self, operands: &[Ty], name: &'static str) -> Code {
        let element = |ty: &Ty| if ty.peeled().is_sequence() { ty.peeled().argument(0) } else { ty.clone() };
        let shape = |ty: &Ty| {
            let is_empty_option = ty.peeled().arguments().contains(&Ty::Never);
            (!is_empty_option).then(|| element(ty).peeled().clone())
        };
        let shapes: Vec<Ty> = operands.iter().filter_map(shape).collect();
        if shapes.iter().any(|ty| mentions(ty, &is_declared) && shapes.iter().any(|other| other != ty)) {
            return Code::Unknown;
        }
        let may_be_written = |this: &mut Self, ty: &Ty| {
            let method = if name == "PartialEq" { "eq" } else { "partial_cmp" };
            matches!(ty.head(), Some(Head::Declared(id)) if this.items.may_write_method(id, method))
        };
        if operands.windows(2).any(|pair| pair[0] != pair[1]) && shapes.iter().any(|ty| may_be_written(self, ty)) {
            return Code::Unknown;
        }
        operands.iter().fold(Code::Harmless, |all, ty| all.and(self.code_of(ty, Use::Derived(name))))
    }
}
