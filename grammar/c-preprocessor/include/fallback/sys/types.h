#ifndef __INVAR_SYS_TYPES_H
#define __INVAR_SYS_TYPES_H
#include <invar/library.h>
typedef __PTRDIFF_TYPE__ ssize_t;
#ifdef __LP64__
typedef long off_t, time_t;
#elif defined _WIN64
typedef long long time_t;
#if _FILE_OFFSET_BITS == 64
typedef long long off_t;
#else
typedef long off_t;
#endif
#endif
#if defined __LP64__ || defined __arm__ || defined __i386__
typedef int pid_t;
#endif
#ifdef __LP64__
typedef unsigned uid_t, gid_t;
#endif
#ifdef __linux__
typedef unsigned mode_t;
typedef long suseconds_t;
#elif defined __APPLE__ || defined _WIN32
typedef unsigned short mode_t;
typedef int suseconds_t;
#endif
#endif
