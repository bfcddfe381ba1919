//! The vocabulary of the table. A bare number is the position of an argument.

use invar_ir::{
    BinaryOp, Callee, CheckKind, ExprId, ExprKind, Extent, IntType, Obligation, Source, Status, Stmt, Type,
};

use super::Access;
use super::call::Call;

/// A row lists its checks, then its result, then its effects: an argument may read what an effect changes.
#[derive(Clone, Copy)]
pub(super) enum Step {
    /// The argument points to live memory, of which the call reads as much as it finds.
    Reads(usize),
    /// The call touches exactly so many bytes there.
    Touches(usize, Amount),
    /// The call may touch up to so many bytes there.
    MayTouch(usize, Amount),
    /// The argument is an open stream.
    Stream(usize),
    /// The argument is null, or what it points to does not have this status.
    IsNot(usize, Status),
    /// The same for a mutex, which may be of the kind that its holder can lock again.
    MutexIsNot(usize, Status),
    /// The call uses `stdin`, `stdout` or `stderr`.
    StandardStream,

    Gives(Amount),
    Between(Amount, Amount, Source),
    AtLeast(i128),
    /// The result points so many bytes past the argument.
    PointsTo(usize, Amount),
    /// The result may be null instead. That is no evidence: programs often know better.
    OrNull,
    Allocates(Allocation, Amount),
    /// The result is a new stream, or null.
    Opens,

