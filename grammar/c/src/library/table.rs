//! What each library function requires, gives and changes.
//!
//! Functions that keep a pointer (`strtok`, `setvbuf`) or reuse a static buffer (`strerror`) have no row:
//! an unknown call describes them.

use invar_ir::Source::{Contract, Outside, Unknown};
use invar_ir::Status;

use super::printing::{print, print_at_most, print_to_buffer};
use super::scanning::scan;
use super::step::Allocation::{Heap, Stack, ZeroedHeap};
use super::step::Amount::{self, *};
use super::step::Step::{self, *};
use super::{Access, Returns, Returns::*, locking, special};

pub(super) struct Row {
    /// Separated by spaces.
    pub names: &'static str,
    pub result: Returns,
    pub parameters: &'static [Returns],
    /// Where none of them gives a result, it is any value.
    pub steps: &'static [Step],
}

pub(super) fn rows() -> impl Iterator<Item = &'static Row> {
    [ALLOCATION, MEMORY, STRINGS, STREAMS, DESCRIPTORS, NUMBERS, MATHEMATICS, BITS, PROCESS, THREADS]
        .into_iter()
        .flatten()
}

macro_rules! rows {
    ($($names:literal ($($parameter:expr),*) -> $result:expr => [$($step:expr),*];)*) => {
        &[$(Row { names: $names, result: $result, parameters: &[$($parameter),*], steps: &[$($step),*] }),*]
    };
}

const FILE: Returns = To("FILE");
const MUTEX: Returns = To("pthread_mutex_t pthread_spinlock_t mtx_t");

const EOF: Amount = Number(-1);
const START: Amount = Number(0);
const FIRST_STRING: Amount = Sum(&[Length(0), Number(1)]);
const SECOND_STRING: Amount = Sum(&[Length(1), Number(1)]);
const BOTH_STRINGS: Amount = Sum(&[Length(0), Length(1), Number(1)]);
const CHARACTER: Step = Between(EOF, Number(255), Contract);
const WRITTEN: Step = Between(EOF, Number(255), Unknown);
const ZERO_OR_ERROR: Step = Between(Number(-1), Number(0), Unknown);
const PARSED: Step = Special(Access::None, |call| call.give_between(None, None, Outside));
const STORES_END: Step = Special(Access::Writes, special::store_end);

const ALLOCATION: &[Row] = rows! {
    "malloc valloc" (Size) -> Bytes => [Allocates(Heap, Arg(0)), SetsErrno];
    "calloc" (Size, Size) -> Bytes => [Allocates(ZeroedHeap, Times(0, 1)), SetsErrno];
    "aligned_alloc memalign" (Size, Size) -> Bytes => [Allocates(Heap, Arg(1)), SetsErrno];
    "alloca _alloca" (Size) -> Bytes => [Allocates(Stack, Arg(0))];
    // The old block outlives a failure, so its use is no evidence of a mistake.
    "realloc" (Bytes, Size) -> Bytes =>
        [IsNot(0, Status::Freed), Releases(0), Allocates(Heap, Arg(1)), SetsErrno];
    "reallocarray" (Bytes, Size, Size) -> Bytes =>
        [IsNot(0, Status::Freed), Releases(0), Allocates(Heap, Times(1, 2)), SetsErrno];
    "free" (Bytes) -> Void => [IsNot(0, Status::Freed), Becomes(0, Status::Freed), SetsErrno];
    "strdup _strdup" (ConstText) -> Text => [Reads(0), Allocates(Heap, FIRST_STRING), SetsErrno];
    "strndup" (ConstText, Size) -> Text => [Reads(0), Allocates(Heap, Sum(&[UpTo(&Arg(1)), Number(1)])), SetsErrno];
};

