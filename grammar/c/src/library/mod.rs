//! Models of the C library, of common POSIX calls and of GCC's built-in functions.
//!
//! A model is a row of [`table`]: a signature and a few [`Step`]s, which turn a call into checks and
//! statements. A function without a row is an ordinary unknown call.

mod call;
mod format;
mod printing;
mod scanning;
mod special;
mod step;
mod table;
#[cfg(test)]
mod tests;

use std::sync::LazyLock;

use invar_c_preprocessor::Target;
use invar_ir::{ExprId, FunctionBuilder, IntType, Site, Span, Type};
use rustc_hash::FxHashMap;

use call::Call;
pub(crate) use call::ERRNO;
use step::Step;
use table::Row;

#[derive(Clone, Copy)]
pub(crate) struct Model {
    name: &'static str,
    row: &'static Row,
}

/// A call whose arguments have been lowered, but not yet evaluated.
pub(crate) struct Invocation<'a> {
    pub arguments: &'a [Argument],
    pub result: Option<Type>,
    /// Nothing looks at the result.
    pub is_discarded: bool,
    /// The whole call.
    pub site: Site,
    pub callee: Span,
    pub target: Target,
    /// Signed arithmetic wraps.
    pub wraps: bool,
    /// The sites that were or will be made for this call. A call that is lowered twice uses them again.
    pub own_sites: std::ops::Range<usize>,
}

#[derive(Clone, Copy)]
pub(crate) struct Argument {
    pub value: ExprId,
    pub span: Option<Span>,
    pub is_volatile_pointee: bool,
}

pub(crate) enum Emitted {
    /// A read of a temporary.
    Value(ExprId),
    /// The function gives no value, or does not return.
    Nothing,
    /// The call does not fit the standard's signature, and nothing was emitted.
    Refused,
}

/// What a call may do to memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Access {
    None,
    Reads,
    Writes,
}

/// The type of a result or of a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Returns {
    Void,
    Int,
    Unsigned,
    Long,
    UnsignedLong,
    LongLong,
    UnsignedLongLong,
    Size,
    SignedSize,
    /// Unsigned, with this many bits.
    Sized(u8),
    Pointer,
    Float,
    Double,
    LongDouble,
    /// As the last parameter: any further arguments.
    Rest,
}

/// The model of an external function. A row whose name lacks `__builtin_` serves that spelling too.
pub(crate) fn find(name: &str) -> Option<Model> {
    static MODELS: LazyLock<FxHashMap<&str, Model>> = LazyLock::new(|| all().map(|each| (each.name, each)).collect());
    MODELS.get(name).or_else(|| MODELS.get(name.strip_prefix("__builtin_")?)).copied()
}

fn all() -> impl Iterator<Item = Model> {
    table::rows().flat_map(|row| row.names.split_whitespace().map(move |name| Model { name, row }))
}

impl Model {
    pub(crate) fn access(self) -> Access {
        self.row.steps.iter().map(Step::access).max().unwrap_or(Access::None)
    }

    pub(crate) fn stops(self) -> bool {
        self.row.steps.iter().any(|step| matches!(step, Step::Stops))
    }

    pub(crate) fn locates_errno(self) -> bool {
        self.row.steps.iter().any(|step| matches!(step, Step::LocatesErrno))
    }

    pub(crate) fn result(self) -> Returns {
        self.row.result
    }

    pub(crate) fn emit(self, builder: &mut FunctionBuilder, invocation: &Invocation) -> Emitted {
        if !self.fits(builder, invocation) {
            return Emitted::Refused;
        }
        let mut call = Call::new(builder, invocation, self);
        self.row.steps.iter().for_each(|step| call.take(*step));
        call.finish()
    }

    /// A program may give a library's name to a function of its own, or declare it wrongly.
    fn fits(self, builder: &FunctionBuilder, invocation: &Invocation) -> bool {
        let (fixed, is_variadic) = match self.row.parameters {
            [fixed @ .., Returns::Rest] => (fixed, true),
            fixed => (fixed, false),
        };
        let count = invocation.arguments.len();
        let accepts = |(parameter, argument): (&Returns, &Argument)| match builder.function.expr(argument.value).ty {
            Type::Int(_) => *parameter != Returns::Pointer,
            Type::Pointer { .. } => *parameter == Returns::Pointer,
            Type::Float { .. } => parameter.is_float(),
            Type::Opaque => false,
        };
        let gives = match invocation.result {
            None => self.row.result == Returns::Void,
            Some(Type::Int(int)) => self.row.result.integer(invocation.target) == Some(int),
            Some(Type::Pointer { .. }) => self.row.result == Returns::Pointer,
            Some(Type::Float { .. }) => self.row.result.is_float(),
            Some(Type::Opaque) => false,
        };
        gives
            && (count == fixed.len() || (is_variadic && count > fixed.len()))
            && fixed.iter().zip(invocation.arguments).all(accepts)
    }
}

impl Returns {
    fn is_float(self) -> bool {
        matches!(self, Self::Float | Self::Double | Self::LongDouble)
    }

    fn integer(self, target: Target) -> Option<IntType> {
        Some(match self {
            Self::Int => IntType::signed(target.int_bits()),
            Self::Unsigned => IntType::unsigned(target.int_bits()),
            Self::Long => IntType::signed(target.long_bits()),
            Self::UnsignedLong => IntType::unsigned(target.long_bits()),
            Self::LongLong => IntType::signed(64),
            Self::UnsignedLongLong => IntType::unsigned(64),
            Self::Size => IntType::unsigned(target.pointer_bits()),
            Self::SignedSize => IntType::signed(target.pointer_bits()),
            Self::Sized(bits) => IntType::unsigned(bits),
            Self::Void | Self::Pointer | Self::Float | Self::Double | Self::LongDouble | Self::Rest => return None,
        })
    }
}
