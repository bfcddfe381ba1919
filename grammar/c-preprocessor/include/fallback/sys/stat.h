#ifndef __INVAR_SYS_STAT_H
#define __INVAR_SYS_STAT_H
#include <invar/library.h>
#include <sys/types.h>
#include <time.h>
#define S_IFMT 0170000
#define S_IFDIR 0040000
#define S_IFREG 0100000
#define S_IRWXU 0700
#define S_IRUSR 0400
#define S_IWUSR 0200
#define S_IXUSR 0100
#define S_IRGRP 040
#define S_IWGRP 020
#define S_IXGRP 010
#define S_IROTH 04
#define S_IWOTH 02
#define S_IXOTH 01
#define S_ISDIR(mode) (((mode) & S_IFMT) == S_IFDIR)
#define S_ISREG(mode) (((mode) & S_IFMT) == S_IFREG)
struct __INVAR_OPAQUE stat { mode_t st_mode; off_t st_size; time_t st_atime, st_mtime, st_ctime; };
int stat(const char *, struct stat *), lstat(const char *, struct stat *), fstat(int, struct stat *),
    chmod(const char *, unsigned), fchmod(int, unsigned), mkdir(const char *, ...);
#pragma invar undecided S_IEXEC S_IFBLK S_IFCHR S_IFIFO S_IFLNK S_IFSOCK S_IREAD S_IRWXG S_IRWXO S_ISBLK S_ISCHR
#pragma invar undecided S_ISFIFO S_ISGID S_ISLNK S_ISSOCK S_ISUID S_ISVTX S_IWRITE UTIME_NOW UTIME_OMIT
#endif