const MEMORY: &[Row] = rows! {
    "memcpy memmove" (Bytes, ConstBytes, Size) -> Bytes =>
        [Touches(0, Arg(2)), Touches(1, Arg(2)), PointsTo(0, START), Copies { to: 0, from: 1, bytes: Arg(2) }];
    "mempcpy" (Bytes, ConstBytes, Size) -> Bytes =>
        [Touches(0, Arg(2)), Touches(1, Arg(2)), PointsTo(0, Arg(2)), Copies { to: 0, from: 1, bytes: Arg(2) }];
    "bcopy" (ConstBytes, Bytes, Size) -> Void =>
        [Touches(0, Arg(2)), Touches(1, Arg(2)), Copies { to: 1, from: 0, bytes: Arg(2) }];
    "memset memset_explicit" (Bytes, Int, Size) -> Bytes =>
        [Touches(0, Arg(2)), PointsTo(0, START), Sets(0, Arg(2), Arg(1))];
    "bzero explicit_bzero" (Bytes, Size) -> Void => [Touches(0, Arg(1)), Sets(0, Arg(1), Number(0))];
    "memcmp bcmp" (ConstBytes, ConstBytes, Size) -> Int => [Touches(0, Arg(2)), Touches(1, Arg(2))];
    "memchr memrchr" (ConstBytes, Int, Size) -> Bytes => [Reads(0), Special(Access::Reads, special::find_byte)];
    "qsort" (Bytes, Size, Size, Pointer) -> Void => [Touches(0, Times(1, 2)), CallsBack];
    "bsearch" (ConstBytes, ConstBytes, Size, Size, Pointer) -> Bytes => [MayTouch(1, Times(2, 3)), CallsBack];
};

const STRINGS: &[Row] = rows! {
    "strlen" (ConstText) -> Size => [Reads(0), Gives(Length(0))];
    "strnlen" (ConstText, Size) -> Size => [Reads(0), Between(Number(0), Arg(1), Unknown)];
    "strspn strcspn" (ConstText, ConstText) -> Size => [Reads(0), Reads(1), Gives(UpTo(&Length(0)))];
    "strcmp strcasecmp _stricmp" (ConstText, ConstText) -> Int => [Reads(0), Reads(1)];
    "strcoll" (ConstText, ConstText) -> Int => [Reads(0), Reads(1), SetsErrno];
    "strncmp strncasecmp _strnicmp" (ConstText, ConstText, Size) -> Int => [Reads(0), Reads(1)];
    "strchr strrchr" (ConstText, Int) -> Text => [Reads(0), PointsTo(0, UpTo(&Length(0))), OrNull];
    "strchrnul" (ConstText, Int) -> Text => [Reads(0), PointsTo(0, UpTo(&Length(0)))];
    "strstr strcasestr strpbrk" (ConstText, ConstText) -> Text =>
        [Reads(0), Reads(1), PointsTo(0, UpTo(&Length(0))), OrNull];
    "strcpy" (Text, ConstText) -> Text =>
        [Reads(1), Touches(0, SECOND_STRING), PointsTo(0, START), Copies { to: 0, from: 1, bytes: SECOND_STRING }];
    "stpcpy" (Text, ConstText) -> Text =>
        [Reads(1), Touches(0, SECOND_STRING), PointsTo(0, Length(1)), Copies { to: 0, from: 1, bytes: SECOND_STRING }];
    "strncpy" (Text, ConstText, Size) -> Text => [Reads(1), Touches(0, Arg(2)), PointsTo(0, START), Fills(0, Arg(2))];
    "stpncpy" (Text, ConstText, Size) -> Text =>
        [Reads(1), Touches(0, Arg(2)), PointsTo(0, UpTo(&Arg(2))), Fills(0, Arg(2))];
    "strcat" (Text, ConstText) -> Text =>
        [Reads(1), Touches(0, BOTH_STRINGS), PointsTo(0, START), Fills(0, BOTH_STRINGS)];
    "strncat" (Text, ConstText, Size) -> Text => [Reads(1), Special(Access::Writes, special::append_at_most)];
    "strlcpy" (Text, ConstText, Size) -> Size => [Reads(1), MayTouch(0, Arg(2)), Gives(Length(1)), Fills(0, Arg(2))];
    "strlcat" (Text, ConstText, Size) -> Size => [Reads(1), MayTouch(0, Arg(2)), Fills(0, Arg(2))];

    "isalnum isalpha isascii isblank iscntrl isgraph islower isprint ispunct isspace isupper isxdigit" (Int) -> Int =>
        [];
    "isdigit" (Int) -> Int => [Special(Access::None, special::is_digit)];
    "tolower toupper" (Int) -> Int => [Special(Access::None, special::change_case)];
    "toascii" (Int) -> Int => [Between(Number(0), Number(127), Unknown)];
};

