//! Tells a state in terms of access paths: as a postcondition at a return, or as a context at a call.
//!
//! Each integer of interest is given a dimension, and the state's relations between those become the constraints.

use invar_domains::numeric::{Dim, Sense, Value};
use invar_domains::{Interval, Number};
use invar_ir::{Call, ExprId, IntType, Object, Type};
use invar_summary::{Aspect, Bounded, Facts, Passed, Path, Provenance, Root, Summary, Term};

use super::{Int, Operand, Ptr, Transformer};
use crate::state::{Key, Nullness, State, Target};

const MAX_TERMS: usize = 28;
/// How many pointers a path may go through.
const MAX_DEPTH: usize = 2;

/// Facts in the making, with the dimension of each integer term.
#[derive(Default)]
struct Capture {
    facts: Facts,
    dims: Vec<(Dim, Term)>,
    /// The fresh blocks that a path already leads to.
    fresh: Vec<Target>,
}

impl Capture {
    fn has_room(&self) -> bool {
        self.facts.values.len() < MAX_TERMS
    }

    fn add(&mut self, state: &State, term: Term, ty: IntType, dim: Dim) {
        if let Some(value) = state.numbers.get(dim).filter(|_| self.has_room()) {
            self.facts.values.insert(term.clone(), Passed::Int(ty, Bounded::of(&value)));
            self.dims.push((dim, term));
        }
    }

    /// The same for a flag or an offset, which is related to nothing.
    fn add_alone(&mut self, term: Term, value: &Value) {
        self.facts.values.insert(term, Passed::Int(IntType::UNBOUNDED, Bounded::of(value)));
    }

    fn finish(mut self, state: &State) -> Facts {
        let term = |dim: Dim| self.dims.iter().find(|each| each.0 == dim).map(|each| each.1.clone());
        let found = match self.dims.len() {
            0 | 1 => Vec::new(),
            _ => state.numbers.relations(&|dim| self.dims.iter().any(|each| each.0 == dim)),
        };
        for (linear, sense) in found {
            let sum = linear.terms().iter().map(|&(dim, factor)| Some((term(dim)?, factor))).collect();
            if let (Some(sum), Some(limit)) = (sum, linear.offset().checked_neg()) {
                let range = if sense == Sense::Zero { Interval::constant(limit) } else { Interval::at_most(limit) };
                self.facts.constrain(sum, range);
            }
        }
        self.facts
    }
}

