//! Character boundaries. Lowering marks where it learns of one and where it needs one, and
//! [`boundary_flow`](super::boundary_flow) joins the two once the function is complete.

use invar_ir::{self as ir, BinaryOp, Comparison, IntType, Obligation, Stmt, Type, VarId};
use rustc_hash::FxHashMap;

use super::boundary_flow::{Answer, Atom, Event, answers, utf8_width};
use super::places::Place;
use super::shapes::Leaf;
use super::slots::Step;
use super::timeline::Moment;
use super::values::Value;
use super::{Lowering, Term};
use crate::body::{ExprId, ExprKind, LocalId};
use crate::types::Ty;

/// A string that a variable holds, a part of one, or the bytes of either.
#[derive(Clone, Copy)]
pub(super) struct Text {
    /// Reads the variable for the length of the whole.
    pub whole: Term,
    /// Where a part starts.
    pub start: Option<Term>,
}

impl Text {
    pub(super) fn terms(&mut self) -> impl Iterator<Item = &mut Term> {
        self.start.iter_mut().chain([&mut self.whole])
    }
}

#[derive(Default)]
pub(super) struct Boundaries {
    events: FxHashMap<VarId, Event>,
    /// The expressions that slice a [`Text`] or give its bytes.
    parts: FxHashMap<ExprId, (Text, Moment)>,
    /// The variables that are declared as the bytes of one.
    bytes: FxHashMap<u32, Text>,
}

impl Lowering<'_, '_> {
    pub(super) fn variable_of(&self, term: Term) -> Option<VarId> {
        if let ir::ExprKind::Var(var) = self.ir.function.expr(term).kind { Some(var) } else { None }
    }

    /// The string that the expression `id`, which was found to be `place`, still is.
    pub(super) fn text(&mut self, id: ExprId, place: &Place) -> Option<Text> {
        if let Some(path) = place.path().filter(|_| place.ty.peeled().is_text()) {
            return Some(Text { whole: self.read_slot(&path.then(&[Step::Length]))?, start: None });
        }
        let id = if let ExprKind::Borrow { operand, .. } = self.body[id].kind { operand } else { id };
        if let ExprKind::Local(local) = self.body[id].kind {
            return self.boundaries.bytes.get(&local.0).copied();
        }
        let &(text, moment) = self.boundaries.parts.get(&id)?;
        text.start.iter().chain([&text.whole]).all(|&term| !self.has_changed(term, moment)).then_some(text)
    }

    pub(super) fn note_part(&mut self, id: ExprId, text: Text, start: Option<Term>) {
        let start = start.unwrap_or_else(|| self.size(0));
        let part = (Text { start: Some(self.in_whole(text, start)), ..text }, self.now());
        self.boundaries.parts.insert(id, part);
    }

    /// Looks at the value of a variable that never changes.
    pub(super) fn keep_bytes(&mut self, local: LocalId, value: ExprId) {
        let is_bytes = !self.types.local(local).peeled().is_text();
        if let Some(mut text) = self.text(value, &Place::unknown()).filter(|_| is_bytes) {
            text.terms().for_each(|term| *term = self.lasting(*term));
            self.boundaries.bytes.insert(local.0, text);
        }
    }

    /// The byte at a position. If it is found to be ASCII, it has a boundary on either side.
    pub(super) fn byte_at(&mut self, text: Text, position: Term) -> Option<Value> {
        let byte = self.scalar(Value::Unknown, &Ty::U8)?;
        let (whole, past) = (self.variable_of(text.whole)?, self.variable_of(byte).map(Atom::UnlessAscii));
        let (start, one) = (self.in_whole(text, position), self.size(1));
        for position in [start, self.binary(BinaryOp::Add, start, one)] {
            self.event(Event::Learn { text: whole, position: Some(position), past, given: None });
        }
        Some(Value::Scalar(byte))
    }

    fn in_whole(&mut self, text: Text, position: Term) -> Term {
        text.start.map_or(position, |start| self.binary(BinaryOp::Add, start, position))
    }

    fn event(&mut self, event: Event) -> Term {
        let var = self.temporary(IntType::BOOL);
        let any = self.ir.expr(ir::ExprKind::Any, Type::BOOL, None);
        self.set(var, any);
        self.boundaries.events.insert(var, event);
        self.ir.read(var)
    }

