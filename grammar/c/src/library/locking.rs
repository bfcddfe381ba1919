//! Mutexes. The analysis knows one as held or not, so it cannot count the locks of a recursive one.

use invar_ir::{Check, CheckKind, ExprKind, Obligation, Status, Stmt, Type};

use super::call::Call;
use super::step::Amount::Number;
use super::step::Step;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MutexKind {
    /// Its holder cannot lock it again.
    Plain,
    Unknown,
    /// Unknown, in a unit that makes recursive ones.
    LikelyRecursive,
}

impl Call<'_> {
    pub(super) fn check_mutex(&mut self, at: usize, status: Status) {
        match (self.invocation.mutex, status) {
            (MutexKind::LikelyRecursive, Status::Locked) => {
                let any = self.builder.expr(ExprKind::Any, Type::BOOL, None);
                self.check(CheckKind::Resource, at, Obligation::NonZero(any));
            }
            (MutexKind::Unknown, _) => {
                // A second visit that passes keeps it from being violated.
                self.take(Step::IsNot(at, status));
                let site = self.site_about(at);
                self.push(Stmt::Check(Check {
                    kind: CheckKind::Resource,
                    site,
                    obligations: Vec::new(),
                    stops: false,
                }));
            }
            _ => self.take(Step::IsNot(at, status)),
        }
    }
}

/// A recursive mutex may still be held afterwards.
pub(super) fn unlock(call: &mut Call) {
    match call.invocation.mutex {
        MutexKind::LikelyRecursive => call.take(Step::Fills(0, Number(1))),
        _ => call.take(Step::Becomes(0, Status::Unlocked)),
    }
}

/// A program that does not ask whether locking worked takes it that it did.
pub(super) fn lock(call: &mut Call) {
    if call.invocation.is_discarded { call.take(Step::Becomes(0, Status::Locked)) } else { try_lock(call) }
}

/// `mtx_lock`, whose code for success differs between libraries.
pub(super) fn lock_standard(call: &mut Call) {
    call.take(Step::Becomes(0, if call.invocation.is_discarded { Status::Locked } else { Status::Unknown }));
}

pub(super) fn try_lock(call: &mut Call) {
    call.either(
        |call| {
            call.take(Step::Gives(Number(0)));
            call.take(Step::Becomes(0, Status::Locked));
        },
        |call| {
            call.give_nonzero();
            call.take(Step::Becomes(0, Status::Unknown));
        },
    );
}
