#ifndef __INVAR_FLOAT_H
#define __INVAR_FLOAT_H
#define FLT_RADIX __FLT_RADIX__
#define FLT_EVAL_METHOD __FLT_EVAL_METHOD__
extern const volatile int __invar_FLT_ROUNDS;
#define FLT_ROUNDS __invar_FLT_ROUNDS
#define FLT_MANT_DIG __FLT_MANT_DIG__
#define FLT_DIG __FLT_DIG__
#define FLT_MIN_EXP __FLT_MIN_EXP__
#define FLT_MAX_EXP __FLT_MAX_EXP__
#define FLT_MIN_10_EXP __FLT_MIN_10_EXP__
#define FLT_MAX_10_EXP __FLT_MAX_10_EXP__
#define FLT_DECIMAL_DIG __FLT_DECIMAL_DIG__
#define FLT_MAX __FLT_MAX__
#define FLT_MIN __FLT_MIN__
#define FLT_EPSILON __FLT_EPSILON__
#define FLT_TRUE_MIN __FLT_DENORM_MIN__
#ifdef __DBL_MANT_DIG__
#define DBL_MANT_DIG __DBL_MANT_DIG__
#define DBL_DIG __DBL_DIG__
#define DBL_MIN_EXP __DBL_MIN_EXP__
#define DBL_MAX_EXP __DBL_MAX_EXP__
#define DBL_MIN_10_EXP __DBL_MIN_10_EXP__
#define DBL_MAX_10_EXP __DBL_MAX_10_EXP__
#define DBL_DECIMAL_DIG __DBL_DECIMAL_DIG__
#define DBL_MAX __DBL_MAX__
#define DBL_MIN __DBL_MIN__
#define DBL_EPSILON __DBL_EPSILON__
#define DBL_TRUE_MIN __DBL_DENORM_MIN__
#else
extern const int __invar_DBL_MANT_DIG, __invar_DBL_DIG, __invar_DBL_MIN_EXP, __invar_DBL_MAX_EXP,
    __invar_DBL_MIN_10_EXP, __invar_DBL_MAX_10_EXP;
#define DBL_MANT_DIG __invar_DBL_MANT_DIG
#define DBL_DIG __invar_DBL_DIG
#define DBL_MIN_EXP __invar_DBL_MIN_EXP
#define DBL_MAX_EXP __invar_DBL_MAX_EXP
#define DBL_MIN_10_EXP __invar_DBL_MIN_10_EXP
#define DBL_MAX_10_EXP __invar_DBL_MAX_10_EXP
extern const double __invar_DBL_MAX, __invar_DBL_MIN, __invar_DBL_EPSILON;
#define DBL_MAX __invar_DBL_MAX
#define DBL_MIN __invar_DBL_MIN
#define DBL_EPSILON __invar_DBL_EPSILON
#endif
#ifdef __LDBL_MANT_DIG__
#define LDBL_MANT_DIG __LDBL_MANT_DIG__
#define LDBL_DIG __LDBL_DIG__
#define LDBL_MIN_EXP __LDBL_MIN_EXP__
#define LDBL_MAX_EXP __LDBL_MAX_EXP__
#define LDBL_MIN_10_EXP __LDBL_MIN_10_EXP__
#define LDBL_MAX_10_EXP __LDBL_MAX_10_EXP__
#define DECIMAL_DIG __DECIMAL_DIG__
#else
extern const int __invar_LDBL_MANT_DIG, __invar_LDBL_DIG, __invar_LDBL_MIN_EXP, __invar_LDBL_MAX_EXP,
    __invar_LDBL_MIN_10_EXP, __invar_LDBL_MAX_10_EXP, __invar_DECIMAL_DIG;
#define LDBL_MANT_DIG __invar_LDBL_MANT_DIG
#define LDBL_DIG __invar_LDBL_DIG
#define LDBL_MIN_EXP __invar_LDBL_MIN_EXP
#define LDBL_MAX_EXP __invar_LDBL_MAX_EXP
#define LDBL_MIN_10_EXP __invar_LDBL_MIN_10_EXP
#define LDBL_MAX_10_EXP __invar_LDBL_MAX_10_EXP
#define DECIMAL_DIG __invar_DECIMAL_DIG
#endif
extern const long double __invar_LDBL_MAX, __invar_LDBL_MIN, __invar_LDBL_EPSILON;
#define LDBL_MAX __invar_LDBL_MAX
#define LDBL_MIN __invar_LDBL_MIN
#define LDBL_EPSILON __invar_LDBL_EPSILON
#endif