impl Transformer<'_> {
    /// What holds at a return of `value`. It changes the state's intermediate dimensions.
    pub(crate) fn postcondition(&mut self, state: &mut State, value: Option<ExprId>) -> Facts {
        let (function, body, mut capture) = (self.function, self.body, Capture::default());
        if let (Some(value), Some(ty)) = (value, function.result) {
            let (result, path) = (self.evaluate(state, value), Path::of(Root::Result));
            match (&result, ty) {
                (Operand::Int(int), Type::Int(ty)) => self.capture_int(state, &mut capture, path, int, ty),
                (Operand::Ptr(ptr), Type::Pointer { .. }) => self.capture_pointer(state, &mut capture, path, ptr),
                _ => {}
            }
        }
        for (index, var) in (0..).zip(&body.entry_values).filter_map(|(index, var)| Some((index, (*var)?))) {
            let ty = function.variable(var).ty;
            let Some(int) = ty.as_int() else { continue };
            self.read_int(state, var.0, int);
            capture.add(state, Path::of(Root::Parameter(index)).value(ty), int, var.0);
        }
        if body.follows_memory {
            for (index, _) in
                (0..).zip(&function.parameters).filter(|(_, var)| function.variable(**var).ty.is_pointer())
            {
                self.capture_parameter(state, &mut capture, index);
            }
            self.capture_globals(state, &mut capture);
        }
        capture.finish(state)
    }

    fn capture_int(&mut self, state: &mut State, capture: &mut Capture, path: Path, int: &Int, ty: IntType) {
        self.capture_number(state, capture, path.value(Type::Int(ty)), int, ty);
    }

    fn capture_number(&mut self, state: &mut State, capture: &mut Capture, term: Term, int: &Int, ty: IntType) {
        let dim = self.dims.intern(Key::Crossing(capture.dims.len() as u32));
        self.write_int(state, dim, int.value, int.form.as_ref());
        capture.add(state, term, ty, dim);
    }

    fn capture_parameter(&mut self, state: &mut State, capture: &mut Capture, index: u32) {
        let holder = self.body.entry_pointers.get(index as usize).copied().flatten();
        let (path, target) = (Path::of(Root::Parameter(index)), Target::Argument(index));
        let term = path.clone().value(Type::Pointer { pointee: 0 });
        let may_be_null = match holder.and_then(|var| state.pointers.get(var.0)).map(|pointer| pointer.nullness) {
            Some(Nullness::Always) => {
                capture.facts.values.insert(term, Passed::Null);
                return;
            }
            nullness => nullness != Some(Nullness::Never),
        };
        capture.facts.values.insert(term, Passed::Pointer { may_be_null, room: 0, provenance: Provenance::Unknown });
        // Whether the function releases it at all is not known until every block has been seen.
        capture.add_alone(path.clone().with(Aspect::Released), &self.life(state, target));
        if let Some(written) = self.dims.find(Key::Written(target)).and_then(|dim| state.numbers.get(dim)) {
            capture.add_alone(path.clone().with(Aspect::Written), &written);
        }
        for &cell in self.body.initial_cells.iter().filter(|cell| cell.index == index) {
            let term = path.then(cell.offset).with(Aspect::Initial(cell.ty));
            capture.add(state, term, cell.ty, self.dims.intern(Key::Initial(cell)));
        }
        self.capture_contents(state, capture, &path, target, 0);
    }

    fn capture_globals(&mut self, state: &mut State, capture: &mut Capture) {
        for (id, object) in (0..).map(invar_ir::ObjectId).zip(&self.function.objects) {
            let target = Target::Object(id);
            if let Object::Global(name) = object
                && **name != *Object::ERROR_NUMBER
                && !self.is_fixed(id)
                && self.dims.described(target) > 0
                && let Some(key) = self.key_of(id)
            {
                self.capture_contents(state, capture, &Path::of(Root::Global(key.clone())), target, 0);
            }
        }
    }

    /// What is known of `target`, into which the pointer at `path` points at `start`.
    fn capture_contents(&mut self, state: &mut State, capture: &mut Capture, path: &Path, target: Target, start: i128) {
        if self.dims.described(target) == 0 {
            return;
        }
        let described = state.numbers.dims().filter(|&dim| self.dims.key(dim).base() == Some(target));
        for dim in described.collect::<Vec<_>>() {
            match self.dims.key(dim) {
                Key::Length { offset, .. } if i128::from(offset) == start => {
                    capture.add(state, path.clone().with(Aspect::StringLength), IntType::UNBOUNDED, dim);
                }
                Key::Cell { offset, ty, .. } if capture.has_room() => {
                    let Ok(offset) = i32::try_from(i128::from(offset) - start) else { continue };
                    match (ty, state.pointers.get(dim).cloned(), state.numbers.get(dim)) {
                        // Two paths may lead to one cell, and a dimension stands for one term.
                        (Type::Int(int), ..) if capture.dims.iter().all(|known| known.0 != dim) => {
                            capture.add(state, path.then(offset).value(ty), int, dim);
                        }
                        (Type::Pointer { .. }, Some(pointer), Some(units)) => {
                            let ptr = Ptr { offset: Int::plain(units).times(pointer.unit.into()), pointer };
                            self.capture_pointer(state, capture, path.then(offset), &ptr);
                        }
                        _ => {}
                    }
                }
                _ => {}
            }
        }
    }

    fn capture_pointer(&mut self, state: &mut State, capture: &mut Capture, path: Path, ptr: &Ptr) {
        let (target, start) = (ptr.pointer.single(), ptr.offset.as_constant());
        let provenance = match (target, start.and_then(|start| i32::try_from(start).ok())) {
            _ if !self.body.follows_memory => Provenance::Unknown,
            (Some(block @ Target::Block { .. }), Some(0)) if !capture.fresh.contains(&block) => Provenance::Fresh,
            (Some(Target::Argument(index)), Some(offset)) => {
                Provenance::Parameter { index, offset, adds_null: ptr.pointer.nullness == Nullness::Maybe }
            }
            _ => Provenance::Unknown,
        };
        let passed = self.passed_pointer(state, ptr, provenance);
        capture.facts.values.insert(path.clone().value(Type::Pointer { pointee: 0 }), passed);
        let (Some(target), Some(start), true) = (target, start, self.body.follows_memory) else { return };
        if provenance == Provenance::Fresh {
            capture.fresh.push(target);
            capture.add_alone(path.clone().with(Aspect::Released), &self.life(state, target));
            if let Some((dim, unit)) = self.dims.sizes(target).find(|size| state.numbers.get(size.0).is_some()) {
                capture.add(state, path.clone().with(Aspect::Size(unit)), IntType::UNBOUNDED, dim);
            }
            if let Some(from) = self.zeros_from(state, target) {
                capture.add_alone(path.clone().with(Aspect::ZerosFrom), &Value::untagged(Number::constant(from)));
            }
        }
        if path.offsets.len() < MAX_DEPTH
            && (provenance == Provenance::Fresh || matches!(target, Target::Anchor { .. }))
        {
            self.capture_contents(state, capture, &path, target, start);
            capture.facts.conditional.extend((ptr.pointer.nullness != Nullness::Never).then_some(path));
        }
    }

    fn passed_pointer(&self, state: &State, ptr: &Ptr, provenance: Provenance) -> Passed {
        if ptr.pointer.nullness == Nullness::Always {
            return Passed::Null;
        }
        let room = u64::try_from(self.room(state, ptr).range().low).unwrap_or(0);
        Passed::Pointer { may_be_null: ptr.pointer.nullness != Nullness::Never, room, provenance }
    }

    /// What a call passes: its arguments, the room behind its pointers, and the places there that the callee reads.
    pub(crate) fn context(&mut self, state: &mut State, call: &Call, callee: &Summary) -> Facts {
        let mut capture = Capture::default();
        let arguments = self.arguments(state, call, &callee.parameters);
        let has_integers = arguments.iter().any(|argument| matches!(argument, Operand::Int(_)));
        for (index, (argument, &ty)) in (0..).zip(arguments.iter().zip(&callee.parameters)) {
            let path = Path::of(Root::Parameter(index));
            match (argument, ty) {
                (Operand::Int(int), Type::Int(ty)) => self.capture_int(state, &mut capture, path, int, ty),
                (Operand::Ptr(ptr), Type::Pointer { pointee }) => {
                    let passed = self.passed_pointer(state, ptr, Provenance::Unknown);
                    capture.facts.values.insert(path.clone().value(ty), passed);
                    let unit = pointee.max(1);
                    if has_integers && let Some(room) = self.elements_behind(state, ptr, unit) {
                        let room = Int { value: Value::untagged(room.value.number), ..room };
                        self.capture_number(
                            state,
                            &mut capture,
                            path.with(Aspect::Room(unit)),
                            &room,
                            IntType::UNBOUNDED,
                        );
                    }
                }
                _ => {}
            }
        }
        for term in &callee.reads {
            if let (Root::Parameter(index), &[offset], Aspect::Value(ty)) =
                (&term.path.root, &term.path.offsets[..], term.aspect)
                && let Some(Operand::Ptr(ptr)) = arguments.get(*index as usize)
                && ptr.pointer.nullness != Nullness::Always
            {
                let address = ptr.clone().moved(&Int::exactly(offset.into()), state);
                match (self.peek(state, &address, ty), ty) {
                    (Some(Operand::Int(int)), Type::Int(ty)) => {
                        // Which of its callers' states reaches which of its checks, the callee cannot tell.
                        let int = Int { value: Value::untagged(int.value.number), ..int };
                        self.capture_int(state, &mut capture, term.path.clone(), &int, ty);
                    }
                    (Some(Operand::Ptr(ptr)), _) if ptr.pointer.nullness == Nullness::Never => {
                        capture
                            .facts
                            .values
                            .insert(term.clone(), self.passed_pointer(state, &ptr, Provenance::Unknown));
                    }
                    _ => {}
                }
            }
        }
        capture.finish(state)
    }

    /// A number of elements of `unit` bytes that follow the pointer if it is not null.
    fn elements_behind(&self, state: &State, ptr: &Ptr, unit: u32) -> Option<Int> {
        if ptr.pointer.nullness == Nullness::Always {
            return Some(Int::exactly(0));
        }
        let least = ptr.pointer.single().and_then(|target| self.least_sizes(state, target).next());
        let bytes = match least.filter(|_| ptr.offset.range().low >= 0) {
            Some(size) => size.minus(&ptr.offset, state),
            None => self.room(state, ptr),
        };
        let at_least = || Some(Int::exactly(Some(bytes.range().low).filter(|low| *low >= 0)? / i128::from(unit)));
        bytes.in_units(unit.into()).filter(|count| count.form.is_some()).or_else(at_least)
    }

    /// The places behind the parameters that the function has looked at.
    pub(crate) fn places_read(&self) -> Vec<Term> {
        const MAX_PLACES: usize = 8;
        let term = |key: Key| match key {
            Key::Cell { base: Target::Argument(index), offset, ty: ty @ (Type::Int(_) | Type::Pointer { .. }) } => {
                Some(Path::of(Root::Parameter(index)).then(i32::try_from(offset).ok()?).value(ty))
            }
            _ => None,
        };
        let mut terms: Vec<Term> = self.dims.keys().filter_map(term).take(MAX_PLACES).collect();
        terms.sort();
        terms
    }
}
