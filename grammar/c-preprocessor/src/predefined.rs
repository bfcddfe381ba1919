//! The macros that GCC defines for a target, and those of the command line.

use std::fmt::Write;

use crate::{MacroFlag, Options, Standard, Target};

pub(crate) const PATH: &str = "<built-in>/command line";

const COMMON: &str = "__STDC__=1 __STDC_HOSTED__=1 __STDC_UTF_16__=1 __STDC_UTF_32__=1 __INVAR__=1 \
    __GNUC__=12 __GNUC_MINOR__=2 __GNUC_PATCHLEVEL__=0 __NO_INLINE__=1 __FINITE_MATH_ONLY__=0 __CHAR_BIT__=8 \
    __ORDER_LITTLE_ENDIAN__=1234 __ORDER_BIG_ENDIAN__=4321 __ORDER_PDP_ENDIAN__=3412 \
    __BYTE_ORDER__=__ORDER_LITTLE_ENDIAN__ __FLOAT_WORD_ORDER__=__ORDER_LITTLE_ENDIAN__ \
    __ATOMIC_RELAXED=0 __ATOMIC_CONSUME=1 __ATOMIC_ACQUIRE=2 __ATOMIC_RELEASE=3 __ATOMIC_ACQ_REL=4 __ATOMIC_SEQ_CST=5 \
    __USER_LABEL_PREFIX__= __REGISTER_PREFIX__= __FLT_RADIX__=2 __SIZEOF_FLOAT__=4 \
    __FLT_MANT_DIG__=24 __FLT_DIG__=6 __FLT_MIN_EXP__=(-125) __FLT_MAX_EXP__=128 __FLT_MIN_10_EXP__=(-37) \
    __FLT_MAX_10_EXP__=38 __FLT_DECIMAL_DIG__=9 __FLT_MAX__=3.4028234663852886e+38F __FLT_MIN__=1.1754943508222875e-38F \
    __FLT_EPSILON__=1.1920928955078125e-7F __FLT_DENORM_MIN__=1.401298464324817e-45F";

/// Compilers for 16-bit targets differ on the size of `double`.
const BINARY64: &str = "__SIZEOF_DOUBLE__=8 __DBL_MANT_DIG__=53 __DBL_DIG__=15 __DBL_MIN_EXP__=(-1021) \
    __DBL_MAX_EXP__=1024 __DBL_MIN_10_EXP__=(-307) __DBL_MAX_10_EXP__=308 __DBL_DECIMAL_DIG__=17 \
    __DBL_MAX__=1.7976931348623157e+308 __DBL_MIN__=2.2250738585072014e-308 __DBL_EPSILON__=2.220446049250313e-16 \
    __DBL_DENORM_MIN__=4.9406564584124654e-324";

const HOST_ARCHITECTURE: &str = if cfg!(target_arch = "aarch64") {
    "__aarch64__=1"
} else {
    "__x86_64__=1 __x86_64=1 __amd64__=1 __amd64=1 __SIZEOF_LONG_DOUBLE__=16 __BIGGEST_ALIGNMENT__=16 \
     __LDBL_MANT_DIG__=64 __LDBL_DIG__=18 __LDBL_MIN_EXP__=(-16381) __LDBL_MAX_EXP__=16384 __LDBL_MIN_10_EXP__=(-4931) \
     __LDBL_MAX_10_EXP__=4932 __DECIMAL_DIG__=21"
};

const LINUX: &str = "__linux__=1 __linux=1 __gnu_linux__=1 __unix__=1 __unix=1 __ELF__=1";
const HOST_SYSTEM: &str = if cfg!(target_os = "macos") { "__APPLE__=1 __MACH__=1" } else { LINUX };

fn platform(target: Target) -> &'static [&'static str] {
    match target {
        Target::Lp64 => &[BINARY64, HOST_ARCHITECTURE, HOST_SYSTEM, "__LP64__=1 _LP64=1 __SIZEOF_INT128__=16"],
        Target::Llp64 => &[BINARY64, "_WIN32=1 _WIN64=1 __x86_64__=1 __amd64__=1 _M_X64=100 _M_AMD64=100"],
        Target::Arm32 => &[BINARY64, "__arm__=1 __ARMEL__=1 __ARM_EABI__=1 __ELF__=1 __SIZEOF_LONG_DOUBLE__=8"],
        Target::X86 => &[BINARY64, "__i386__=1 __i386=1 __SIZEOF_LONG_DOUBLE__=12", LINUX],
        Target::Int16 => &[],
        Target::Avr => &["__AVR__=1 __AVR=1 __SIZEOF_DOUBLE__=4"],
    }
}