/// Closing, flushing or seeking may also store where `open_memstream` was told to.
const STREAMS: &[Row] = rows! {
    "fopen popen" (ConstText, ConstText) -> FILE => [Reads(0), Reads(1), Opens, SetsErrno];
    "fdopen" (Int, ConstText) -> FILE => [Reads(1), Opens, SetsErrno];
    "tmpfile" () -> FILE => [Opens, SetsErrno];
    "fclose" (FILE) -> Int => [Stream(0), ZERO_OR_ERROR, Synchronises, Becomes(0, Status::Closed)];
    "pclose" (FILE) -> Int => [Stream(0), Synchronises, Becomes(0, Status::Closed)];
    "fflush" (FILE) -> Int => [IsNot(0, Status::Closed), ZERO_OR_ERROR, Synchronises];
    "fseek" (FILE, Long, Int) -> Int => [Stream(0), Synchronises];
    "rewind" (FILE) -> Void => [Stream(0), Synchronises];
    "ftell" (FILE) -> Long => [Stream(0), AtLeast(-1), SetsErrno];
    "feof ferror fileno" (FILE) -> Int => [Stream(0), SetsErrno];
    "clearerr" (FILE) -> Void => [Stream(0)];
    "fgetc getc getc_unlocked" (FILE) -> Int => [Stream(0), CHARACTER, SetsErrno];
    "getchar getchar_unlocked" () -> Int => [StandardStream, CHARACTER, SetsErrno];
    "fputc putc putc_unlocked" (Int, FILE) -> Int => [Stream(1), WRITTEN, Outputs(1), SetsErrno];
    "ungetc" (Int, FILE) -> Int => [Stream(1), WRITTEN, SetsErrno];
    "putchar putchar_unlocked" (Int) -> Int => [StandardStream, WRITTEN, SetsErrno];
    "fputs" (ConstText, FILE) -> Int => [Reads(0), Stream(1), AtLeast(-1), Outputs(1), SetsErrno];
    "puts" (ConstText) -> Int => [StandardStream, Reads(0), AtLeast(-1), SetsErrno];
    "perror" (ConstText) -> Void => [StandardStream, IsNot(0, Status::Freed), SetsErrno];
    "remove" (ConstText) -> Int => [Reads(0), SetsErrno];
    "rename" (ConstText, ConstText) -> Int => [Reads(0), Reads(1), SetsErrno];
    "fgets" (Text, Int, FILE) -> Text =>
        [MayTouch(0, Arg(1)), Stream(2), PointsTo(0, START), OrNull, Fills(0, Arg(1)), SetsErrno];
    "gets" (Text) -> Text =>
        [StandardStream, MayTouch(0, Unlimited), PointsTo(0, START), OrNull, Fills(0, Unlimited), SetsErrno];
    "fread" (Bytes, Size, Size, FILE) -> Size =>
        [MayTouch(0, Times(1, 2)), Stream(3), Between(Number(0), Arg(2), Contract), Fills(0, Times(1, 2)), SetsErrno];
    "fwrite" (ConstBytes, Size, Size, FILE) -> Size =>
        [Touches(0, Times(1, 2)), Stream(3), Between(Number(0), Arg(2), Contract), Outputs(3), SetsErrno];

    "printf vprintf" (ConstText, Rest) -> Int => [StandardStream, Special(Access::Writes, print::<0>), SetsErrno];
    "fprintf vfprintf" (FILE, ConstText, Rest) -> Int =>
        [Stream(0), Special(Access::Writes, print::<1>), Outputs(0), SetsErrno];
    "dprintf vdprintf" (Int, ConstText, Rest) -> Int => [Special(Access::Writes, print::<1>), SetsErrno];
    "sprintf vsprintf" (Text, ConstText, Rest) -> Int => [Special(Access::Writes, print_to_buffer), SetsErrno];
    "snprintf vsnprintf" (Text, Size, ConstText, Rest) -> Int => [Special(Access::Writes, print_at_most), SetsErrno];
    "scanf" (ConstText, Rest) -> Int => [StandardStream, Special(Access::Writes, scan::<0>), SetsErrno];
    "fscanf" (FILE, ConstText, Rest) -> Int => [Stream(0), Special(Access::Writes, scan::<1>), SetsErrno];
    "sscanf" (ConstText, ConstText, Rest) -> Int => [Reads(0), Special(Access::Writes, scan::<1>), SetsErrno];
};

