#ifndef __GNUC_VA_LIST
#define __GNUC_VA_LIST
typedef __builtin_va_list __gnuc_va_list;
#endif
/* A library's header may ask for that type alone. */
#ifdef __need___va_list
#undef __need___va_list
#elif !defined __INVAR_STDARG_H
#define __INVAR_STDARG_H
typedef __builtin_va_list va_list;
#define _VA_LIST_DEFINED
#define va_start(...) __builtin_va_start(__VA_ARGS__)
#define va_arg(list, type) __builtin_va_arg(list, type)
#define va_end(list) __builtin_va_end(list)
#if !defined __STRICT_ANSI__ || __STDC_VERSION__ >= 199901L
#define va_copy(to, from) __builtin_va_copy(to, from)
#endif
#define __va_copy(to, from) __builtin_va_copy(to, from)
#endif
