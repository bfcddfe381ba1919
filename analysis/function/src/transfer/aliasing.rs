//! What a write may touch. Types do not keep objects apart, since strict aliasing is not assumed.

use invar_domains::numeric::{Dim, Value};
use invar_domains::{Interval, Number};
use invar_ir::{ExprId, Object, Slot};
use smallvec::SmallVec;

use super::{Ptr, Transformer};
use crate::state::{FINE, Key, SPOILT, State, Target};

/// No target's error number is larger.
const ERROR_NUMBER_BYTES: i64 = 4;

impl Transformer<'_> {
    /// Whether a pointer of unknown origin may write to the target.
    pub(super) fn is_reachable(&self, target: Target) -> bool {
        match target {
            Target::Object(object) => match self.function.objects[object.index()] {
                Object::Local { .. } => self.body.escapes.object_escapes(object),
                Object::Global(_) => self.globals[object.index()]
                    .is_none_or(|view| !view.is_fixed && (view.is_exposed || self.body.escapes.object_escapes(object))),
                Object::Literal(_) => false,
            },
            Target::Block { site, .. } => self.body.escapes.block_escapes(site),
            Target::Function(_) => false,
            Target::Unknown | Target::Argument(_) | Target::Anchor { .. } => true,
        }
    }

    pub(super) fn is_global(&self, target: Target) -> bool {
        matches!(target, Target::Object(object) if matches!(self.function.objects[object.index()], Object::Global(_)))
    }

    /// Whether two different names may stand for one object.
    pub(super) fn may_alias(&self, first: Target, second: Target) -> bool {
        let covers = |name: Target, other: Target| match name {
            // An argument was passed before this call's locals and blocks were made.
            Target::Argument(_) => other.is_symbolic() || (self.is_global(other) && self.is_reachable(other)),
            _ => name.is_symbolic() && self.is_reachable(other),
        };
        covers(first, second) || covers(second, first)
    }

    /// Forgets the contents of these bytes of `target`, apart from the cells that are `spared`, and all of its aliases.
    pub(super) fn clobber(&mut self, state: &mut State, target: Target, bytes: Interval, spared: &[Dim]) {
        if self.is_error_number(target) {
            return self.clobber_error_number(state, spared);
        }
        self.note_write(target, bytes);
        let may_have_aliases = self.is_reachable(target);
        if !may_have_aliases && self.dims.described(target) == 0 && self.body.checked_objects.is_empty() {
            return;
        }
        self.havoc_contents(state, |this, dim, base| match this.dims.key(dim) {
            _ if base != target => may_have_aliases && this.may_alias(target, base),
            Key::Cell { offset, ty, .. } => {
                let size = ty.bytes(this.function.pointer_bits).unwrap_or(1);
                let own = Interval::new(offset.into(), i128::from(offset) + i128::from(size) - 1);
                !own.meet(bytes).is_empty() && !spared.contains(&dim)
            }
            Key::ZerosFrom(_) => false,
            _ => true,
        });
        if let Some(dim) = self.dims.find(Key::ZerosFrom(target))
            && let Some(from) = state.interval(dim).filter(|from| from.low <= bytes.high)
        {
            match bytes.high.checked_add(1).filter(|_| from.is_finite()) {
                Some(end) => state.set(dim, Value::untagged(Number::constant(end.max(from.high)))),
                None => state.havoc(dim),
            }
        }
    }

    fn is_error_number(&self, target: Target) -> bool {
        matches!(target, Target::Object(object)
            if matches!(&self.function.objects[object.index()], Object::Global(name) if **name == *Object::ERROR_NUMBER))
    }

    /// Most library calls write to it, so it matters that few cells behind other pointers can lie in it.
    pub(super) fn clobber_error_number(&mut self, state: &mut State, spared: &[Dim]) {
        self.effects.writes_error_number = true;
        let is_larger = |base: Target| {
            state
                .pointers
                .iter()
                .any(|(_, pointer)| pointer.single() == Some(base) && pointer.extent > ERROR_NUMBER_BYTES as u64)
        };
        let is_hit = |&dim: &Dim| match self.dims.key(dim) {
            Key::Cell { base, .. } | Key::Length { base, .. } | Key::ZerosFrom(base) if !base.is_symbolic() => {
                self.is_error_number(base) && !spared.contains(&dim)
            }
            Key::Cell { base, offset, .. } => {
                (-ERROR_NUMBER_BYTES..ERROR_NUMBER_BYTES).contains(&offset) && !is_larger(base)
            }
            _ => false,
        };
        let hit: Vec<_> = state.numbers.dims().filter(is_hit).collect();
        hit.into_iter().for_each(|dim| state.havoc(dim));
    }

    /// Forgets what is stored, and what is uninitialised, where `is_hit` says so.
    pub(super) fn havoc_contents(&self, state: &mut State, is_hit: impl Fn(&Self, Dim, Target) -> bool) {
        let written = state.numbers.clone();
        state.retain(|dim| match self.dims.key(dim) {
            Key::Cell { base, .. } | Key::Length { base, .. } | Key::ZerosFrom(base) => !is_hit(self, dim, base),
            Key::Unset(Slot::Object(object)) => {
                written.get(dim).is_some_and(|unset| unset.number.as_constant() == Some(FINE))
                    || !is_hit(self, dim, Target::Object(object))
            }
            _ => true,
        });
    }

    fn note_write(&mut self, target: Target, bytes: Interval) {
        match target {
            Target::Argument(index) => self.effects.arguments.entry(index).or_default().add(bytes),
            Target::Unknown | Target::Anchor { .. } => self.effects.is_indirect = true,
            Target::Object(object) => {
                if let Some(name) = self.key_of(object) {
                    self.effects.writes_exposed |= self.is_reachable(target);
                    if !self.effects.globals.contains(name) {
                        self.effects.globals.insert(name.clone());
                    }
                }
            }
            Target::Block { .. } | Target::Function(_) => {}
        }
    }

    /// The parameters that a pointer may have come from, if its target is no longer known. A caller does not count
    /// what it lends among the things that have escaped, so it must be told of each.
    fn lost_parameters(&self, ptr: &Ptr, expr: ExprId) -> SmallVec<[u32; 2]> {
        let is_lost =
            ptr.pointer.targets.iter().any(|target| matches!(target, Target::Unknown | Target::Anchor { .. }));
        if is_lost { self.body.escapes.parameters_behind(self.function, expr).collect() } else { SmallVec::new() }
    }

    /// To be called for each write through `ptr`, the value of `expr`.
    pub(super) fn note_lost_write(&mut self, ptr: &Ptr, expr: ExprId) {
        for index in self.lost_parameters(ptr, expr) {
            self.effects.arguments.entry(index).or_default().add(Interval::TOP);
        }
    }

    pub(super) fn note_lost_release(&mut self, ptr: &Ptr, expr: ExprId) {
        let lost = self.lost_parameters(ptr, expr);
        self.effects.released.extend(lost);
    }

    /// What unknown code may do.
    pub(super) fn havoc_shared(&mut self, state: &mut State) {
        (self.effects.is_unknown, self.effects.is_indirect) = (true, true);
        self.havoc_contents(state, |this, _, base| this.is_reachable(base) || this.is_global(base));
        self.release_aliases(state, Target::Unknown);
    }

    /// Whatever may be the same object as `target` may have been released, though that is no evidence.
    pub(super) fn release_aliases(&mut self, state: &mut State, target: Target) {
        if !self.is_reachable(target) {
            return;
        }
        match target {
            Target::Argument(index) => _ = self.effects.released.insert(index),
            _ => self.effects.releases |= target.is_symbolic(),
        }
        state.havoc(self.dims.nothing_released());
        for &(dim, other) in self.dims.lives() {
            if let Some(life) = state.numbers.get(dim).filter(|_| other != target && self.may_alias(target, other)) {
                state.set(dim, life.join(&Value::untagged(Number::constant(SPOILT))));
            }
        }
    }

    /// Before a name is given to another object.
    pub(super) fn drop_facts(&self, state: &mut State, target: Target) {
        if self.dims.described(target) > 0 {
            state.retain(|dim| self.dims.key(dim).base() != Some(target));
        }
    }
}
