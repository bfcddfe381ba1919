//! What the preprocessor makes of a file.

use std::hash::{Hash, Hasher};
use std::path::Path;
use std::sync::Arc;

use invar_syntax::Note;

use crate::Token;
use crate::token::flag;

/// One declaration or function definition at file scope, after expansion. It does not know where it stands.
#[derive(Debug, PartialEq, Eq)]
pub struct Item {
    /// Never empty.
    pub tokens: Box<[Token]>,
    /// For a function definition, the index of its body's `{`.
    pub body: Option<u32>,
    /// A hash of the words and of every field but `header`: comments, layout and origins do not change it.
    pub spelling: u64,
    pub pack: Pack,
    /// The header that holds it, or `None` for the file itself. A built-in one is `<built-in>/NAME`.
    pub header: Option<Arc<Path>>,
    /// Its brackets do not match, or it has no end.
    pub broken: bool,
    /// It passed a stated limit, which a note names. Tokens may be missing, or nested too deeply to parse.
    pub over_limit: bool,
}

/// Without a pass over the tokens.
impl Hash for Item {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (self.spelling, self.tokens.last().map(|token| token.span)).hash(hasher);
    }
}

/// The `#pragma pack` in force.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Pack {
    #[default]
    Natural,
    Bytes(u8),
    /// It changes within the item, or a pragma was not understood.
    Unknown,
}

impl Pack {
    const UNKNOWN_CODE: u16 = 63;

    pub(crate) fn as_flags(self) -> u16 {
        let code = match self {
            Self::Natural => 0,
            Self::Bytes(bytes) => bytes.into(),
            Self::Unknown => Self::UNKNOWN_CODE,
        };
        code << flag::PACK_SHIFT
    }

    pub(crate) fn of(token: &Token) -> Self {
        match token.flags >> flag::PACK_SHIFT {
            0 => Self::Natural,
            Self::UNKNOWN_CODE => Self::Unknown,
            bytes => Self::Bytes(bytes as u8),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PlacedItem {
    /// An item whose tokens and relative origins are unchanged keeps its `Arc` from one update to the next.
    pub item: Arc<Item>,
    /// The byte offset, in the item's own file, from which its tokens' spans count.
    pub base: u32,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Preprocessed {
    pub items: Vec<PlacedItem>,
    pub notes: Vec<Note>,
    /// The files that were read from disk.
    pub dependencies: Arc<[Arc<Path>]>,
    /// Some header could not be read, so an undeclared name may be its macro.
    pub misses_header: bool,
    /// A limit ended the run early: the text that is left may name anything.
    pub truncated: bool,
}
