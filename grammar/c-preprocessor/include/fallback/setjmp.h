#ifndef __INVAR_SETJMP_H
#define __INVAR_SETJMP_H
#include <invar/library.h>
typedef struct __INVAR_OPAQUE { long __registers; } jmp_buf[1];
int setjmp(jmp_buf);
__INVAR_NORETURN void longjmp(jmp_buf, int);
#ifdef __INVAR_POSIX
typedef jmp_buf sigjmp_buf;
int _setjmp(jmp_buf), sigsetjmp(sigjmp_buf, int);
__INVAR_NORETURN void _longjmp(jmp_buf, int);
__INVAR_NORETURN void siglongjmp(sigjmp_buf, int);
#endif
#endif
