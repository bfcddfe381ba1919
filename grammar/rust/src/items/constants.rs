//! The types and values of constants, each evaluated once.

use std::rc::Rc;

use super::{Context, ItemId, ItemKind, Items};
use crate::text::{Syntax, literals};
use crate::types::{Int, Ty};

/// Gives the value of a constant expression of the given type. It is passed in because it needs name resolution and
/// type inference, which are themselves built on the items.
pub(crate) type Evaluate = fn(&mut Items, Syntax, &Ty, &Context) -> Option<Constant>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Constant {
    Number(i128),
    /// A number that differs between builds, with its least and its greatest value.
    Between(i128, i128),
    /// A struct, a tuple, a variant or a range. The start of a range is its first field, and the end its second.
    Record {
        variant: usize,
        fields: Rc<[Constant]>,
    },
    /// An array, a slice or a string, with its least and greatest element.
    Sequence {
        length: i128,
        elements: Option<(i128, i128)>,
    },
    Unknown,
}

impl Constant {
    pub(crate) fn number(&self) -> Option<i128> {
        match *self {
            Self::Number(value) => Some(value),
            _ => None,
        }
    }

    pub(crate) fn of_bytes(bytes: &[u8]) -> Self {
        let elements = bytes.iter().min().zip(bytes.iter().max()).map(|(&low, &high)| (low.into(), high.into()));
        Self::Sequence { length: bytes.len() as i128, elements }
    }

    /// The least and the greatest integer in it, at any depth.
    pub(crate) fn range(&self) -> Option<(i128, i128)> {
        match *self {
            Self::Between(low, high) => Some((low, high)),
            Self::Number(value) => Some((value, value)),
            Self::Sequence { elements, .. } => elements,
            Self::Record { .. } | Self::Unknown => None,
        }
    }

    /// What is true of both.
    fn join(&self, other: &Self) -> Self {
        let hull = self.range().zip(other.range()).map(|(a, b)| (a.0.min(b.0), a.1.max(b.1)));
        match (self, other, hull) {
            _ if self == other => self.clone(),
            (Self::Number(_) | Self::Between(..), Self::Number(_) | Self::Between(..), Some((low, high))) => {
                Self::Between(low, high)
            }
            (&Self::Sequence { length, .. }, Self::Sequence { length: same, .. }, elements) if length == *same => {
                Self::Sequence { length, elements }
            }
            _ => Self::Unknown,
        }
    }
}

impl Items<'_> {
    /// The type and the value of a constant or a static.
    pub(crate) fn constant(&mut self, id: ItemId) -> (Ty, Constant) {
        let declaration = self.declaration(id);
        let node = declaration.anchor.syntax();
        let context = self.context(id);
        let written = self.written_type(node.field("type"), &context);
        // The generic parameters of its `impl` are not those of its user.
        let ty = written.substituted(&[]);
        if let Some(known) = self.constants.get(&id).cloned() {
            self.note_reuse(id);
            return (ty, known);
        }
        self.constants.insert(id, Constant::Unknown);
        let initialiser = node.field("value").filter(|_| declaration.kind == ItemKind::Constant && !node.has_error());
        let value = self
            .measured(id, |items| initialiser.map_or(Constant::Unknown, |it| items.evaluate(it, &written, &context)));
        self.constants.insert(id, value.clone());
        (ty, value)
    }

    /// The same for the constants that one name means in different builds, if they have one type.
    pub(crate) fn joined_constant(&mut self, all: &[ItemId]) -> Option<(Ty, Constant)> {
        let (ty, mut joined) = self.constant(*all.first()?);
        for &id in all {
            let is_constant = self.item(id).declaration.kind == ItemKind::Constant;
            let (_, value) = is_constant.then(|| self.constant(id)).filter(|(own, _)| *own == ty)?;
            joined = joined.join(&value);
        }
        Some((ty, joined))
    }

    /// An array's length, as a type argument.
    pub(crate) fn written_length(&mut self, node: Syntax, context: &Context) -> Ty {
        match self.generic_named(node.text(), context) {
            Some(index) => Ty::Parameter(index as u32),
            None => self.evaluate(node, &Ty::USIZE, context).number().map_or(Ty::Unknown, Ty::Number),
        }
    }

    pub(super) fn evaluate(&mut self, node: Syntax, ty: &Ty, context: &Context) -> Constant {
        if node.kind() == "integer_literal" && matches!(ty, Ty::Int(Int::Size { signed: false })) {
            return literals::number(node.text()).value.map_or(Constant::Unknown, Constant::Number);
        }
        let value = self.nested(|items| (items.evaluate)(items, node, ty, context));
        value.flatten().unwrap_or(Constant::Unknown)
    }
}
