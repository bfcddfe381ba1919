//! What the dimensions of the numeric state stand for.

use invar_domains::numeric::Dim;
use invar_ir::{ExprId, ObjectId, SiteId, Slot, Symbol, Type, VarId};
use rustc_hash::FxHashMap;

use crate::prepare::ParameterCell;

/// What a pointer may point into.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Target {
    /// Anything that has escaped.
    Unknown,
    /// What this parameter pointed to on entry.
    Argument(u32),
    /// A name for one unknown object, given when the pointer at `holder` was first read. Offsets count
    /// from wherever the name was given. There are two, since `p = p->next` needs the old and the new.
    Anchor {
        holder: Dim,
        twin: bool,
    },
    Object(ObjectId),
    /// The latest block from an allocation site, or all of its older ones.
    Block {
        site: SiteId,
        is_newest: bool,
    },
    /// An index into [`Dims::function`].
    Function(u32),
}

impl Target {
    /// Whether it is a name for an object that the function did not see made.
    pub(crate) fn is_symbolic(self) -> bool {
        matches!(self, Self::Unknown | Self::Argument(_) | Self::Anchor { .. })
    }

    /// Whether it stands for exactly one object, so that a store replaces what it held.
    pub(crate) fn is_single(self) -> bool {
        !matches!(self, Self::Unknown | Self::Block { is_newest: false, .. })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Key {
    Var(VarId),
    /// A scalar in memory. An opaque one is a mutex: one when it is held.
    Cell {
        base: Target,
        offset: i64,
        ty: Type,
    },
    /// An object's size, in units of this many bytes, so that a zone can relate it to a count.
    Size {
        base: Target,
        unit: u32,
    },
    Life(Target),
    /// Present while no object of unknown origin can have been released.
    NothingReleased,
    Unset(Slot),
    /// The object holds zeros from this offset on.
    ZerosFrom(Target),
    /// The length of the string that starts here.
    Length {
        base: Target,
        offset: i64,
    },
    /// The object behind a symbolic target has at least this many bytes from offset zero on.
    LeastSize(Target),
    /// The same as every caller promises it, in units of this many bytes.
    Room {
        base: Target,
        unit: u32,
    },
    /// How many bytes from where a parameter points have certainly been written.
    Written(Target),
    /// What a cell held on entry.
    Initial(ParameterCell),
    /// A value on its way into or out of a call.
    Crossing(u32),
    /// An intermediate value, which lasts until the end of its block.
    Scratch(Option<ExprId>),
}

impl Key {
    pub(crate) fn base(self) -> Option<Target> {
        match self {
            Self::Cell { base, .. }
            | Self::Size { base, .. }
            | Self::Length { base, .. }
            | Self::LeastSize(base)
            | Self::Room { base, .. }
            | Self::Written(base)
            | Self::Life(base)
            | Self::ZerosFrom(base) => Some(base),
            _ => None,
        }
    }

    pub(crate) fn cell(base: Target, offset: i64, ty: Type) -> Self {
        Self::Cell { base, offset, ty: if ty.is_pointer() { Type::Pointer { pointee: 0 } } else { ty } }
    }
}

/// A variable's dimension is its index; the others follow as they are first used.
pub(crate) struct Dims {
    variables: u32,
    keys: Vec<Key>,
    index: FxHashMap<Key, Dim>,
    lives: Vec<(Dim, Target)>,
    sizes: Vec<(Dim, Target, u32)>,
    functions: Vec<Symbol>,
    /// How many dimensions have described each target.
    bases: FxHashMap<Target, usize>,
}

impl Dims {
    pub(crate) fn new(variables: usize) -> Self {
        let mut dims = Self {
            variables: variables as u32,
            keys: Vec::new(),
            index: FxHashMap::default(),
            lives: Vec::new(),
            sizes: Vec::new(),
            functions: Vec::new(),
            bases: FxHashMap::default(),
        };
        dims.intern(Key::NothingReleased);
        dims
    }

    pub(crate) fn nothing_released(&self) -> Dim {
        self.variables
    }

    pub(crate) fn intern(&mut self, key: Key) -> Dim {
        if let Some(dim) = self.find(key) {
            return dim;
        }
        let dim = self.variables + self.keys.len() as u32;
        self.keys.push(key);
        self.index.insert(key, dim);
        if let Some(base) = key.base() {
            *self.bases.entry(base).or_default() += 1;
        }
        match key {
            Key::Life(target) => self.lives.push((dim, target)),
            Key::Size { base, unit } => self.sizes.push((dim, base, unit)),
            _ => {}
        }
        dim
    }

    pub(crate) fn find(&self, key: Key) -> Option<Dim> {
        match key {
            Key::Var(var) => Some(var.0),
            _ => self.index.get(&key).copied(),
        }
    }

    pub(crate) fn key(&self, dim: Dim) -> Key {
        dim.checked_sub(self.variables).map_or(Key::Var(VarId(dim)), |at| self.keys[at as usize])
    }

    pub(crate) fn keys(&self) -> impl Iterator<Item = Key> {
        self.keys.iter().copied()
    }

    pub(crate) fn is_variable(&self, dim: Dim) -> bool {
        dim < self.variables
    }

    /// How many dimensions have described the target.
    pub(crate) fn described(&self, target: Target) -> usize {
        self.bases.get(&target).copied().unwrap_or(0)
    }

    pub(crate) fn lives(&self) -> &[(Dim, Target)] {
        &self.lives
    }

    /// Each dimension that has held the target's size, with its unit.
    pub(crate) fn sizes(&self, target: Target) -> impl Iterator<Item = (Dim, u32)> {
        self.sizes.iter().filter(move |size| size.1 == target).map(|&(dim, _, unit)| (dim, unit))
    }

    pub(crate) fn function_target(&mut self, name: &Symbol) -> Target {
        let at = self.functions.iter().position(|each| each == name).unwrap_or_else(|| {
            self.functions.push(name.clone());
            self.functions.len() - 1
        });
        Target::Function(at as u32)
    }

    pub(crate) fn function(&self, index: u32) -> &Symbol {
        &self.functions[index as usize]
    }
}
