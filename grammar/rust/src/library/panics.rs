//! How a function of the library can panic. Running out of memory or of stack does not count.

use invar_ir::CheckKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Panics {
    pub own: OwnPanic,
    /// The traits whose methods it may call on its receiver, its arguments, its result or their type arguments.
    /// `Fn` stands for a closure or a function that it is passed, and `Flatten` for iterating over its items. An adaptor
    /// lists what its iterator calls later.
    runs: &'static str,
}

/// A panic in the library's own code. Lowering gives each call that may have one a check of this kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OwnPanic {
    Never,
    /// The model says when. Where it lacks a type to do so, the check is `unknown`.
    Checked(CheckKind),
    /// No model says when, so the check is `unknown`.
    Possibly(CheckKind),
}

pub(super) const NEVER: Panics = Panics { own: OwnPanic::Never, runs: "" };

pub(super) const fn checked(kind: CheckKind) -> Panics {
    Panics { own: OwnPanic::Checked(kind), ..NEVER }
}

pub(super) const fn possibly(kind: CheckKind) -> Panics {
    Panics { own: OwnPanic::Possibly(kind), ..NEVER }
}

pub(super) const fn runs(traits: &'static str) -> Panics {
    NEVER.and(traits)
}

impl Panics {
    pub(super) const fn and(self, runs: &'static str) -> Self {
        Self { runs, ..self }
    }

    /// The traits through which it may call code that is not the library's.
    pub(crate) fn traits(self) -> impl Iterator<Item = &'static str> {
        self.runs.split_whitespace()
    }

    pub(crate) fn check_kind(self) -> Option<CheckKind> {
        match self.own {
            OwnPanic::Never => None,
            OwnPanic::Checked(kind) | OwnPanic::Possibly(kind) => Some(kind),
        }
    }
}
