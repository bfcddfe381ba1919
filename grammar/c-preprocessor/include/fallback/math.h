#ifndef __INVAR_MATH_H
#define __INVAR_MATH_H
#include <invar/library.h>
#if __FLT_EVAL_METHOD__ == 2
typedef long double float_t, double_t;
#else
typedef float float_t;
typedef double double_t;
#endif
#define HUGE_VAL (__builtin_huge_val())
#define HUGE_VALF (__builtin_huge_valf())
#define HUGE_VALL (__builtin_huge_vall())
#define INFINITY (__builtin_inff())
#define NAN (__builtin_nanf(""))
#define MATH_ERRNO 1
#define MATH_ERREXCEPT 2
extern const int __invar_FP_NAN, __invar_FP_INFINITE, __invar_FP_ZERO, __invar_FP_SUBNORMAL, __invar_FP_NORMAL,
    __invar_FP_ILOGB0, __invar_FP_ILOGBNAN, __invar_math_errhandling;
#define FP_NAN __invar_FP_NAN
#define FP_INFINITE __invar_FP_INFINITE
#define FP_ZERO __invar_FP_ZERO
#define FP_SUBNORMAL __invar_FP_SUBNORMAL
#define FP_NORMAL __invar_FP_NORMAL
#define FP_ILOGB0 __invar_FP_ILOGB0
#define FP_ILOGBNAN __invar_FP_ILOGBNAN
#define math_errhandling __invar_math_errhandling
double __builtin_huge_val(void);
float __builtin_huge_valf(void), __builtin_inff(void), __builtin_nanf(const char *);
long double __builtin_huge_vall(void);
int __invar_classify(long double), __invar_compare(long double, long double);
#define fpclassify(x) __invar_classify(x)
#define isfinite(x) __invar_classify(x)
#define isinf(x) __invar_classify(x)
#define isnan(x) __invar_classify(x)
#define isnormal(x) __invar_classify(x)
#define signbit(x) __invar_classify(x)
#define isgreater(x, y) __invar_compare(x, y)
#define isgreaterequal(x, y) __invar_compare(x, y)
#define isless(x, y) __invar_compare(x, y)
#define islessequal(x, y) __invar_compare(x, y)
#define islessgreater(x, y) __invar_compare(x, y)
#define isunordered(x, y) __invar_compare(x, y)
double acos(double), asin(double), atan(double), cos(double), sin(double), tan(double), acosh(double), asinh(double),
    atanh(double), cosh(double), sinh(double), tanh(double), exp(double), exp2(double), expm1(double), log(double),
    log10(double), log1p(double), log2(double), logb(double), cbrt(double), fabs(double), sqrt(double), erf(double),
    erfc(double), lgamma(double), tgamma(double), ceil(double), floor(double), nearbyint(double), rint(double),
    round(double), trunc(double), atan2(double, double), hypot(double, double), pow(double, double), fmod(double,
    double), remainder(double, double), copysign(double, double), nextafter(double, double), fdim(double, double),
    fmax(double, double), fmin(double, double), frexp(double, int *), ldexp(double, int), modf(double, double *),
    scalbn(double, int), scalbln(double, long), remquo(double, double, int *), nan(const char *), nexttoward(double,
    long double), fma(double, double, double);
int ilogb(double);
long lrint(double), lround(double);
long long llrint(double), llround(double);
float acosf(float), asinf(float), atanf(float), cosf(float), sinf(float), tanf(float), acoshf(float), asinhf(float),
    atanhf(float), coshf(float), sinhf(float), tanhf(float), expf(float), exp2f(float), expm1f(float), logf(float),
    log10f(float), log1pf(float), log2f(float), logbf(float), cbrtf(float), fabsf(float), sqrtf(float), erff(float),
    erfcf(float), lgammaf(float), tgammaf(float), ceilf(float), floorf(float), nearbyintf(float), rintf(float),
    roundf(float), truncf(float), atan2f(float, float), hypotf(float, float), powf(float, float), fmodf(float, float),
    remainderf(float, float), copysignf(float, float), nextafterf(float, float), fdimf(float, float), fmaxf(float,
    float), fminf(float, float), frexpf(float, int *), ldexpf(float, int), modff(float, float *), scalbnf(float, int),
    scalblnf(float, long), remquof(float, float, int *), nanf(const char *), nexttowardf(float, long double),
    fmaf(float, float, float);
int ilogbf(float);
long lrintf(float), lroundf(float);
long long llrintf(float), llroundf(float);
long double acosl(long double), asinl(long double), atanl(long double), cosl(long double), sinl(long double),
    tanl(long double), acoshl(long double), asinhl(long double), atanhl(long double), coshl(long double), sinhl(long
    double), tanhl(long double), expl(long double), exp2l(long double), expm1l(long double), logl(long double),
    log10l(long double), log1pl(long double), log2l(long double), logbl(long double), cbrtl(long double), fabsl(long
    double), sqrtl(long double), erfl(long double), erfcl(long double), lgammal(long double), tgammal(long double),
    ceill(long double), floorl(long double), nearbyintl(long double), rintl(long double), roundl(long double),
    truncl(long double), atan2l(long double, long double), hypotl(long double, long double), powl(long double, long
    double), fmodl(long double, long double), remainderl(long double, long double), copysignl(long double, long
    double), nextafterl(long double, long double), fdiml(long double, long double), fmaxl(long double, long double),
    fminl(long double, long double), frexpl(long double, int *), ldexpl(long double, int), modfl(long double, long
    double *), scalbnl(long double, int), scalblnl(long double, long), remquol(long double, long double, int *),
    nanl(const char *), nexttowardl(long double, long double), fmal(long double, long double, long double);
int ilogbl(long double);
long lrintl(long double), lroundl(long double);
long long llrintl(long double), llroundl(long double);
#ifdef __INVAR_POSIX
#define M_E 2.718281828459045
#define M_LOG2E 1.4426950408889634
#define M_LOG10E 0.4342944819032518
#define M_LN2 0.6931471805599453
#define M_LN10 2.302585092994046
#define M_PI 3.141592653589793
#define M_PI_2 1.5707963267948966
#define M_PI_4 0.7853981633974483
#define M_1_PI 0.3183098861837907
#define M_2_PI 0.6366197723675814
#define M_2_SQRTPI 1.1283791670955126
#define M_SQRT2 1.4142135623730951
#define M_SQRT1_2 0.7071067811865476
#endif
#pragma invar undecided FP_FAST_FMA FP_FAST_FMAF FP_FAST_FMAL MAXFLOAT M_El M_LN2l M_LN10l M_PIl M_PI_2l M_PI_4l
#pragma invar undecided M_SQRT2l SNAN SNANF issignaling issubnormal iszero
#endif
