//! Where a function's sites stand in the text. The analysis never sees this.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{SiteId, Symbol};

/// A range of bytes in UTF-8 text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: u32, end: u32) -> Self {
        Self { start, end }
    }

    pub fn shifted(self, base: u32) -> Self {
        Self::new(self.start.saturating_add(base), self.end.saturating_add(base))
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Spans count from a base that is kept outside, so that a function can move without a new map.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct SourceMap {
    /// The whole definition.
    pub extent: Span,
    pub name: Span,
    /// Just inside the body's opening brace, where a precondition can be written.
    pub body_start: u32,
    /// How to write the result.
    pub notation: Notation,
    pub sites: Vec<Site>,
}

impl SourceMap {
    pub fn site(&self, id: SiteId) -> Option<&Site> {
        self.sites.get(id.index())
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Site {
    /// Inside a macro: the argument's own text where there is one, otherwise the macro's use.
    pub span: Span,
    pub role: Role,
    pub notation: Notation,
    /// It comes from a macro's body, so the text at `span` does not spell it.
    pub expanded: bool,
}

impl Site {
    pub fn new(span: Span, role: Role) -> Self {
        Self { span, role, notation: Notation::Decimal, expanded: false }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Role {
    /// A read of a named variable.
    Read {
        name: Symbol,
    },
    Expression,
    Declaration,
    /// An assignment or initialiser. `literal` says that the line already spells the new value. One on the
    /// function's name gives the integer that the result wraps, whenever it is the variant `name`.
    Assignment {
        name: Symbol,
        literal: bool,
    },
    /// An operation with checks, or a call. For messages, `subject` is the operand that may offend (the
    /// index, divisor, count or pointer) and `container` is what limits it (the array, the callee).
    Operation {
        subject: Option<Span>,
        container: Option<Span>,
    },
    Condition,
    /// `span` is the keyword. `header_end` is on the line of the hint, and `body_start` is just inside
    /// the body's opening brace, if it has one.
    Loop {
        header_end: u32,
        body_start: Option<u32>,
    },
    Statement,
}

/// How a value reads best.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Notation {
    #[default]
    Decimal,
    Mask,
    Character,
    Boolean,
    Enumeration(Arc<[(Symbol, i128)]>),
}

impl Notation {
    /// For a number that only encodes something, as the tag of an `Option` does. It is an enumeration without names.
    pub fn hidden() -> Self {
        Self::Enumeration(Arc::new([]))
    }

    pub fn is_hidden(&self) -> bool {
        matches!(self, Self::Enumeration(names) if names.is_empty())
    }
}
