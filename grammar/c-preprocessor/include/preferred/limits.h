#ifndef __INVAR_LIMITS_H
#define __INVAR_LIMITS_H
#define CHAR_BIT 8
#define SCHAR_MIN (-128)
#define SCHAR_MAX 127
#define UCHAR_MAX 255
#define SHRT_MIN (-32767 - 1)
#define SHRT_MAX 32767
#define USHRT_MAX __UINT16_MAX__
#define INT_MIN (-__INT_MAX__ - 1)
#define INT_MAX __INT_MAX__
#define UINT_MAX (__INT_MAX__ * 2U + 1U)
#define LONG_MIN (-__LONG_MAX__ - 1L)
#define LONG_MAX __LONG_MAX__
#define ULONG_MAX (__LONG_MAX__ * 2UL + 1UL)
#if __STDC_VERSION__ >= 199901L || defined _MSC_VER
#define LLONG_MIN (-__LONG_LONG_MAX__ - 1LL)
#define LLONG_MAX __LONG_LONG_MAX__
#define ULLONG_MAX 0xffffffffffffffffULL
#endif
#if __STDC_VERSION__ >= 202311L || defined _GNU_SOURCE
#define BOOL_MAX 1
#define BOOL_WIDTH 1
#define CHAR_WIDTH 8
#define SCHAR_WIDTH 8
#define UCHAR_WIDTH 8
#define SHRT_WIDTH 16
#define USHRT_WIDTH 16
#define INT_WIDTH __INT_WIDTH__
#define UINT_WIDTH __INT_WIDTH__
#define LONG_WIDTH __LONG_WIDTH__
#define ULONG_WIDTH __LONG_WIDTH__
#define LLONG_WIDTH 64
#define ULLONG_WIDTH 64
#endif
#if defined _GNU_SOURCE || (!defined __linux__ && !defined __STRICT_ANSI__ && defined __GNUC__)
#define LONG_LONG_MIN (-__LONG_LONG_MAX__ - 1LL)
#define LONG_LONG_MAX __LONG_LONG_MAX__
#define ULONG_LONG_MAX 0xffffffffffffffffULL
#endif
#ifdef __CHAR_UNSIGNED__
#define CHAR_MIN 0
#define CHAR_MAX 255
#else
#define CHAR_MIN (-128)
#define CHAR_MAX 127
#endif
/* The system's header adds POSIX's limits. This name tells glibc that the compiler's part is done. */
#define _GCC_LIMITS_H_
#if __has_include_next(<limits.h>)
#include_next <limits.h>
#else
extern const int __invar_MB_LEN_MAX;
#define MB_LEN_MAX __invar_MB_LEN_MAX
#if (defined __unix__ || defined __APPLE__) && !defined __STRICT_ANSI__
#define SSIZE_MAX __PTRDIFF_MAX__
extern const int __invar_PATH_MAX, __invar_NAME_MAX;
#define PATH_MAX __invar_PATH_MAX
#define NAME_MAX __invar_NAME_MAX
#endif
#if __SIZEOF_INT__ > 2 && !defined _MSC_VER
#pragma invar undecided ARG_MAX HOST_NAME_MAX IOV_MAX LINE_MAX LOGIN_NAME_MAX LONG_BIT NAME_MAX NGROUPS_MAX OPEN_MAX
#pragma invar undecided PATH_MAX PIPE_BUF PTHREAD_STACK_MIN SSIZE_MAX TTY_NAME_MAX WORD_BIT
#endif
#endif
#endif
