//! Models of the C library, of common POSIX calls and of GCC's built-in functions.
//!
//! A model is a row of [`table`]: a signature and a few [`Step`]s, which turn a call into checks and
//! statements. A function without a row is an ordinary unknown call.

mod call;
mod format;
mod locking;
mod printing;
mod scanning;
mod special;
mod step;
mod table;
#[cfg(test)]
mod tests;
mod usage;

use std::sync::LazyLock;

use invar_c_preprocessor::Abi;
use invar_ir::{ExprId, FunctionBuilder, IntType, ObjectId, Site, Span, Type};
use rustc_hash::FxHashMap;

use call::Call;
use step::Step;
use table::Row;

pub(crate) use locking::MutexKind;
pub(crate) use usage::{Usage, names_standard_stream};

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
    pub abi: Abi,
    /// Signed arithmetic may wrap.
    pub wraps: bool,
    /// Given if the model uses it.
    pub errno: Option<ObjectId>,
    pub mutex: MutexKind,
    /// The sites that were or will be made for this call. A call that is lowered twice uses them again.
    pub own_sites: std::ops::Range<usize>,
}

#[derive(Clone, Copy)]
pub(crate) struct Argument {
    pub value: ExprId,
    pub span: Option<Span>,
    pub is_volatile_pointee: bool,
    /// It is `stdin`, `stdout` or `stderr`, read by that name.
    pub is_standard_stream: bool,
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
    /// `intmax_t`, which is `long` on some systems and `long long` on others.
    Widest,
    Size,
    SignedSize,
    /// Unsigned, with this many bits.
    Sized(u8),
    /// `char *`
    Text,
    ConstText,
    /// `void *`
    Bytes,
    ConstBytes,
    /// A pointer to the type with one of these names, which spaces separate.
    To(&'static str),
    /// A pointer to a number, a pointer or a function.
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

/// Whether calls to a function of this name are modelled as the C library's, unless the program defines it.
pub fn is_library_function(name: &str) -> bool {
    find(name).is_some()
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

    pub(crate) fn sets_errno(self) -> bool {
        self.row.steps.iter().any(|step| matches!(step, Step::SetsErrno))
    }

    pub(crate) fn uses_errno(self) -> bool {
        self.row.steps.iter().any(|step| matches!(step, Step::SetsErrno | Step::LocatesErrno))
    }

    pub(crate) fn uses_streams(self) -> bool {
        self.row.steps.iter().any(|step| matches!(step, Step::Stream(_) | Step::StandardStream))
    }

    /// The position of the argument that is a mutex of some kind.
    pub(crate) fn mutex(self) -> Option<usize> {
        self.row.steps.iter().find_map(|step| if let Step::MutexIsNot(at, _) = *step { Some(at) } else { None })
    }

    pub(crate) fn initializes_mutex(self) -> bool {
        self.name == "pthread_mutex_init"
    }

    /// Those that every call has, and whether more may follow.
    pub(crate) fn parameters(self) -> (&'static [Returns], bool) {
        match self.row.parameters {
            [fixed @ .., Returns::Rest] => (fixed, true),
            fixed => (fixed, false),
        }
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
        let (fixed, is_variadic) = self.parameters();
        let count = invocation.arguments.len();
        let accepts = |(parameter, argument): (&Returns, &Argument)| match builder.function.expr(argument.value).ty {
            Type::Int(_) => !parameter.is_pointer(),
            Type::Pointer { .. } => parameter.is_pointer(),
            Type::Float { .. } => parameter.is_float(),
            Type::Opaque => false,
        };
        let gives = match invocation.result {
            None => self.row.result == Returns::Void,
            Some(Type::Int(int)) => self.row.result.integer(&invocation.abi) == Some(int),
            Some(Type::Pointer { .. }) => self.row.result.is_pointer(),
            Some(Type::Float { .. }) => self.row.result.is_float(),
            Some(Type::Opaque) => false,
        };
        gives
            && (count == fixed.len() || (is_variadic && count > fixed.len()))
            && fixed.iter().zip(invocation.arguments).all(accepts)
    }
}

impl Returns {
    pub(crate) fn is_pointer(self) -> bool {
        matches!(self, Self::Text | Self::ConstText | Self::Bytes | Self::ConstBytes | Self::To(_) | Self::Pointer)
    }

    fn is_float(self) -> bool {
        matches!(self, Self::Float | Self::Double | Self::LongDouble)
    }

    pub(crate) fn integer(self, abi: &Abi) -> Option<IntType> {
        Some(match self {
            Self::Int => IntType::signed(abi.int_bits),
            Self::Unsigned => IntType::unsigned(abi.int_bits),
            Self::Long => IntType::signed(abi.long_bits),
            Self::UnsignedLong => IntType::unsigned(abi.long_bits),
            Self::LongLong | Self::Widest => IntType::signed(64),
            Self::UnsignedLongLong => IntType::unsigned(64),
            Self::Size => IntType::unsigned(abi.pointer_bits),
            Self::SignedSize => IntType::signed(abi.pointer_bits),
            Self::Sized(bits) => IntType::unsigned(bits),
            _ => return None,
        })
    }
}
