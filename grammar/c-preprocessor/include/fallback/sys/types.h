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
#if defined __INVAR_POSIX && __SIZEOF_INT__ > 2 && !defined _WIN32
#pragma invar undecided BIG_ENDIAN BYTE_ORDER LITTLE_ENDIAN PDP_ENDIAN __BIG_ENDIAN __BYTE_ORDER __LITTLE_ENDIAN FD_CLR
#pragma invar undecided FD_ISSET FD_SET FD_SETSIZE FD_ZERO NFDBITS htobe16 htole16 be16toh le16toh htobe32 htole32
#pragma invar undecided be32toh le32toh htobe64 htole64 be64toh le64toh
#endif
#endif
