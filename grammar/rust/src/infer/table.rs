//! Inference variables, and what it takes to equate types when some are unknown.
//!
//! A variable never stands for a reference or a box. Those are what coercions change, so equating one with a
//! type that is merely not known could claim, say, the length of an array for a slice.

use invar_ir::IntType;

use crate::types::{Head, Int, MAX_TYPE_SIZE, Ty};

enum Slot {
    Bound(Ty),
    /// Any type. What it becomes may be decided out of sight.
    General,
    /// The same, for the target of a conversion that nothing has seen yet. Its first use decides it.
    Target,
    /// The type of a literal. Unless code out of sight may decide it, it defaults to `i32`.
    Integer {
        exposed: bool,
    },
}

#[derive(Default)]
pub(super) struct Table {
    slots: Vec<Slot>,
    /// No integer defaults to `i32`.
    pub all_exposed: bool,
}

impl Table {
    fn add(&mut self, slot: Slot) -> Ty {
        self.slots.push(slot);
        Ty::Var(self.slots.len() as u32 - 1)
    }

    pub(super) fn unknown(&mut self) -> Ty {
        self.add(Slot::General)
    }

    pub(super) fn conversion_target(&mut self) -> Ty {
        self.add(Slot::Target)
    }

    pub(super) fn integer(&mut self) -> Ty {
        self.add(Slot::Integer { exposed: false })
    }

    /// Gives each unknown part a variable, so that its use can tell what it is.
    pub(super) fn instantiate(&mut self, ty: &Ty) -> Ty {
        ty.map_leaves(&mut |leaf| if matches!(leaf, Ty::Unknown | Ty::Never) { self.unknown() } else { leaf.clone() })
    }

