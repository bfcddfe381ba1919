//! What the analysis knows of the standard library: each function's type, and which model describes it.

mod names;
mod panics;
mod signature;
mod tables;
mod traits;

use invar_ir::BinaryOp;

pub(crate) use names::{TraitItem, is_own_constant, prelude_type, prelude_value, trait_item, type_named};
pub(crate) use panics::Panics;
pub(crate) use signature::parse_signature;
pub(crate) use traits::Probe;

use crate::types::{Head, Ty};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Model {
    /// Leaves the receiver's length and fields as they are, and gives any value of its type.
    Pure,
    /// May change the receiver in any way.
    Mutates,
    /// Gives the receiver's value or length, under another type perhaps.
    Same,
    /// `Same`, unless a `Clone` of the program's own is involved.
    Clone,
    Diverges,
    Integer(IntegerModel),
    Sequence(SequenceModel),
    Optional(OptionalModel),
    Adaptor(Adaptor),
    Consumer(Consumer),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum IntegerModel {
    Wrapping(BinaryOp),
    Checked(BinaryOp),
    Saturating(BinaryOp),
    Overflowing(BinaryOp),
    Clamp,
    /// The ones or zeros in it.
    CountBits,
    /// A run of zeros, which is the whole width only for zero.
    CountZeros,
    Abs,
    UnsignedAbs,
    AbsDiff,
    Signum,
    Pow,
    Log,
    DivCeil,
    DivEuclid,
    RemEuclid,
    IsMultipleOf,
    NextMultipleOf,
    NextPowerOfTwo,
    IsPowerOfTwo,
    /// Whether it lies in one of these inclusive ranges.
    InClass(&'static [(u8, u8)]),
    ToDigit,
    Utf8Length,
    /// Keeps the value, where both types are integers.
    Convert,
    TryConvert,
    /// `Range::contains`.
    Contains,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SequenceModel {
    Empty,
    Length,
    IsEmpty,
    /// `first` and `last`.
    End,
    /// `split_first` and `split_last`.
    SplitEnd,
    Get,
    /// A debug build checks it all the same.
    GetUnchecked,
    SplitAt,
    SplitAtChecked,
    CopyFrom,
    Swap,
    /// `rotate_left` and `rotate_right`.
    Rotate,
    CopyWithin,
    /// `starts_with` and `ends_with`.
    HasAffix,
    StripAffix,
    IsBoundary,
    /// Gives a part of it, as `trim` does.
    Part,
    /// Gives a position in it, if there is one.
    Find,
    BinarySearch,
    PartitionPoint,
    TryIntoArray,
    Push,
    Pop,
    Insert,
    Remove,
    Clear,
    Resize,
    Truncate,
    SplitOff,
    Append,
    Grow,
    Shrink,
}

/// For `Option` and `Result` alike: `Ok` counts as `Some`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OptionalModel {
    IsSome(bool),
    Unwrap,
    UnwrapOr,
    UnwrapOrElse,
    UnwrapOrDefault,
    /// Keeps whether there is a value, and that value, as `ok` and `map_err` do.
    KeepValue,
    Map,
    MapOr,
    AndThen,
    Filter,
    IsSomeAnd,
    Take,
    /// `bool::then`.
    Then,
    ThenSome,
}

/// Makes an iterator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Adaptor {
    Elements,
    /// `chars`, which gives at most one item for each byte.
    Characters,
    CharacterIndices,
    Chunks,
    ChunksExact,
    Windows,
    /// Gives the same items.
    Same,
    Rev,
    StepBy,
    Enumerate,
    Zip,
    Take,
    Skip,
    Map,
    /// Leaves out some items.
    Filter,
    FilterMap,
    FlatMap,
}

/// Uses up an iterator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Consumer {
    /// Passes items to its closure, if it has one.
    Visit,
    Fold,
    /// Gives one of the items, if any will do.
    Pick,
    Position,
    Count,
    Collect,
}

/// The names that share it, the signature without the receiver, the model, and how it can panic.
type Row = (&'static str, &'static str, Model, Panics);

#[derive(Clone, Copy)]
pub(crate) struct Function {
    pub signature: &'static str,
    pub model: Model,
    pub panics: Panics,
}

fn find(tables: &[&[Row]], name: &str) -> Option<Function> {
    let mut rows = tables.iter().flat_map(|table| table.iter());
    let &(_, signature, model, panics) =
        rows.find(|(names, ..)| names.contains(name) && names.split(' ').any(|each| each == name))?;
    Some(Function { signature, model, panics })
}

/// A method of `receiver`, which is the type behind all references.
pub(crate) fn method(receiver: &Ty, name: &str) -> Option<Function> {
    use tables::*;
    let tables: &[&[Row]] = match receiver {
        Ty::Int(_) => &[INTEGER, ASCII, ORDERED, COMMON],
        Ty::Char => &[CHAR, ASCII, ORDERED, COMMON],
        Ty::Bool => &[BOOL, ORDERED, COMMON],
        Ty::Applied(Head::Slice, _) => &[SLICE],
        Ty::Applied(Head::Array, _) => &[SLICE, COMMON],
        Ty::Applied(Head::Vec, _) => &[VEC, SLICE, COMMON],
        Ty::Applied(Head::Str, _) => &[STR],
        Ty::Applied(Head::String, _) => &[STRING, STR, COMMON],
        Ty::Applied(Head::Option, _) => &[OPTION, OPTIONAL, COMMON],
        Ty::Applied(Head::Result, _) => &[RESULT, OPTIONAL, COMMON],
        Ty::Applied(Head::Range(bounds), _) if bounds.start => &[RANGE, ITERATOR],
        Ty::Applied(Head::Range(_), _) => &[RANGE],
        Ty::Applied(Head::Iterator, _) => &[ITERATOR],
        _ => &[],
    };
    find(tables, name)
}

/// A function such as `Vec::new`. Its first argument stands for the receiver in its model.
pub(crate) fn associated(owner: &Ty, name: &str) -> Option<Function> {
    let table = match owner {
        Ty::Int(_) | Ty::Char => tables::OF_INTEGER,
        Ty::Applied(Head::Vec | Head::String, _) => tables::OF_COLLECTION,
        _ => return None,
    };
    find(&[table], name)
}

pub(crate) const BOX_NEW: Function = Function { signature: "(T) -> Self", model: Model::Same, panics: panics::NEVER };

pub(crate) fn free_function(path: &str) -> Option<Function> {
    find(&[tables::FREE], path)
}