    Fills(usize, Amount),
    /// Each byte gets the last amount.
    Sets(usize, Amount, Amount),
    Copies {
        to: usize,
        from: usize,
        bytes: Amount,
    },
    /// The call writes to the stream, which may stand for memory of the program.
    Outputs(usize),
    Becomes(usize, Status),
    /// The block may be freed, which is no evidence. The arguments keep their values.
    Releases(usize),
    /// Memory that the library or other threads can reach may change.
    Synchronises,
    /// The call does what an unknown function may.
    CallsBack,
    SetsErrno,
    /// The result points to `errno`.
    LocatesErrno,
    Stops,
    /// What the table cannot say.
    Special(Access, fn(&mut Call)),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Allocation {
    Heap,
    ZeroedHeap,
    Stack,
}

/// A mathematical integer.
#[derive(Clone, Copy)]
pub(super) enum Amount {
    Number(i128),
    Arg(usize),
    /// The product of two arguments.
    Times(usize, usize),
    /// The length of the string that the argument points to.
    Length(usize),
    Sum(&'static [Amount]),
    /// Some number from zero to this one, and no evidence.
    UpTo(&'static Amount),
    /// A length that the outside world picks.
    Unlimited,
    /// The width of the argument's type.
    Bits(usize),
    RandMax,
}

impl Step {
    pub(super) fn access(&self) -> Access {
        use Step::*;
        match *self {
            Gives(_) | Between(..) | AtLeast(_) | PointsTo(..) | OrNull | Allocates(..) | Opens | Stops => Access::None,
            Reads(_) | Touches(..) | MayTouch(..) | Stream(_) | IsNot(..) | MutexIsNot(..) | LocatesErrno => {
                Access::Reads
            }
            // The write to `errno` is ordered by itself, as it touches so little.
            SetsErrno | StandardStream => Access::None,
            Fills(..)
            | Sets(..)
            | Copies { .. }
            | Outputs(_)
            | Becomes(..)
            | Releases(_)
            | Synchronises
            | CallsBack => Access::Writes,
            Special(access, _) => access,
        }
    }
}

impl Call<'_> {
    pub(super) fn take(&mut self, step: Step) {
        match step {
            Step::Reads(at) => self.check_pointer(at),
            Step::Touches(at, bytes) => {
                let bytes = self.amount(bytes);
                self.check_access(at, bytes);
            }
            Step::MayTouch(at, bytes) => {
                let bytes = self.amount(bytes);
                self.check_room(at, bytes);
            }
            Step::Stream(at) => {
                self.check(CheckKind::Null, at, Obligation::NonZero(self.argument(at)));
                self.take(Step::IsNot(at, Status::Closed));
            }
            Step::IsNot(at, status) => {
                let kind = if status == Status::Freed { CheckKind::Lifetime } else { CheckKind::Resource };
                self.check(kind, at, Obligation::Not { handle: self.argument(at), status });
            }
            Step::MutexIsNot(at, status) => self.check_mutex(at, status),
            Step::StandardStream => {}
            // A pointer of unknown origin may lead to all that has escaped, as the buffer of `fmemopen` has.
            Step::Outputs(at) if !self.invocation.arguments[at].is_standard_stream => self.fill(at, None),
            Step::Outputs(_) => {}
            Step::Gives(amount) => {
                let value = self.amount(amount);
                self.give(value);
            }
            Step::Between(low, high, source) => {
                let (low, high) = (self.amount(low), self.amount(high));
                self.give_between(Some(low), Some(high), source);
            }
            Step::AtLeast(low) => {
                let low = self.number(low);
                self.give_between(Some(low), None, Source::Unknown);
            }
            Step::PointsTo(at, bytes) => {
                let bytes = self.amount(bytes);
                let pointer = self.advanced(self.argument(at), bytes);
                self.give(pointer);
            }
            Step::OrNull => self.either(|_| {}, Self::give_null),
            Step::Allocates(allocation, bytes) => {
                let bytes = self.amount(bytes);
                self.allocate(allocation, Some(bytes));
            }
            Step::Opens => self.allocate(Allocation::Heap, None),
            Step::Fills(at, bytes) => {
                let bytes = self.amount(bytes);
                self.fill(at, Some(bytes));
            }
            Step::Sets(at, bytes, byte) => {
                let (bytes, byte) = (self.amount(bytes), self.amount(byte));
                let byte = self.cast(byte, IntType::unsigned(8));
                self.push(Stmt::Fill { address: self.argument(at), bytes: Some(bytes), byte: Some(byte) });
            }
            Step::Copies { to, from, bytes } if self.invocation.arguments[from].is_volatile_pointee => {
                self.take(Step::Fills(to, bytes));
            }
            Step::Copies { to, from, bytes } => {
                let bytes = self.amount(bytes);
                self.push(Stmt::Copy { to: self.argument(to), from: self.argument(from), bytes });
            }
            Step::Becomes(at, status) => {
                let site = self.site_about(at);
                self.push(Stmt::SetStatus { handle: self.argument(at), status, site });
            }
            Step::Releases(at) => {
                self.settle_arguments();
                self.take(Step::Becomes(at, Status::Unknown));
            }
            Step::Synchronises => {
                self.settle_arguments();
                self.push(Stmt::Forget(Extent::Shared));
            }
            Step::CallsBack => self.call_unknown(),
            Step::SetsErrno => self.forget_errno(),
            Step::LocatesErrno => self.locate_errno(),
            Step::Stops => self.stop(),
            Step::Special(_, emit) => emit(self),
        }
    }

    pub(super) fn amount(&mut self, amount: Amount) -> ExprId {
        match amount {
            Amount::Number(number) => self.number(number),
            Amount::Arg(at) => self.argument(at),
            Amount::Times(left, right) => self.exact(BinaryOp::Mul, self.argument(left), self.argument(right)),
            Amount::Length(at) => self.length(at),
            Amount::Sum(terms) => {
                let zero = self.number(0);
                terms.iter().fold(zero, |sum, term| {
                    let term = self.amount(*term);
                    self.exact(BinaryOp::Add, sum, term)
                })
            }
            Amount::UpTo(most) => {
                let most = self.amount(*most);
                self.some_length(0, Some(most), Source::Unknown)
            }
            Amount::Unlimited => self.some_length(1, None, Source::Outside),
            Amount::Bits(at) => self.number(self.int_type(self.argument(at)).bits.into()),
            Amount::RandMax => {
                self.number(if self.invocation.abi.has_short_rand { i16::MAX.into() } else { i32::MAX.into() })
            }
        }
    }

    fn allocate(&mut self, allocation: Allocation, bytes: Option<ExprId>) {
        let (var, site) = (self.result(), self.site());
        let (zeroed, may_fail) = (allocation == Allocation::ZeroedHeap, allocation != Allocation::Stack);
        self.push(Stmt::Allocate { var, bytes, zeroed, may_fail, site });
    }

    fn call_unknown(&mut self) {
        let result = self.invocation.result.map(|_| self.result());
        let arguments = (0..self.count()).map(|at| self.argument(at)).collect();
        let (callee, site) = (Callee::Named(self.model.name.into()), self.site());
        self.push(Stmt::Call(invar_ir::Call { result, callee, arguments, site }));
    }

    pub(super) fn give_null(&mut self) {
        let null = self.builder.expr(ExprKind::Null, Type::Pointer { pointee: 0 }, None);
        self.give(null);
    }
}
