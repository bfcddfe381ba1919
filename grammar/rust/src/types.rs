//! Rust's types, as far as the analysis tells them apart.

use std::rc::Rc;

use invar_ir::IntType;

/// An item's position among those of a crate, or of the blocks of a file. A struct or an enum is identified by it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ItemId {
    pub map: u32,
    pub index: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Int {
    Fixed(IntType),
    /// `isize` or `usize`.
    Size {
        signed: bool,
    },
    /// Some integer type. Overflow panics, so its arithmetic is exact whichever it is.
    Uncertain,
}

impl Int {
    pub(crate) fn named(name: &str) -> Option<Self> {
        let signed = name.starts_with('i');
        match name.strip_prefix(['i', 'u'])? {
            "size" => Some(Self::Size { signed }),
            bits @ ("8" | "16" | "32" | "64" | "128") => {
                Some(Self::Fixed(IntType { bits: bits.parse().ok()?, signed }))
            }
            _ => None,
        }
    }

    pub(crate) fn machine(self, pointer_bits: u8) -> IntType {
        match self {
            Self::Fixed(int) => int,
            Self::Size { signed } => IntType { bits: pointer_bits, signed },
            Self::Uncertain => IntType::UNBOUNDED,
        }
    }

    /// The type of the same width that has this sign.
    pub(crate) fn twin(self, signed: bool) -> Option<Self> {
        match self {
            Self::Fixed(int) => Some(Self::Fixed(IntType { signed, ..int })),
            Self::Size { .. } => Some(Self::Size { signed }),
            Self::Uncertain => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bounds {
    pub start: bool,
    pub end: bool,
    pub inclusive: bool,
}

impl Bounds {
    pub(crate) const HALF_OPEN: Self = Self { start: true, end: true, inclusive: false };
}

/// What is applied to arguments to make a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Head {
    Tuple,
    Ref,
    RefMut,
    /// Also any other pointer that has its target to itself or shares it unchanged, such as `Rc`, `Cow` or a lock's
    /// guard. A second argument then names that pointer.
    Box,
    Slice,
    /// Its arguments are the element and the length.
    Array,
    Vec,
    Str,
    String,
    Range(Bounds),
    /// Any iterator of the standard library over this item.
    Iterator,
    /// Its arguments are the parameters, then the result.
    Closure,
    Option,
    Result,
    /// Any other type of the standard library, by its name in the tables.
    Library(&'static str),
    /// A struct or an enum of the program.
    Declared(ItemId),
}

impl Head {
    /// `*const T` and `*mut T`.
    pub(crate) const RAW_POINTER: Self = Self::Library("Pointer");
    pub(crate) const QUEUE: Self = Self::Library("VecDeque");
    /// An `impl Iterator` that a function returns, over this item. Its code may be anyone's.
    pub(crate) const OPAQUE_ITERATOR: Self = Self::Library("impl Iterator");
    /// Its variants are `Less`, `Equal` and `Greater`.
    pub(crate) const ORDERING: Self = Self::Library("Ordering");
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Ty {
    /// Nothing is claimed about its values or its operations.
    Unknown,
    /// Occurs only during inference.
    Var(u32),
    /// A generic parameter of the item at hand, type or constant.
    Parameter(u32),
    /// A constant argument, such as an array's length.
    Number(i128),
    Never,
    Bool,
    Char,
    /// Its width, where that is known.
    Float(Option<u8>),
    Int(Int),
    Applied(Head, Rc<[Ty]>),
}

impl Ty {
    pub(crate) const USIZE: Self = Self::Int(Int::Size { signed: false });
    pub(crate) const U8: Self = Self::Int(Int::Fixed(IntType::unsigned(8)));
    pub(crate) const U32: Self = Self::Int(Int::Fixed(IntType::unsigned(32)));

    pub(crate) fn new(head: Head, arguments: impl IntoIterator<Item = Self>) -> Self {
        Self::Applied(head, arguments.into_iter().collect())
    }

    pub(crate) fn unit() -> Self {
        Self::new(Head::Tuple, [])
    }

    pub(crate) fn primitive(name: &str) -> Option<Self> {
        match name {
            "bool" => Some(Self::Bool),
            "char" => Some(Self::Char),
            "f32" => Some(Self::Float(Some(32))),
            "f64" => Some(Self::Float(Some(64))),
            "str" => Some(Self::new(Head::Str, [])),
            _ => Int::named(name).map(Self::Int),
        }
    }

    pub(crate) fn reference(self, mutable: bool) -> Self {
        Self::new(if mutable { Head::RefMut } else { Head::Ref }, [self])
    }

    pub(crate) fn head(&self) -> Option<Head> {
        match self {
            Self::Applied(head, _) => Some(*head),
            _ => None,
        }
    }

    pub(crate) fn arguments(&self) -> &[Self] {
        match self {
            Self::Applied(_, arguments) => arguments,
            _ => &[],
        }
    }

    pub(crate) fn argument(&self, index: usize) -> Self {
        self.arguments().get(index).cloned().unwrap_or(Self::Unknown)
    }

    /// What a reference or a box points to.
    pub(crate) fn pointee(&self) -> Option<&Self> {
        self.arguments().first().filter(|_| matches!(self.head(), Some(Head::Ref | Head::RefMut | Head::Box)))
    }

    /// The type behind all references and boxes.
    pub(crate) fn peeled(&self) -> &Self {
        self.pointee().map_or(self, Self::peeled)
    }

    pub(crate) fn is_text(&self) -> bool {
        matches!(self.head(), Some(Head::Str | Head::String))
    }

    /// Whether it has a length that is followed, and can be indexed.
    pub(crate) fn is_sequence(&self) -> bool {
        self.is_text() || matches!(self.head(), Some(Head::Slice | Head::Array | Head::Vec | Head::QUEUE))
    }

    /// Whether not even a `&mut` to it can change its length.
    pub(crate) fn is_unsized(&self) -> bool {
        matches!(self.head(), Some(Head::Slice | Head::Str))
    }

    /// The length of an array, if it is a known number or a const generic.
    pub(crate) fn fixed_length(&self) -> Option<&Self> {
        let length = self.arguments().get(1).filter(|_| self.head() == Some(Head::Array));
        length.filter(|length| matches!(length, Self::Number(_) | Self::Parameter(_)))
    }

    /// The type of a part of this sequence.
    pub(crate) fn sliced(&self) -> Self {
        if self.is_text() { Self::new(Head::Str, []) } else { Self::new(Head::Slice, [self.argument(0)]) }
    }

    /// Replaces each type that has no arguments.
    pub(crate) fn map_leaves(&self, replace: &mut impl FnMut(&Self) -> Self) -> Self {
        match self {
            Self::Applied(head, arguments) => Self::new(*head, arguments.iter().map(|each| each.map_leaves(replace))),
            leaf => replace(leaf),
        }
    }

    pub(crate) fn substituted(&self, arguments: &[Self]) -> Self {
        let ty = self.map_leaves(&mut |leaf| match leaf {
            Self::Parameter(index) => arguments.get(*index as usize).cloned().unwrap_or(Self::Unknown),
            other => other.clone(),
        });
        if ty.is_huge() { Self::Unknown } else { ty }
    }

    /// Aliases and generics can double a type at each step. One that grows this large is given up.
    pub(crate) fn is_huge(&self) -> bool {
        fn fits(ty: &Ty, room: &mut u32) -> bool {
            room.checked_sub(1).inspect(|&left| *room = left).is_some()
                && ty.arguments().iter().all(|each| fits(each, room))
        }
        !fits(self, &mut { MAX_TYPE_SIZE })
    }
}

pub(crate) const MAX_TYPE_SIZE: u32 = 64;