const DESCRIPTORS: &[Row] = rows! {
    "open" (ConstText, Int, Rest) -> Int => [Reads(0), AtLeast(-1), SetsErrno];
    "close" (Int) -> Int => [ZERO_OR_ERROR, SetsErrno];
    "lseek" (Int, Long, Int) -> Long => [SetsErrno];
    "unlink" (ConstText) -> Int => [Reads(0), ZERO_OR_ERROR, SetsErrno];
    "read" (Int, Bytes, Size) -> SignedSize =>
        [MayTouch(1, Arg(2)), Between(EOF, Arg(2), Contract), Fills(1, Arg(2)), SetsErrno];
    "pread" (Int, Bytes, Size, LongLong) -> SignedSize =>
        [MayTouch(1, Arg(2)), Between(EOF, Arg(2), Contract), Fills(1, Arg(2)), SetsErrno];
    "readlink" (ConstText, Text, Size) -> SignedSize =>
        [Reads(0), MayTouch(1, Arg(2)), Between(EOF, Arg(2), Contract), Fills(1, Arg(2)), SetsErrno];
    "recv" (Int, Bytes, Size, Int) -> SignedSize =>
        [MayTouch(1, Arg(2)), Special(Access::None, special::received), Fills(1, Arg(2)), SetsErrno];
    "recvfrom" (Int, Bytes, Size, Int, Rest) -> SignedSize =>
        [MayTouch(1, Arg(2)), Special(Access::None, special::received),
         Special(Access::Writes, |call| call.escape_arguments(1)), Synchronises];
    "write" (Int, ConstBytes, Size) -> SignedSize => [MayTouch(1, Arg(2)), Between(EOF, Arg(2), Contract), SetsErrno];
    "pwrite send sendto" (Int, ConstBytes, Size, LongLong, Rest) -> SignedSize =>
        [MayTouch(1, Arg(2)), Between(EOF, Arg(2), Contract), SetsErrno];
};

const NUMBERS: &[Row] = rows! {
    "abs" (Int) -> Int => [Special(Access::None, special::absolute)];
    "labs" (Long) -> Long => [Special(Access::None, special::absolute)];
    "llabs" (LongLong) -> LongLong => [Special(Access::None, special::absolute)];
    "imaxabs" (Widest) -> Widest => [Special(Access::None, special::absolute)];
    "rand" () -> Int => [Between(Number(0), RandMax, Outside)];
    "random lrand48" () -> Long => [Between(Number(0), Number(i32::MAX as i128), Outside)];
    "drand48" () -> Double => [];
    "srand srandom" (Unsigned) -> Void => [];
    "atoi" (ConstText) -> Int => [Reads(0), PARSED, SetsErrno];
    "atol" (ConstText) -> Long => [Reads(0), PARSED, SetsErrno];
    "atoll" (ConstText) -> LongLong => [Reads(0), PARSED, SetsErrno];
    "atof" (ConstText) -> Double => [Reads(0), SetsErrno];
    "strtol" (ConstText, Pointer, Int) -> Long => [Reads(0), PARSED, STORES_END, SetsErrno];
    "strtoul" (ConstText, Pointer, Int) -> UnsignedLong => [Reads(0), PARSED, STORES_END, SetsErrno];
    "strtoll strtoimax" (ConstText, Pointer, Int) -> LongLong => [Reads(0), PARSED, STORES_END, SetsErrno];
    "strtoull strtoumax" (ConstText, Pointer, Int) -> UnsignedLongLong => [Reads(0), PARSED, STORES_END, SetsErrno];
    "strtof" (ConstText, Pointer) -> Float => [Reads(0), STORES_END, SetsErrno];
    "strtod" (ConstText, Pointer) -> Double => [Reads(0), STORES_END, SetsErrno];
    "strtold" (ConstText, Pointer) -> LongDouble => [Reads(0), STORES_END, SetsErrno];
};

