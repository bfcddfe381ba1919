//! The functions of the library that are known. Any other may change whatever it can borrow.
//!
//! These names in a signature stand for types that depend on the call:
//!
//! | Name | Is |
//! |---|---|
//! | `Self`, `T`, `E` | the receiver's type and its arguments. If it has no second one, `E` is what `T` refers to |
//! | `U`, `V` | any one type each |
//! | `G`, `N` | the turbofish. `Converted` is too, and may be a reference to an array |
//! | `Unsigned`, `Signed`, `Bytes` | the twins and the size of a number |
//! | `Item`, `Part`, `Target` | what the first argument yields, selects as an index, and refers to |
//! | `Inner`, `Behind` | what `T` yields, and what it dereferences to |
//! | `Span` | a range of positions |
//! | one of [`ANY_TYPE`] | some type, which may also decide `T`. Its name says what kind of thing it is |

#[rustfmt::skip]
mod containers;
#[rustfmt::skip]
mod control;
#[rustfmt::skip]
mod scalars;
#[rustfmt::skip]
mod sequences;
#[rustfmt::skip]
mod system;

use invar_ir::BinaryOp::*;
use invar_ir::CheckKind::{Assertion, Division, Index, Overflow};
use invar_ir::Comparison;

pub(crate) use self::{containers::*, control::*, scalars::*, sequences::*, system::*};
use super::models::Model::{
    self, Adaptor, Consumer, Convert, Diverges, Integer, Mutates, Optional, Pure, Reserve, Same, Sequence, Take, Text,
    Transfer, TryConvert, Within,
};
use super::models::{
    Adaptor as A, Consumer as C, IntegerModel as I, OptionalModel as O, SequenceModel as S, Side, TextModel as T,
};
use super::panics::{NEVER, Panics, checked, possibly, runs};

/// The names that share it, the signature without the receiver, the model, and how it can panic.
pub(crate) type Row = (&'static str, &'static str, Model, Panics);

pub(crate) const ANY_TYPE: &str = "_ Affix Arguments Borrowed Character Collection Fallible Iterable Key Keys Length \
                                   Name Other Pattern Place Position Source";
