//! The lives of objects: allocation, release and locks.
//!
//! An allocation site's newest block is kept apart from its older ones (Balakrishnan and Reps, 2006).

use invar_domains::numeric::{Tag, Value};
use invar_domains::{Interval, Number};
use invar_ir::{BinaryOp, ExprId, ExprKind, Object, ObjectId, SiteId, Slot, Status, Type};

use super::{Int, Ptr, Transformer};
use crate::evidence::{tag_of, tag_or_exact};
use crate::prepare::uncast;
use crate::state::{FINE, Key, Nullness, Pointer, SPOILT, State, Target};

const HELD: i128 = 1;

fn flag(value: i128, tag: Tag) -> Value {
    Value::tagged(Number::constant(value), tag)
}

impl Transformer<'_> {
    pub(super) fn begin(&mut self, state: &mut State, object: ObjectId, bytes: Option<ExprId>) {
        let size = bytes.map(|bytes| self.size_in_units(state, bytes));
        self.renew(state, Target::Object(object), size);
        if let Object::Local { site, .. } = self.function.objects[object.index()]
            && self.body.checked_objects.contains(&object)
        {
            state.set(self.dims.intern(Key::Unset(Slot::Object(object))), flag(SPOILT, tag_or_exact(site)));
        }
    }

    pub(super) fn allocate(&mut self, state: &mut State, bytes: Option<ExprId>, zeroed: bool, site: SiteId) -> Pointer {
        let size = bytes.map(|bytes| self.size_in_units(state, bytes));
        self.allocate_block(state, size, zeroed, site)
    }

    pub(super) fn allocate_block(
        &mut self,
        state: &mut State,
        size: Option<(u32, Int)>,
        zeroed: bool,
        site: SiteId,
    ) -> Pointer {
        let newest = Target::Block { site, is_newest: true };
        self.retire_newest(state, site);
        self.renew(state, newest, size);
        state.set(self.dims.intern(Key::Life(newest)), flag(FINE, Tag::NONE));
        if zeroed {
            state.set(self.dims.intern(Key::ZerosFrom(newest)), flag(0, Tag::NONE));
        }
        Pointer::to(newest)
    }

    /// In elements where the size is written as a product, so that a zone can compare it with an index.
    fn size_in_units(&mut self, state: &mut State, bytes: ExprId) -> (u32, Int) {
        let size = self.int(state, bytes);
        let literal = |expr: ExprId| match *uncast(self.function, expr) {
            ExprKind::Int(unit @ 1..) => u32::try_from(unit).ok(),
            _ => None,
        };
        let unit = match *uncast(self.function, bytes) {
            ExprKind::Binary { op: BinaryOp::Mul, left, right, .. } => literal(right).or(literal(left)),
            _ => None,
        };
        unit.and_then(|unit| Some((unit, size.in_units(unit.into())?))).unwrap_or((1, size))
    }

    /// Gives the name to a new object. The size may be in terms of the old one's contents.
    fn renew(&mut self, state: &mut State, target: Target, size: Option<(u32, Int)>) {
        let size = size.map(|(unit, count)| {
            let dim = self.dims.intern(Key::Size { base: target, unit });
            self.write_int(state, dim, count.value, count.form.as_ref());
            dim
        });
        if self.dims.described(target) > 0 {
            state.retain(|dim| Some(dim) == size || self.dims.key(dim).base() != Some(target));
        }
    }

    /// Makes the site's newest block one of its older ones.
    pub(super) fn retire_newest(&mut self, state: &mut State, site: SiteId) {
        let [older, newest] = [false, true].map(|is_newest| Target::Block { site, is_newest });
        if !state.pointers.mentions(newest) {
            return;
        }
        let has_older = state.pointers.mentions(older);
        let of =
            |this: &Self, target| [Some(this.life(state, target)), this.size(state, target).map(|size| size.value)];
        let (old, new) = (of(self, older), of(self, newest));
        self.drop_facts(state, older);
        for (key, (old, new)) in
            [Key::Life(older), Key::Size { base: older, unit: 1 }].into_iter().zip(old.into_iter().zip(new))
        {
            // Which of the older blocks a pointer means is not known, so what befell one is no evidence.
            let value =
                if has_older { old.zip(new).map(|(old, new)| Value::untagged(old.join(&new).number)) } else { new };
            if let Some(value) = value {
                state.set(self.dims.intern(key), value);
            }
        }
        state.pointers.update_pointers_to(newest, |pointer| {
            pointer.targets.retain(|target| *target != newest && *target != older);
            pointer.targets.push(older);
            pointer.targets.sort_unstable();
            if pointer.nullness == Nullness::WithTarget {
                pointer.nullness = Nullness::Maybe;
            }
        });
    }

    /// [`FINE`] while the object is live, [`SPOILT`] once it is released.
    pub(crate) fn life(&self, state: &State, target: Target) -> Value {
        match self.dims.find(Key::Life(target)).and_then(|dim| state.numbers.get(dim)) {
            Some(life) => life,
            None if target.is_symbolic() => state.default_life(&self.dims),
            None if matches!(target, Target::Block { .. }) => Value::untagged(Number::range(FINE, SPOILT)),
            None => flag(FINE, Tag::NONE),
        }
    }

    /// One where the mutex is held, zero where it is not.
    pub(crate) fn lock(&self, state: &State, handle: &Ptr) -> Value {
        let known = || {
            let dim = self.tracked_cell(state, handle.pointer.single()?, handle.offset.as_constant()?, Type::Opaque)?;
            state.numbers.get(dim)
        };
        known().unwrap_or(Value::untagged(Number::range(0, HELD)))
    }

    pub(super) fn set_status(&mut self, state: &mut State, expr: ExprId, status: Status, site: SiteId) {
        let handle = self.pointer(state, expr);
        if matches!(status, Status::Locked | Status::Unlocked | Status::Unknown) {
            self.note_lost_write(&handle, expr);
        }
        if matches!(status, Status::Freed | Status::Closed | Status::Unknown) {
            self.note_lost_release(&handle, expr);
        }
        let tag = tag_of(site);
        match status {
            Status::Live => self.set_life(state, &handle, flag(FINE, Tag::NONE)),
            Status::Freed | Status::Closed => self.set_life(state, &handle, flag(SPOILT, tag)),
            Status::Locked | Status::Unlocked => {
                self.clobber_all(state, &handle, Interval::constant(0));
                if let (Some(target), Some(offset)) = (handle.pointer.single(), handle.offset.as_constant())
                    && let Some(dim) = self.cell_at(target, offset, Type::Opaque)
                {
                    state.set(dim, flag(if status == Status::Locked { HELD } else { 0 }, tag));
                }
            }
            Status::Unknown => {
                self.clobber_all(state, &handle, Interval::constant(0));
                self.may_release(state, &handle);
            }
        }
    }

    pub(super) fn may_release(&mut self, state: &mut State, handle: &Ptr) {
        for &target in &handle.pointer.targets {
            let life = self.life(state, target).join(&flag(SPOILT, Tag::NONE));
            self.change_life(state, target, life);
        }
    }

    pub(super) fn set_life(&mut self, state: &mut State, handle: &Ptr, life: Value) {
        let is_certain = handle.pointer.single().is_some() && handle.pointer.nullness != Nullness::Maybe;
        for &target in &handle.pointer.targets {
            let life = match handle.pointer.single() {
                _ if is_certain => life,
                Some(_) => self.life(state, target).join(&life),
                None => self.life(state, target).join(&Value::untagged(life.number)),
            };
            self.change_life(state, target, life);
        }
    }

    fn change_life(&mut self, state: &mut State, target: Target, life: Value) {
        if matches!(target, Target::Object(_) | Target::Function(_)) {
            return;
        }
        if life.number.contains(SPOILT) {
            self.release_aliases(state, target);
        }
        if target != Target::Unknown {
            state.set(self.dims.intern(Key::Life(target)), life);
        }
    }
}