/// `lgamma` is missing because it sets `signgam`.
const MATHEMATICS: &[Row] = rows! {
    "acos asin atan cos sin tan acosh asinh atanh cosh sinh tanh exp exp2 expm1 log log10 log1p log2 logb cbrt fabs
     sqrt erf erfc tgamma ceil floor nearbyint rint round trunc" (Double) -> Double => [SetsErrno];
    "acosf asinf atanf cosf sinf tanf acoshf asinhf atanhf coshf sinhf tanhf expf exp2f expm1f logf log10f log1pf
     log2f logbf cbrtf fabsf sqrtf erff erfcf tgammaf ceilf floorf nearbyintf rintf roundf truncf"
        (Float) -> Float => [SetsErrno];
    "acosl asinl atanl cosl sinl tanl acoshl asinhl atanhl coshl sinhl tanhl expl exp2l expm1l logl log10l log1pl
     log2l logbl cbrtl fabsl sqrtl erfl erfcl tgammal ceill floorl nearbyintl rintl roundl truncl"
        (LongDouble) -> LongDouble => [SetsErrno];
    "atan2 hypot pow fmod remainder copysign nextafter fdim fmax fmin ldexp scalbn"
        (Double, Double) -> Double => [SetsErrno];
    "atan2f hypotf powf fmodf remainderf copysignf nextafterf fdimf fmaxf fminf ldexpf scalbnf"
        (Float, Float) -> Float => [SetsErrno];
    "atan2l hypotl powl fmodl remainderl copysignl nextafterl fdiml fmaxl fminl ldexpl scalbnl"
        (LongDouble, LongDouble) -> LongDouble => [SetsErrno];
    "fma" (Double, Double, Double) -> Double => [SetsErrno];
    "fmaf" (Float, Float, Float) -> Float => [SetsErrno];
    "frexp modf" (Double, Pointer) -> Double => [Reads(1), Special(Access::Writes, |call| call.fill(1, None))];
    "frexpf modff" (Float, Pointer) -> Float => [Reads(1), Special(Access::Writes, |call| call.fill(1, None))];
    "lrint lround lrintf lroundf lrintl lroundl" (LongDouble) -> Long => [SetsErrno];
    "llrint llround llrintf llroundf llrintl llroundl" (LongDouble) -> LongLong => [SetsErrno];
    "__builtin_huge_val __builtin_inf" () -> Double => [];
    "__builtin_huge_valf __builtin_inff" () -> Float => [];
    "__builtin_huge_vall __builtin_infl" () -> LongDouble => [];
    "nan __builtin_nans" (ConstText) -> Double => [];
    "nanf __builtin_nansf" (ConstText) -> Float => [];
    "nanl __builtin_nansl" (ConstText) -> LongDouble => [];
    "__invar_classify isnan isinf isinf_sign isfinite isnormal signbit" (LongDouble) -> Int => [];
    "__builtin_fpclassify" (Int, Int, Int, Int, Int, LongDouble) -> Int => [];
    "__invar_compare isgreater isgreaterequal isless islessequal islessgreater isunordered"
        (LongDouble, LongDouble) -> Int => [];
};

const COUNTS_ZEROS: Step = Special(Access::None, special::count_zeros);
const COUNTS_BITS: Step = Between(Number(0), Bits(0), Unknown);

