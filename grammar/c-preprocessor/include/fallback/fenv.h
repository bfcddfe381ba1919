#ifndef __INVAR_FENV_H
#define __INVAR_FENV_H
#include <invar/library.h>
typedef struct __INVAR_OPAQUE { int __state; } fenv_t, fexcept_t;
extern const int __invar_FE_DIVBYZERO, __invar_FE_INEXACT, __invar_FE_INVALID, __invar_FE_OVERFLOW,
    __invar_FE_UNDERFLOW, __invar_FE_ALL_EXCEPT, __invar_FE_DOWNWARD, __invar_FE_TONEAREST, __invar_FE_TOWARDZERO,
    __invar_FE_UPWARD;
#define FE_DIVBYZERO __invar_FE_DIVBYZERO
#define FE_INEXACT __invar_FE_INEXACT
#define FE_INVALID __invar_FE_INVALID
#define FE_OVERFLOW __invar_FE_OVERFLOW
#define FE_UNDERFLOW __invar_FE_UNDERFLOW
#define FE_ALL_EXCEPT __invar_FE_ALL_EXCEPT
#define FE_DOWNWARD __invar_FE_DOWNWARD
#define FE_TONEAREST __invar_FE_TONEAREST
#define FE_TOWARDZERO __invar_FE_TOWARDZERO
#define FE_UPWARD __invar_FE_UPWARD
int feclearexcept(int), feraiseexcept(int), fetestexcept(int), fegetround(void), fesetround(int),
    fegetexceptflag(fexcept_t *, int), fesetexceptflag(const fexcept_t *, int), fegetenv(fenv_t *),
    feholdexcept(fenv_t *), fesetenv(const fenv_t *), feupdateenv(const fenv_t *);
#endif
