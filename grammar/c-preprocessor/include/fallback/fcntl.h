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
#pragma invar undecided AT_FDCWD AT_REMOVEDIR AT_SYMLINK_NOFOLLOW F_DUPFD F_DUPFD_CLOEXEC F_GETLK F_GETOWN F_RDLCK
#pragma invar undecided F_SETLK F_SETLKW F_SETOWN F_UNLCK F_WRLCK O_ACCMODE O_ASYNC O_DIRECT O_DIRECTORY O_DSYNC
#pragma invar undecided O_FSYNC O_LARGEFILE O_NDELAY O_NOATIME O_NOCTTY O_NOFOLLOW O_PATH O_RSYNC O_SYNC O_TMPFILE
#pragma invar undecided POSIX_FADV_DONTNEED POSIX_FADV_NOREUSE POSIX_FADV_NORMAL POSIX_FADV_RANDOM
#pragma invar undecided POSIX_FADV_SEQUENTIAL POSIX_FADV_WILLNEED F_FULLFSYNC
#if !defined __unix__ && !defined __APPLE__
#undef FD_CLOEXEC
#undef F_GETFD
#undef F_GETFL
#undef F_SETFD
#undef F_SETFL
#undef O_CLOEXEC
#pragma invar undecided FD_CLOEXEC F_GETFD F_GETFL F_SETFD F_SETFL O_CLOEXEC
#endif
#endif