    /// There is a boundary at `position`, plus the width of the character `past`, where the flag `given` is true.
    pub(super) fn learn_boundary(
        &mut self,
        text: Option<Text>,
        position: Term,
        past: Option<Term>,
        given: Option<Term>,
    ) {
        let Some((text, whole)) = text.and_then(|text| Some((text, self.variable_of(text.whole)?))) else { return };
        let [Some(past), Some(given)] =
            [past, given].map(|it| it.map_or(Some(None), |it| self.variable_of(it).map(Some)))
        else {
            return;
        };
        let position = Some(self.in_whole(text, position));
        self.event(Event::Learn { text: whole, position, past: past.map(Atom::Width), given });
    }

    /// Every position is a boundary where the flag is true.
    pub(super) fn learn_ascii(&mut self, text: Option<Text>, flag: Term) {
        let whole = text.filter(|text| text.start.is_none()).and_then(|text| self.variable_of(text.whole));
        if let (Some(text), given @ Some(_)) = (whole, self.variable_of(flag)) {
            self.event(Event::Learn { text, position: None, past: None, given });
        }
    }

    /// The term is the value that the payload of a `None` is given.
    pub(super) fn note_absent(&mut self, payload: Term) {
        self.boundaries.events.extend(self.variable_of(payload).zip(Some(Event::Absent)));
    }

    /// What `len_utf8` gives.
    pub(super) fn width_of(&mut self, character: Option<Term>) -> Term {
        if let Some(code) = character.and_then(|character| self.literal(character)) {
            return self.size(utf8_width(code));
        }
        let width = self.fresh(Leaf { ty: self.usize(), bounds: Some((1, 4)) });
        let character = character.and_then(|character| self.variable_of(character));
        self.boundaries.events.extend(self.variable_of(width).zip(character.map(Event::Width)));
        width
    }

    /// A flag that is true if the position is known to be a boundary, and otherwise holds anything.
    pub(super) fn is_boundary(&mut self, text: Option<Text>, position: Term) -> Term {
        let Some((text, whole)) = text.and_then(|text| Some((text, self.variable_of(text.whole)?))) else {
            return self.fresh_truth();
        };
        let position = self.in_whole(text, position);
        self.event(Event::Ask { text: whole, position })
    }

    /// Checks `limits`, and that the string is cut between characters.
    pub(super) fn check_cuts(
        &mut self,
        site: ir::SiteId,
        mut limits: Vec<Obligation>,
        text: Option<Text>,
        cuts: &[Term],
    ) {
        for &cut in cuts {
            limits.push(if text.is_some() {
                Obligation::NonZero(self.is_boundary(text, cut))
            } else {
                self.undecidable()
            });
        }
        if !limits.is_empty() {
            self.check(ir::CheckKind::Index, site, limits);
        }
        if !self.expects_panic {
            cuts.iter().for_each(|&cut| self.learn_boundary(text, cut, None, None));
        }
    }

    /// Sets the flag of each position that is known to be a boundary.
    pub(super) fn settle_boundaries(&mut self) {
        let events = std::mem::take(&mut self.boundaries.events);
        if !events.values().any(|event| matches!(event, Event::Ask { .. })) {
            return;
        }
        let answers = answers(&self.ir.function, &events, self.items.pointer_bits);
        for block in 0..self.ir.function.blocks.len() {
            for stmt in std::mem::take(&mut self.ir.function.blocks[block].stmts) {
                let answer = stmt.defined().and_then(|var| Some((var, *answers.get(&var)?, events.get(&var)?)));
                let mut settled = vec![stmt];
                if let Some((var, answer, &Event::Ask { text, position })) = answer {
                    let (op, right) = (Comparison::Le, self.ir.read(text));
                    let condition = self.ir.expr(ir::ExprKind::Compare { op, left: position, right }, Type::BOOL, None);
                    settled = vec![Stmt::Assign { var, value: self.truth(true), site: None }];
                    settled.extend((answer == Answer::Boundary).then_some(Stmt::Assume { condition, evidence: None }));
                }
                self.ir.function.blocks[block].stmts.extend(settled);
            }
        }
    }
}
