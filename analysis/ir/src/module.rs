//! A translation unit: functions and the globals that they share.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{Function, Linkage, Symbol};

/// Whatever an edit left unchanged should keep its `Arc`, which makes comparing versions cheap.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Module {
    /// A name that is defined twice counts as an unknown function to its callers.
    pub functions: Vec<Arc<Function>>,
    pub globals: Arc<Globals>,
    /// Functions and globals that are reached in ways that no function's IR shows: by an initialiser,
    /// an attribute, or text that was not understood. They are treated as shared and address-taken.
    pub exposed: Vec<Symbol>,
    /// Other names in such text. In a whole program they expose what another module defines.
    pub undeclared: Vec<Symbol>,
    /// Its end was not read, and may name anything of any module.
    pub is_truncated: bool,
}

pub type Globals = BTreeMap<Symbol, Arc<Global>>;

/// A static local is a private global, under a name that no other has.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Global {
    pub linkage: Linkage,
    pub bytes: Option<u64>,
    /// Nothing may write to it.
    pub constant: bool,
    /// Its first contents by ascending offset, with zeros between them. `None` if it is defined elsewhere.
    pub contents: Option<Vec<(u64, Datum)>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Datum {
    /// In the target's byte order.
    Bytes(Arc<[u8]>),
    /// A pointer to a function.
    Function(Symbol),
    /// A pointer that is not null.
    Pointer,
    Unknown {
        bytes: u64,
    },
}
