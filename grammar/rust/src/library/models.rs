//! What a function of the library does to the integers and lengths that are followed. Lowering gives each its meaning.

use invar_ir::{BinaryOp, Comparison};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Model {
    /// Leaves the receiver's length and fields as they are, and gives any value of its type.
    Pure,
    /// `Pure`, and gives an integer between these inclusive bounds.
    Within(i128, i128),
    /// May change the receiver in any way, and write through a raw pointer.
    Mutates,
    /// Gives the receiver's value or length, under another type perhaps.
    Same,
    /// `Same`, unless a `Clone` of the program's own is involved.
    Clone,
    /// Keeps the value where both types are integers, and the length where both have one.
    Convert,
    TryConvert,
    /// Gives zero, `None` or an empty sequence.
    Default,
    /// `mem::take` and `mem::replace`.
    Take,
    /// Asks for room for as many elements as its last argument says. A sequence that it makes is empty.
    Reserve,
    /// `Mutates`, and gives how much of its argument it has read or written.
    Transfer,
    Diverges,
    Integer(IntegerModel),
    Sequence(SequenceModel),
    Text(TextModel),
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
    Compare,
    /// Compares it with zero.
    HasSign(Comparison),
    /// The ones or zeros in it.
    CountBits,
    /// A run of zeros, which is the whole width only for zero.
    CountZeros,
    Abs,
    UnsignedAbs,
    AbsDiff,
    Signum,
    Midpoint,
    Pow,
    Root,
    Log,
    /// Gives any value, unless its argument is zero.
    Divides,
    DivCeil,
    DivEuclid,
    RemEuclid,
    IsMultipleOf,
    NextMultipleOf,
    NextPowerOfTwo,
    IsPowerOfTwo,
    /// Whether it lies in one of these inclusive ranges.
    InClass(&'static [(u8, u8)]),
    /// Its last argument is a radix. A digit that it gives is less than that.
    Radix,
    /// `min_value` and `max_value`.
    Limit(BinaryOp),
    /// `NonZero::get`.
    NonZero,
    /// `NonZero::new`.
    IfNonZero,
    /// `Duration::new`.
    Seconds,
    /// `Range::contains`.
    Contains,
}

/// Where in a sequence a method looks or cuts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Start,
    End,
    Inside,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SequenceModel {
    Length,
    IsEmpty,
    Capacity,
    /// `slice::from_raw_parts`.
    OfLength,
    /// `first` and `last`.
    End(Side),
    /// `split_first` and `split_last`.
    SplitEnd,
    /// `first_chunk` and its family.
    Chunk,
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
    /// `starts_with`, `ends_with` and `contains`.
    HasAffix(Side),
    StripAffix(Side),
    /// Cuts off any amount, on one side or on both.
    Trim(Option<Side>),
    BinarySearch,
    PartitionPoint,
    Repeat,
    Push,
    Pop,
    Insert,
    Remove,
    Clear,
    Resize,
    SetLength,
    Truncate,
    SplitOff,
    Append,
    /// `extend_from_within`.
    AppendPart,
    Extend,
    Drain,
    ReplaceRange,
    Shrink,
}

/// What tells where the characters of a string begin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TextModel {
    Find,
    SplitOnce,
    IsBoundary,
    /// The nearest boundary towards this side.
    NearBoundary(Side),
    IsAscii,
    /// `as_bytes`.
    Bytes,
    /// `len_utf8`.
    Width,
    /// `encode_utf8`.
    Encode,
    /// `from_utf8`.
    Decode,
}

/// For `Option` and `Result` alike: `Ok` counts as `Some`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OptionalModel {
    IsSome(bool),
    Unwrap,
    UnwrapError,
    UnwrapOr,
    UnwrapOrElse,
    UnwrapOrDefault,
    /// Keeps whether there is a value, and that value, as `ok` and `map_err` do.
    KeepValue,
    /// `KeepValue`, and the payload may then be changed through the result.
    Lend,
    Map,
    MapOr,
    AndThen,
    Or,
    OrElse,
    Filter,
    IsSomeAnd,
    IsNoneOr,
    Take,
    Replace,
    /// Leaves some value in the receiver.
    Fill,
    /// `bool::then`.
    Then,
    ThenSome,
}

/// Makes an iterator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Adaptor {
    /// Any items, but it promises no more of them than memory holds.
    Stored,
    Elements,
    /// `chars`, which gives at most one item for each byte.
    Characters,
    CharacterIndices,
    MatchIndices,
    Chunks,
    ChunksExact,
    Windows,
    /// `split`, which gives at least one part.
    Pieces,
    /// `splitn`.
    CountedPieces,
    /// Gives the same items.
    Same,
    /// `Same`, through a `&mut` to the receiver.
    ByRef,
    /// `Same`, and the receiver stays where it is.
    Copy,
    Rev,
    StepBy,
    Enumerate,
    Zip,
    Chain,
    Take,
    Skip,
    Map,
    /// Leaves out some items.
    Filter,
    FilterMap,
    FlatMap,
}

/// Takes items from an iterator, or asks about those that are left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Consumer {
    /// Passes items to its closure, if it has one.
    Visit,
    Fold,
    Sum,
    /// Gives the first item, unless there is none.
    First,
    /// Gives one of the items, unless there is none.
    Any,
    /// Gives one of the items, if any will do.
    Pick,
    Position,
    Count,
    Collect,
    Length,
    IsEmpty,
    /// What `chunks_exact` leaves over.
    Remainder,
    /// Gives any value, and takes no item.
    Look,
}

impl Model {
    /// Whether it may take items from its receiver.
    pub(crate) fn advances(self) -> bool {
        match self {
            Self::Adaptor(adaptor) => adaptor != Adaptor::Copy,
            Self::Consumer(Consumer::Length | Consumer::IsEmpty | Consumer::Remainder | Consumer::Look) => false,
            other => matches!(other, Self::Consumer(_)),
        }
    }
}
