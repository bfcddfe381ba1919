//! The methods that look for a pattern, and those that tell where the characters of a string begin.

use invar_ir::BinaryOp::{Add, Min, Or, Sub};
use invar_ir::{CheckKind, Comparison};

use super::Invocation;
use crate::library::{Side, TextModel as Model};
use crate::lower::indexing::Limit;
use crate::lower::values::Value;
use crate::lower::{Lowering, Term};
use crate::types::Ty;

/// What a pattern matches.
#[derive(Clone, Copy)]
pub(super) enum Needle {
    /// Exactly this many elements.
    Length(Term),
    /// One character, which this term gives if it is known.
    Character(Option<Term>),
    Unknown,
}

impl Lowering<'_, '_> {
    pub(super) fn text_model(&mut self, model: Model, call: &Invocation) -> Option<Value> {
        if let Model::Width | Model::Encode = model {
            let width = self.width_of(call.this().scalar());
            if model == Model::Width {
                return Some(Value::Scalar(width));
            }
            let (limit, site) = (self.argument_length(call, 1)?, self.call_site(call, Some(1)));
            self.check(CheckKind::Index, site, vec![Limit { value: width, limit, inclusive: true }.obligation()]);
            return Some(Value::sequence(width));
        }
        let length = self.argument_length(call, 0)?;
        Some(match model {
            Model::Find => {
                let (needle, at) = (self.needle(call), self.between(self.usize(), None, Some(length)));
                self.learn_match(call, at, needle, None);
                let given = self.leaves_room(at, length, needle);
                Value::optional(&call.result, self.fresh_truth(), given, Value::Scalar(at))
            }
            Model::SplitOnce => {
                let (needle, parts) =
                    (self.needle(call), [(); 2].map(|()| self.between(self.usize(), None, Some(length))));
                self.learn_match(call, parts[0], needle, None);
                let given = parts.iter().flat_map(|&part| self.leaves_room(part, length, needle)).collect();
                let parts = Value::tuple(&call.result.argument(0), parts.map(Value::sequence));
                Value::optional(&call.result, self.fresh_truth(), given, parts)
            }
            Model::IsBoundary => {
                let (at, flag) = (self.count(call, 1)?, self.fresh_truth());
                self.learn_boundary(call.text, at, None, Some(flag));
                let inside = [self.compare(Comparison::Le, at, length), flag];
                let (is_start, inside) = (self.compare_with(Comparison::Eq, at, 0), self.all(inside));
                Value::Scalar(self.binary(Or, is_start, inside))
            }
            Model::NearBoundary(side) => {
                let near = self.count(call, 1).map(|at| self.binary(Min, at, length));
                let (low, high) = if side == Side::Start { (None, near) } else { (near, Some(length)) };
                let at = self.between(self.usize(), low, high);
                self.learn_boundary(call.text, at, None, None);
                Value::Scalar(at)
            }
            Model::Bytes => {
                call.text.inspect(|&text| self.note_part(call.id, text, None));
                Value::Sequence { length, elements: call.this().elements() }
            }
            Model::IsAscii => {
                let flag = self.fresh_truth();
                self.learn_ascii(call.text, flag);
                Value::Scalar(flag)
            }
            _ => Value::optional(&call.result, self.fresh_truth(), Vec::new(), Value::sequence(length)),
        })
    }

    /// The first argument as a pattern.
    pub(super) fn needle(&mut self, call: &Invocation) -> Needle {
        match call.ty(1).peeled() {
            Ty::Char => match call.value(1).scalar() {
                Some(code) if self.literal(code).is_some() => Needle::Length(self.width_of(Some(code))),
                other => Needle::Character(other),
            },
            ty if ty.is_sequence() && ty.is_text() == call.ty(0).peeled().is_text() => {
                Needle::Length(self.length(&call.value(1), ty))
            }
            _ => Needle::Unknown,
        }
    }

    fn least_match(&mut self, needle: Needle) -> Option<Term> {
        match needle {
            Needle::Length(length) => Some(length),
            Needle::Character(_) => Some(self.size(1)),
            Needle::Unknown => None,
        }
    }

    /// The condition that a match fits beside a part of a sequence.
    fn leaves_room(&mut self, part: Term, length: Term, needle: Needle) -> Vec<Term> {
        let room = self.least_match(needle).map(|matched| self.exact(Sub, length, matched));
        Vec::from_iter(room.map(|room| self.compare(Comparison::Le, part, room)))
    }

    /// A match starts at `at`.
    fn learn_match(&mut self, call: &Invocation, at: Term, needle: Needle, given: Option<Term>) {
        self.learn_boundary(call.text, at, None, given);
        match needle {
            Needle::Length(length) => {
                let end = self.binary(Add, at, length);
                self.learn_boundary(call.text, end, None, given);
            }
            Needle::Character(past @ Some(_)) => self.learn_boundary(call.text, at, past, given),
            _ => {}
        }
    }

    /// Whether the pattern matches on this side.
    pub(super) fn has_affix(&mut self, side: Side, length: Term, call: &Invocation) -> Term {
        let (needle, flag) = (self.needle(call), self.fresh_truth());
        let start = match (side, needle) {
            (Side::Start, _) => Some(self.size(0)),
            (Side::End, Needle::Length(matched)) => Some(self.binary(Sub, length, matched)),
            _ => None,
        };
        start.inspect(|&start| self.learn_match(call, start, needle, Some(flag)));
        let fits = self.least_match(needle).map(|matched| self.compare(Comparison::Ge, length, matched));
        self.all(fits.into_iter().chain([flag]))
    }

    pub(super) fn strip_affix(&mut self, side: Side, length: Term, call: &Invocation) -> Value {
        let (needle, has_affix) = (self.needle(call), self.has_affix(side, length, call));
        let rest = self.trimmed(Some(side), length, call);
        let mut given = self.leaves_room(rest, length, needle);
        if let Needle::Length(matched) = needle {
            let exact = self.exact(Sub, length, matched);
            given.push(self.compare(Comparison::Ge, rest, exact));
        }
        Value::optional(&call.result, has_affix, given, Value::sequence(rest))
    }

    /// The length of what is left when any amount is cut off.
    pub(super) fn trimmed(&mut self, side: Option<Side>, length: Term, call: &Invocation) -> Term {
        let rest = self.between(self.usize(), None, Some(length));
        if let Some(side) = side {
            let cut = if side == Side::Start { self.binary(Sub, length, rest) } else { rest };
            self.learn_boundary(call.text, cut, None, None);
        }
        rest
    }
}
