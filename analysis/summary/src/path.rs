//! Access paths: names for the values that a caller and its callee both can reach.

use std::fmt;

use invar_ir::{IntType, Symbol, Type};
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Root {
    /// The argument, as it was passed.
    Parameter(u32),
    /// The address of the global with this key.
    Global(Symbol),
    Result,
}

/// The root's value, followed through memory: each offset is added to the pointer so far, and that place is read.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Path {
    pub root: Root,
    pub offsets: SmallVec<[i32; 2]>,
}

/// What is said of a path. All but `Value` and `Initial` describe what the pointer at the path points to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Aspect {
    /// The value itself. A pointer's type has no pointee.
    Value(Type),
    /// The integer that the place held when the function was entered.
    Initial(IntType),
    /// The size of a fresh block, in units of this many bytes.
    Size(u32),
    /// A number of elements of this size that is sure to follow the pointer.
    Room(u32),
    /// One if the object has been released, zero if it is as live as it was.
    Released,
    /// How many bytes from the pointer on the function has certainly written.
    Written,
    /// A fresh block holds zeros from this offset on.
    ZerosFrom,
    StringLength,
}

/// Terms are ordered so that a pointer comes before all that is said of its target.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Term {
    pub path: Path,
    pub aspect: Aspect,
}

impl Path {
    pub fn of(root: Root) -> Self {
        Self { root, offsets: SmallVec::new() }
    }

    pub fn then(&self, offset: i32) -> Self {
        let mut longer = self.clone();
        longer.offsets.push(offset);
        longer
    }

    /// The pointer that is read through last, and the offset from it.
    pub fn split_last(&self) -> Option<(Self, i32)> {
        let (&last, rest) = self.offsets.split_last()?;
        Some((Self { root: self.root.clone(), offsets: rest.into() }, last))
    }

    pub fn value(self, ty: Type) -> Term {
        self.with(Aspect::Value(if ty.is_pointer() { Type::Pointer { pointee: 0 } } else { ty }))
    }

    pub fn with(self, aspect: Aspect) -> Term {
        Term { path: self, aspect }
    }
}

impl Term {
    /// Whether it speaks of what the pointer at `path` points to, so that it means nothing if that is null.
    pub fn is_behind(&self, path: &Path) -> bool {
        let is_of_place = matches!(self.aspect, Aspect::Value(_) | Aspect::Initial(_));
        self.path.root == path.root
            && self.path.offsets.starts_with(&path.offsets)
            && (self.path.offsets.len() > path.offsets.len() || !is_of_place)
    }

    /// Whether it is the value of this root itself.
    pub fn is_value_of(&self, root: &Root) -> bool {
        self.path.root == *root && self.path.offsets.is_empty() && matches!(self.aspect, Aspect::Value(_))
    }
}

impl fmt::Display for Path {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.root {
            Root::Parameter(index) => write!(out, "arg{index}"),
            Root::Global(key) => write!(out, "&{key}"),
            Root::Result => write!(out, "result"),
        }?;
        self.offsets.iter().try_for_each(|offset| write!(out, "[{offset}]"))
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let path = &self.path;
        match self.aspect {
            Aspect::Value(_) => write!(out, "{path}"),
            Aspect::Initial(_) => write!(out, "old({path})"),
            Aspect::Size(unit) => write!(out, "size({path})/{unit}"),
            Aspect::Room(unit) => write!(out, "room({path})/{unit}"),
            Aspect::Released => write!(out, "released({path})"),
            Aspect::Written => write!(out, "written({path})"),
            Aspect::ZerosFrom => write!(out, "zeros_from({path})"),
            Aspect::StringLength => write!(out, "strlen({path})"),
        }
    }
}
