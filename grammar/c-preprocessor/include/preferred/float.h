#ifndef __INVAR_FLOAT_H
#define __INVAR_FLOAT_H
#define FLT_RADIX __FLT_RADIX__
extern const volatile int __invar_FLT_ROUNDS;
#define FLT_ROUNDS __invar_FLT_ROUNDS
#define FLT_MANT_DIG __FLT_MANT_DIG__
#define FLT_DIG __FLT_DIG__
#define FLT_MIN_EXP __FLT_MIN_EXP__
#define FLT_MAX_EXP __FLT_MAX_EXP__
#define FLT_MIN_10_EXP __FLT_MIN_10_EXP__
#define FLT_MAX_10_EXP __FLT_MAX_10_EXP__
#define FLT_MAX __FLT_MAX__
#define FLT_MIN __FLT_MIN__
#define FLT_EPSILON __FLT_EPSILON__
#define DBL_MANT_DIG __DBL_MANT_DIG__
#define DBL_DIG __DBL_DIG__
#define DBL_MIN_EXP __DBL_MIN_EXP__
#define DBL_MAX_EXP __DBL_MAX_EXP__
#define DBL_MIN_10_EXP __DBL_MIN_10_EXP__
#define DBL_MAX_10_EXP __DBL_MAX_10_EXP__
#define DBL_MAX __DBL_MAX__
#define DBL_MIN __DBL_MIN__
#define DBL_EPSILON __DBL_EPSILON__
#ifndef __LDBL_MANT_DIG__
extern const int __LDBL_MANT_DIG__, __LDBL_DIG__, __LDBL_MIN_EXP__, __LDBL_MAX_EXP__, __LDBL_MIN_10_EXP__,
    __LDBL_MAX_10_EXP__, __LDBL_DECIMAL_DIG__;
#endif
#define LDBL_MANT_DIG __LDBL_MANT_DIG__
#define LDBL_DIG __LDBL_DIG__
#define LDBL_MIN_EXP __LDBL_MIN_EXP__
#define LDBL_MAX_EXP __LDBL_MAX_EXP__
#define LDBL_MIN_10_EXP __LDBL_MIN_10_EXP__
#define LDBL_MAX_10_EXP __LDBL_MAX_10_EXP__
extern const long double __invar_LDBL_MAX, __invar_LDBL_MIN, __invar_LDBL_EPSILON, __invar_LDBL_TRUE_MIN;
#define LDBL_MAX __invar_LDBL_MAX
#define LDBL_MIN __invar_LDBL_MIN
#define LDBL_EPSILON __invar_LDBL_EPSILON
#if __STDC_VERSION__ >= 199901L
#define FLT_EVAL_METHOD __FLT_EVAL_METHOD__
#define DECIMAL_DIG __LDBL_DECIMAL_DIG__
#endif
#if __STDC_VERSION__ >= 201112L
#define FLT_DECIMAL_DIG __FLT_DECIMAL_DIG__
#define FLT_HAS_SUBNORM 1
#define FLT_TRUE_MIN __FLT_DENORM_MIN__
#define DBL_DECIMAL_DIG __DBL_DECIMAL_DIG__
#define DBL_HAS_SUBNORM 1
#define DBL_TRUE_MIN __DBL_DENORM_MIN__
#define LDBL_DECIMAL_DIG __LDBL_DECIMAL_DIG__
#define LDBL_HAS_SUBNORM 1
#define LDBL_TRUE_MIN __invar_LDBL_TRUE_MIN
#endif
#if __STDC_VERSION__ > 201710L
#pragma invar undecided INFINITY NAN FLT_NORM_MAX DBL_NORM_MAX LDBL_NORM_MAX FLT_SNAN DBL_SNAN LDBL_SNAN
#pragma invar undecided FLT_IS_IEC_60559 DBL_IS_IEC_60559 LDBL_IS_IEC_60559
#endif
#endif
