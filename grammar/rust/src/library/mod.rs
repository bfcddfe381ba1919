//! What the analysis knows of the standard library: each function's type, its model, and how it can panic.

pub(crate) mod lookup;
mod member_names;
mod models;
pub(crate) mod names;
mod panics;
mod signature;
pub(crate) mod tables;
mod traits;

pub(crate) use lookup::{BOX_NEW, Function, associated, constructor, free_function, method, suspected_check};
pub(crate) use member_names::is_member_name;
pub(crate) use models::{Adaptor, Consumer, IntegerModel, Model, OptionalModel, SequenceModel, Side, TextModel};
pub(crate) use names::{TraitItem, is_own_constant, prelude_type, prelude_value, trait_item, type_named};

pub(crate) use signature::parse_signature;
pub(crate) use tables::ANY_TYPE;
pub(crate) use traits::{Probe, is_trait_method};
