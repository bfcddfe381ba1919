#ifndef __INVAR_FCNTL_H
#define __INVAR_FCNTL_H
#include <invar/library.h>
#include <sys/types.h>
#define O_RDONLY 0
#define O_WRONLY 1
#define O_RDWR 2
extern const int __invar_O_APPEND, __invar_O_CREAT, __invar_O_EXCL, __invar_O_TRUNC, __invar_F_GETFD, __invar_F_SETFD,
    __invar_F_GETFL, __invar_F_SETFL, __invar_FD_CLOEXEC;
#define O_APPEND __invar_O_APPEND
#define O_CREAT __invar_O_CREAT
#define O_EXCL __invar_O_EXCL
#define O_TRUNC __invar_O_TRUNC
#define F_GETFD __invar_F_GETFD
#define F_SETFD __invar_F_SETFD
#define F_GETFL __invar_F_GETFL
#define F_SETFL __invar_F_SETFL
#define FD_CLOEXEC __invar_FD_CLOEXEC
#ifdef _WIN32
extern const int __invar_O_BINARY, __invar_O_TEXT;
#define O_BINARY __invar_O_BINARY
#define O_TEXT __invar_O_TEXT
#else
extern const int __invar_O_NONBLOCK, __invar_O_CLOEXEC;
#define O_NONBLOCK __invar_O_NONBLOCK
#define O_CLOEXEC __invar_O_CLOEXEC
#endif
int open(const char *, int, ...), creat(const char *, unsigned), fcntl(int, int, ...);
#endif
