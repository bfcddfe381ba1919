/* What the built-in library headers share.
 *
 * These headers state only what every C library of the target agrees on. Any other constant is an `extern const`
 * named `__invar_NAME`, any other layout is `__INVAR_OPAQUE`, and a type of unknown width is left undeclared.
 * `#pragma invar undecided` lists the macros that only some libraries have. */
#ifndef __INVAR_LIBRARY_H
#define __INVAR_LIBRARY_H
#ifdef __linux__
#pragma invar undecided __GLIBC__ __GLIBC_MINOR__ __GLIBC_PREREQ __UCLIBC__ __BIONIC__ __WORDSIZE
#elif defined __MINGW32__
#pragma invar undecided __MINGW64_VERSION_MAJOR __MINGW32_MAJOR_VERSION
#elif !defined _WIN32 && !defined __APPLE__
#pragma invar undecided __NEWLIB__ __NEWLIB_MINOR__ _NEWLIB_VERSION __PICOLIBC__
#endif
#pragma invar undecided __GNUC_PREREQ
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
