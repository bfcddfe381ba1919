/* What the built-in library headers share.
 *
 * These headers state only what every C library of the target agrees on. Any other constant is an `extern const`
 * named `__invar_NAME`, any other layout is `__INVAR_OPAQUE`, and a type of unknown width is left undeclared. */
#ifndef __INVAR_LIBRARY_H
#define __INVAR_LIBRARY_H
#if __has_include(<features.h>)
#include <features.h>
#endif
#define __INVAR_OPAQUE __attribute__((__invar_opaque__))
#define __INVAR_NORETURN __attribute__((__noreturn__))
#if !defined __STRICT_ANSI__ || defined _POSIX_C_SOURCE || defined _XOPEN_SOURCE || defined _GNU_SOURCE
#define __INVAR_POSIX 1
#endif
typedef __SIZE_TYPE__ size_t;
#ifndef NULL
#define NULL ((void *)0)
#endif
#endif
