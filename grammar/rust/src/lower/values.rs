//! What is known of a value while it is on its way from one place to another.

use std::rc::Rc;

use super::Term;
use super::iteration::Iteration;
use super::slots::Step;
use crate::types::Ty;

/// The variant `Some` or `Ok`.
pub(super) const PRESENT: usize = 1;

/// A reference or a box has the value of what it points to.
#[derive(Clone)]
pub(super) enum Value {
    Unknown,
    /// An integer, a `bool` or a `char`.
    Scalar(Term),
    /// `elements` encloses every integer in a constant table.
    Sequence {
        length: Term,
        elements: Option<(i128, i128)>,
    },
    Record(Rc<Record>),
    Iterator(Rc<Iteration>),
}

/// A struct, a tuple, a range or an enum.
#[derive(Clone)]
pub(super) struct Record {
    pub ty: Ty,
    pub tag: Option<Term>,
    /// Those of a variant that the tag does not select are meaningless, but safe to evaluate.
    pub fields: Vec<(Step, Value)>,
    /// Conditions that hold if the variant is [`PRESENT`].
    pub given: Vec<Term>,
}

impl Value {
    pub(super) fn sequence(length: Term) -> Self {
        Self::Sequence { length, elements: None }
    }

    pub(super) fn record(ty: &Ty, tag: Option<Term>, fields: Vec<(Step, Self)>) -> Self {
        Self::Record(Rc::new(Record { ty: ty.peeled().clone(), tag, fields, given: Vec::new() }))
    }

    pub(super) fn tuple(ty: &Ty, parts: impl IntoIterator<Item = Self>) -> Self {
        Self::record(ty, None, (0..).map(|index| Step::Field { variant: 0, index }).zip(parts).collect())
    }

    /// An `Option` or a `Result` that holds `payload` where `is_present` is true.
    pub(super) fn optional(ty: &Ty, is_present: Term, given: Vec<Term>, payload: Self) -> Self {
        let fields = vec![(Step::PAYLOAD, payload)];
        Self::Record(Rc::new(Record { ty: ty.clone(), tag: Some(is_present), fields, given }))
    }

    pub(super) fn scalar(&self) -> Option<Term> {
        if let Self::Scalar(term) = self { Some(*term) } else { None }
    }

    pub(super) fn part(&self, step: Step) -> Self {
        let part = match (self, step) {
            (Self::Sequence { length, .. }, Step::Length) => Some(Self::Scalar(*length)),
            (Self::Record(record), Step::Tag) => record.tag.map(Self::Scalar),
            (Self::Record(record), _) => record.fields.iter().find(|(each, _)| *each == step).map(|(_, it)| it.clone()),
            _ => None,
        };
        part.unwrap_or(Self::Unknown)
    }

    pub(super) fn elements(&self) -> Option<(i128, i128)> {
        if let Self::Sequence { elements, .. } = self { *elements } else { None }
    }

    pub(super) fn given(&self) -> &[Term] {
        if let Self::Record(record) = self { &record.given } else { &[] }
    }

    pub(super) fn for_each_term(&mut self, visit: &mut impl FnMut(&mut Term)) {
        match self {
            Self::Unknown => {}
            Self::Scalar(term) | Self::Sequence { length: term, .. } => visit(term),
            Self::Record(record) => {
                let Record { tag, fields, given, .. } = Rc::make_mut(record);
                tag.iter_mut().chain(given).for_each(&mut *visit);
                fields.iter_mut().for_each(|(_, field)| field.for_each_term(visit));
            }
            Self::Iterator(iteration) => Rc::make_mut(iteration).for_each_term(visit),
        }
    }
}