/// The directives that come before a file's own text.
pub(crate) fn prelude(options: &Options) -> String {
    let mut prelude = Prelude { text: String::new(), target: options.target };
    for list in [COMMON].iter().chain(platform(options.target)) {
        list.split(' ').for_each(|definition| prelude.define(definition));
    }
    prelude.define(if options.target == Target::X86 { "__FLT_EVAL_METHOD__=2" } else { "__FLT_EVAL_METHOD__=0" });
    prelude.language(options);
    prelude.integers();
    for flag in &options.macros {
        match flag {
            MacroFlag::Define(definition) => prelude.define(definition),
            MacroFlag::Undefine(name) => prelude.directive("undef", name),
        }
    }
    for path in &options.forced_includes {
        prelude.directive("include", &format!("\"{}\"", path.display()));
    }
    prelude.text
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Rank {
    Char,
    Short,
    Int,
    Long,
    LongLong,
}

struct Prelude {
    text: String,
    target: Target,
}

impl Prelude {
    /// The empty line keeps a final backslash from joining two directives.
    fn directive(&mut self, name: &str, operands: &str) {
        let _ = writeln!(self.text, "#{name} {}\n", operands.split(['\n', '\r']).next().unwrap_or_default());
    }

    fn define(&mut self, definition: &str) {
        let (name, value) = definition.split_once('=').unwrap_or((definition, "1"));
        self.directive("define", &format!("{name} {value}"));
    }

    fn language(&mut self, options: &Options) {
        self.define(match options.standard {
            Standard::C89 => "__GNUC_GNU_INLINE__",
            Standard::C99 => "__STDC_VERSION__=199901L",
            Standard::C11 => "__STDC_VERSION__=201112L",
            Standard::C17 => "__STDC_VERSION__=201710L",
            Standard::C23 => "__STDC_VERSION__=202311L",
        });
        let is_linux = self.target == Target::Lp64 && !cfg!(target_os = "macos");
        let switches = [
            ("__GNUC_STDC_INLINE__", options.standard != Standard::C89),
            ("__STRICT_ANSI__", options.strict_iso),
            ("linux", is_linux && !options.strict_iso),
            ("unix", is_linux && !options.strict_iso),
            ("__CHAR_UNSIGNED__", !options.has_signed_char()),
        ];
        switches.iter().filter(|(_, is_on)| *is_on).for_each(|(name, _)| self.define(name));
    }

    fn bits(&self, rank: Rank) -> u8 {
        match rank {
            Rank::Char => 8,
            Rank::Short => 16,
            Rank::Int => self.target.int_bits(),
            Rank::Long => self.target.long_bits(),
            Rank::LongLong => 64,
        }
    }

    fn rank_with(&self, bits: u8) -> Rank {
        let ranks = [Rank::Int, Rank::Char, Rank::Short, Rank::Long];
        ranks.into_iter().find(|&rank| self.bits(rank) == bits).unwrap_or(Rank::LongLong)
    }

    fn integers(&mut self) {
        let basic = [
            ("SCHAR", Rank::Char),
            ("SHRT", Rank::Short),
            ("INT", Rank::Int),
            ("LONG", Rank::Long),
            ("LONG_LONG", Rank::LongLong),
        ];
        for (name, rank) in basic {
            self.range(name, rank, true);
        }
        let (pointer, wide) = (self.rank_with(self.target.pointer_bits()), self.rank_with(self.target.wchar_bits()));
        let sizes = [
            ("SHORT", Rank::Short),
            ("INT", Rank::Int),
            ("LONG", Rank::Long),
            ("LONG_LONG", Rank::LongLong),
            ("POINTER", pointer),
            ("SIZE_T", pointer),
            ("PTRDIFF_T", pointer),
            ("WCHAR_T", wide),
        ];
        for (name, rank) in sizes {
            self.define(&format!("__SIZEOF_{name}__={}", self.bits(rank) / 8));
        }
        let widths = [("8", 8), ("16", 16), ("32", 32), ("64", 64), ("MAX", 64), ("PTR", self.target.pointer_bits())];
        for (name, bits) in widths {
            self.integer(&format!("INT{name}"), self.rank_with(bits), true);
            self.integer(&format!("UINT{name}"), self.rank_with(bits), false);
        }
        self.integer("SIZE", pointer, false);
        self.integer("PTRDIFF", pointer, true);
        self.integer("CHAR16", self.rank_with(16), false);
        self.integer("CHAR32", self.rank_with(32), false);
        self.integer("WCHAR", wide, self.target.has_signed_wchar());
        let is_apple = self.target == Target::Lp64 && cfg!(target_os = "macos");
        self.integer("WINT", wide, is_apple || self.target.int_bits() == 16);
        self.define(if self.target.has_signed_wchar() {
            "__WCHAR_MIN__=(-__WCHAR_MAX__ - 1)"
        } else {
            "__WCHAR_MIN__=(__WCHAR_MAX__ * 0)"
        });
    }

    fn integer(&mut self, name: &str, rank: Rank, is_signed: bool) {
        let spelling = match (rank, is_signed) {
            (Rank::Char, true) => "signed char",
            (Rank::Char, false) => "unsigned char",
            (Rank::Short, true) => "short int",
            (Rank::Short, false) => "short unsigned int",
            (Rank::Int, true) => "int",
            (Rank::Int, false) => "unsigned int",
            (Rank::Long, true) => "long int",
            (Rank::Long, false) => "long unsigned int",
            (Rank::LongLong, true) => "long long int",
            (Rank::LongLong, false) => "long long unsigned int",
        };
        self.define(&format!("__{name}_TYPE__={spelling}"));
        let suffix = self.suffix(rank, is_signed);
        let paste = if suffix.is_empty() { "" } else { " ## " };
        self.define(&format!("__{name}_C(c)=c{paste}{suffix}"));
        self.range(name, rank, is_signed);
    }

    fn range(&mut self, name: &str, rank: Rank, is_signed: bool) {
        let bits = self.bits(rank);
        let max = u64::MAX >> (64 - bits + u8::from(is_signed));
        self.define(&format!("__{name}_MAX__={max:#x}{}", self.suffix(rank, is_signed)));
        self.define(&format!("__{name}_WIDTH__={bits}"));
    }

    /// The suffix that gives a constant the promoted type.
    fn suffix(&self, rank: Rank, is_signed: bool) -> String {
        let is_unsigned = !is_signed && self.bits(rank) >= self.target.int_bits();
        let length = match rank {
            Rank::Long => "L",
            Rank::LongLong => "LL",
            _ => "",
        };
        [if is_unsigned { "U" } else { "" }, length].concat()
    }
}