const BITS: &[Row] = rows! {
    "__builtin_clz __builtin_ctz" (Unsigned) -> Int => [COUNTS_ZEROS];
    "__builtin_clzl __builtin_ctzl" (UnsignedLong) -> Int => [COUNTS_ZEROS];
    "__builtin_clzll __builtin_ctzll" (UnsignedLongLong) -> Int => [COUNTS_ZEROS];
    "__builtin_popcount __builtin_clrsb" (Unsigned) -> Int => [COUNTS_BITS];
    "ffs" (Int) -> Int => [COUNTS_BITS];
    "ffsl" (Long) -> Int => [COUNTS_BITS];
    "ffsll" (LongLong) -> Int => [COUNTS_BITS];
    "__builtin_popcountl __builtin_clrsbl" (UnsignedLong) -> Int => [COUNTS_BITS];
    "__builtin_popcountll __builtin_clrsbll" (UnsignedLongLong) -> Int => [COUNTS_BITS];
    "__builtin_parity __builtin_parityl __builtin_parityll" (UnsignedLongLong) -> Int =>
        [Between(Number(0), Number(1), Unknown)];
    "__builtin_bswap16 htons ntohs" (Sized(16)) -> Sized(16) => [];
    "__builtin_bswap32 htonl ntohl" (Sized(32)) -> Sized(32) => [];
    "__builtin_bswap64" (Sized(64)) -> Sized(64) => [];
    "__builtin_prefetch" (ConstBytes, Rest) -> Void => [];
    "__builtin_assume_aligned" (ConstBytes, Size, Rest) -> Bytes => [PointsTo(0, START)];
};

const PROCESS: &[Row] = rows! {
    "abort __builtin_trap" () -> Void => [Stops];
    "exit _Exit _exit quick_exit thrd_exit" (Int) -> Void => [Stops];
    "longjmp _longjmp siglongjmp" (To("jmp_buf sigjmp_buf"), Int) -> Void => [Stops];
    "pthread_exit" (Bytes) -> Void => [Stops];
    "getenv" (ConstText) -> Text => [Reads(0)];
    "getpid" () -> Int => [];
    "clock" () -> Long => [SetsErrno];
    "time" (To("time_t")) -> Long => [Special(Access::Writes, special::fill_unless_null), SetsErrno];
    "__errno_location __error __errno _errno" () -> Pointer => [LocatesErrno];
};

const CONDITION: Returns = To("pthread_cond_t cnd_t");
const HELD: Step = MutexIsNot(1, Status::Unlocked);
const HELD_AGAIN: Step = Becomes(1, Status::Locked);
const LOCKS: Step = Special(Access::Writes, locking::lock);

const THREADS: &[Row] = rows! {
    "pthread_mutex_init" (MUTEX, To("pthread_mutexattr_t")) -> Int =>
        [Reads(0), Special(Access::Writes, |call| call.escape_arguments(0)), Synchronises, Becomes(0, Status::Unlocked)];
    "pthread_mutex_lock" (MUTEX) -> Int => [Reads(0), MutexIsNot(0, Status::Locked), Synchronises, LOCKS];
    "pthread_spin_lock" (MUTEX) -> Int => [Reads(0), IsNot(0, Status::Locked), Synchronises, LOCKS];
    "mtx_lock" (MUTEX) -> Int =>
        [Reads(0), MutexIsNot(0, Status::Locked), Synchronises, Special(Access::Writes, locking::lock_standard)];
    "pthread_mutex_trylock pthread_spin_trylock" (MUTEX) -> Int =>
        [Reads(0), Synchronises, Special(Access::Writes, locking::try_lock)];
    "pthread_mutex_unlock mtx_unlock" (MUTEX) -> Int =>
        [Reads(0), MutexIsNot(0, Status::Unlocked), Synchronises, Special(Access::Writes, locking::unlock)];
    "pthread_spin_unlock" (MUTEX) -> Int =>
        [Reads(0), IsNot(0, Status::Unlocked), Synchronises, Becomes(0, Status::Unlocked)];
    "pthread_cond_wait cnd_wait" (CONDITION, MUTEX) -> Int => [Reads(0), Reads(1), HELD, Synchronises, HELD_AGAIN];
    "pthread_cond_timedwait cnd_timedwait" (CONDITION, MUTEX, Rest) -> Int =>
        [Reads(0), Reads(1), HELD, Synchronises, HELD_AGAIN];
};