    /// Follows variables until the outermost part is known or is a free variable.
    pub(super) fn shallow<'a>(&'a self, mut ty: &'a Ty) -> Ty {
        while let Ty::Var(var) = ty
            && let Slot::Bound(bound) = &self.slots[*var as usize]
        {
            ty = bound;
        }
        ty.clone()
    }

    pub(super) fn peeled(&self, ty: &Ty) -> Ty {
        self.shallow(ty.peeled())
    }

    pub(super) fn is_unknown(&self, ty: &Ty) -> bool {
        matches!(self.shallow(ty), Ty::Var(var) if matches!(self.slots[var as usize], Slot::General | Slot::Target))
    }

    pub(super) fn is_integer(&self, ty: &Ty) -> bool {
        matches!(self.shallow(ty), Ty::Int(_) | Ty::Var(_)) && !self.is_unknown(ty)
    }

    /// Replaces each free variable. A type that is too large is not known.
    fn expand(&self, ty: &Ty, free: &mut dyn FnMut(u32) -> Ty, room: &mut u32) -> Option<Ty> {
        *room = room.checked_sub(1)?;
        Some(match self.shallow(ty) {
            Ty::Var(var) => free(var),
            Ty::Applied(head, arguments) => {
                Ty::Applied(head, arguments.iter().map(|each| self.expand(each, free, room)).collect::<Option<_>>()?)
            }
            other => other,
        })
    }

    fn free_variables(&self, ty: &Ty) -> Option<Vec<u32>> {
        let mut found = Vec::new();
        let mut note = |var| {
            found.push(var);
            Ty::Unknown
        };
        self.expand(ty, &mut note, &mut { MAX_TYPE_SIZE })?;
        Some(found)
    }

    /// What is known of the type so far.
    pub(super) fn known(&self, ty: &Ty) -> Ty {
        self.expand(ty, &mut |_| Ty::Unknown, &mut { MAX_TYPE_SIZE }).unwrap_or(Ty::Unknown)
    }

    /// What is known of the type so far, with no link to what will be.
    pub(super) fn detached(&mut self, ty: &Ty) -> Ty {
        self.expose(ty);
        let known = self.expand(ty, &mut |_| Ty::Unknown, &mut { MAX_TYPE_SIZE });
        self.instantiate(&known.unwrap_or(Ty::Unknown))
    }

    pub(super) fn finish(&self, ty: &Ty) -> Ty {
        let mut default = |var: u32| match self.slots[var as usize] {
            Slot::Integer { exposed } if exposed || self.all_exposed => Ty::Int(Int::Uncertain),
            Slot::Integer { .. } => Ty::Int(Int::Fixed(IntType::signed(32))),
            _ => Ty::Unknown,
        };
        self.expand(ty, &mut default, &mut { MAX_TYPE_SIZE }).unwrap_or(Ty::Unknown)
    }

    /// Code that is not understood sees a value of this type, and may decide the integers in it.
    pub(super) fn expose(&mut self, ty: &Ty) {
        let variables = self.free_variables(ty);
        self.all_exposed |= variables.is_none();
        for var in variables.into_iter().flatten() {
            match &mut self.slots[var as usize] {
                Slot::Integer { exposed } => *exposed = true,
                slot @ Slot::Target => *slot = Slot::General,
                _ => {}
            }
        }
    }

    pub(super) fn expose_both(&mut self, a: &Ty, b: &Ty) {
        self.expose(a);
        self.expose(b);
    }

    /// The two are one type.
    pub(super) fn unify(&mut self, a: &Ty, b: &Ty) {
        if self.free_variables(a).and(self.free_variables(b)).is_none() {
            self.all_exposed = true;
            return;
        }
        match (self.shallow(a), self.shallow(b)) {
            (a, b) if a == b => {}
            (Ty::Never, _) | (_, Ty::Never) => {}
            (Ty::Var(var), other) if self.is_unknown(a) => self.learn(var, &other),
            (other, Ty::Var(var)) if self.is_unknown(b) => self.learn(var, &other),
            (Ty::Var(first), Ty::Var(second)) => {
                // The older one stays the representative, which keeps chains short.
                let (kept, merged) = (Ty::Var(first.min(second)), first.max(second) as usize);
                if let Slot::Integer { exposed: true } =
                    std::mem::replace(&mut self.slots[merged], Slot::Bound(kept.clone()))
                {
                    self.expose(&kept);
                }
            }
            (Ty::Var(var), int @ Ty::Int(_)) | (int @ Ty::Int(_), Ty::Var(var)) => {
                self.slots[var as usize] = Slot::Bound(int)
            }
            (Ty::Applied(first, left), Ty::Applied(second, right)) if first == second && left.len() == right.len() => {
                left.iter().zip(right.iter()).for_each(|(a, b)| self.unify(a, b));
            }
            (a, b) => self.expose_both(&a, &b),
        }
    }

    fn learn(&mut self, var: u32, ty: &Ty) {
        self.expose(ty);
        if self.free_variables(ty).is_some_and(|inside| !inside.contains(&var)) {
            self.slots[var as usize] = Slot::Bound(self.without_pointers(ty));
        }
    }

    fn without_pointers(&mut self, ty: &Ty) -> Ty {
        match ty {
            _ if ty.pointee().is_some() || *ty == Ty::Never || ty.head() == Some(Head::RAW_POINTER) => self.unknown(),
            Ty::Applied(head, arguments) => Ty::new(*head, arguments.iter().map(|each| self.without_pointers(each))),
            other => other.clone(),
        }
    }

    /// A value of type `actual` is used where `expected` is wanted.
    pub(super) fn coerce(&mut self, actual: &Ty, expected: &Ty) {
        match (actual, expected) {
            _ if actual.pointee().is_some() && expected.pointee().is_some() => {
                let (from, to) = (self.peeled(actual), self.peeled(expected));
                if from.is_sequence() && to.is_sequence() {
                    from.arguments().iter().zip(to.arguments()).for_each(|(a, b)| self.coerce(a, b));
                } else if self.is_unknown(&from) || self.is_unknown(&to) {
                    self.expose_both(&from, &to);
                } else {
                    self.coerce(&from, &to);
                }
            }
            // It is taken for the array that it refers to, which has the same length.
            (&Ty::Var(var), Ty::Applied(Head::Ref | Head::RefMut, array))
                if matches!(self.slots[var as usize], Slot::Target)
                    && !self.all_exposed
                    && array[0].head() == Some(Head::Array) =>
            {
                self.learn(var, &array[0]);
            }
            _ if actual.pointee().is_some() || expected.pointee().is_some() => self.expose_both(actual, expected),
            // The parts of a literal are coerced one by one.
            (Ty::Applied(first, parts), Ty::Applied(second, wanted))
                if first == second && parts.len() == wanted.len() =>
            {
                parts.iter().zip(wanted.iter()).for_each(|(part, wanted)| self.coerce(part, wanted));
            }
            _ => self.unify(actual, expected),
        }
    }

    /// The type of an expression that has a branch of each type.
    pub(super) fn join(&mut self, a: &Ty, b: &Ty) -> Ty {
        match (self.shallow(a), self.shallow(b)) {
            (Ty::Never, other) | (other, Ty::Never) => other,
            (a, b) if a.pointee().is_some() || b.pointee().is_some() => self.join_pointers(&a, &b),
            (Ty::Applied(head, left), Ty::Applied(other, right))
                if head == other && left.len() == right.len() && self.free_variables(a).is_some() =>
            {
                Ty::new(head, left.iter().zip(right.iter()).map(|(a, b)| self.join(a, b)))
            }
            (a, b) => {
                let is_second = self.is_unknown(&b);
                self.unify(&a, &b);
                match if is_second { b.clone() } else { a.clone() } {
                    // An array behind a pointer of any kind may be coerced to a slice.
                    Ty::Number(_) | Ty::Parameter(_) | Ty::Applied(Head::Array, _)
                        if a != b && !matches!(b, Ty::Var(_)) =>
                    {
                        self.unknown()
                    }
                    chosen => chosen,
                }
            }
        }
    }

    fn join_pointers(&mut self, a: &Ty, b: &Ty) -> Ty {
        let pointees = a.pointee().zip(b.pointee()).map(|(from, to)| (self.shallow(from), self.shallow(to)));
        let pointee = match pointees.filter(|(from, to)| !self.is_unknown(from) && !self.is_unknown(to)) {
            Some((from, to)) if from == to => Some(from),
            Some((from, to)) if from.is_text() && to.is_text() => Some(from.sliced()),
            Some((from, to)) if from.is_sequence() && to.is_sequence() && !from.is_text() && !to.is_text() => {
                let element = self.join(&from.argument(0), &to.argument(0));
                let shared = from.head().filter(|&head| head != Head::Array && Some(head) == to.head());
                Some(Ty::new(shared.unwrap_or(Head::Slice), [element]))
            }
            Some((from, to)) if from.head() == to.head() && (from.head().is_some() || self.is_integer(&from)) => {
                Some(self.join(&from, &to))
            }
            _ => None,
        };
        match pointee {
            Some(pointee) => match a.head().filter(|_| a.head() == b.head()) {
                Some(head) => Ty::new(head, [pointee].into_iter().chain(a.arguments().get(1).cloned())),
                None => pointee.reference(false),
            },
            None => {
                self.expose_both(a, b);
                self.unknown()
            }
        }
    }
}
