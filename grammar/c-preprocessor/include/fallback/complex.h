#ifndef __INVAR_COMPLEX_H
#define __INVAR_COMPLEX_H
#include <invar/library.h>
#define complex _Complex
extern const float _Complex __invar__Complex_I;
#define _Complex_I __invar__Complex_I
#define I _Complex_I
double _Complex cacos(double _Complex), casin(double _Complex), catan(double _Complex), ccos(double _Complex),
    csin(double _Complex), ctan(double _Complex), ccosh(double _Complex), csinh(double _Complex), ctanh(double
    _Complex), cexp(double _Complex), clog(double _Complex), csqrt(double _Complex), conj(double _Complex),
    cproj(double _Complex), cpow(double _Complex, double _Complex);
double cabs(double _Complex), carg(double _Complex), cimag(double _Complex), creal(double _Complex);
float _Complex cacosf(float _Complex), casinf(float _Complex), catanf(float _Complex), ccosf(float _Complex),
    csinf(float _Complex), ctanf(float _Complex), ccoshf(float _Complex), csinhf(float _Complex), ctanhf(float
    _Complex), cexpf(float _Complex), clogf(float _Complex), csqrtf(float _Complex), conjf(float _Complex),
    cprojf(float _Complex), cpowf(float _Complex, float _Complex);
float cabsf(float _Complex), cargf(float _Complex), cimagf(float _Complex), crealf(float _Complex);
#pragma invar undecided CMPLX CMPLXF CMPLXL
#endif
