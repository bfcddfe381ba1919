#ifndef __INVAR_UNISTD_H
#define __INVAR_UNISTD_H
#include <invar/library.h>
#include <sys/types.h>
#define STDIN_FILENO 0
#define STDOUT_FILENO 1
#define STDERR_FILENO 2
#define SEEK_SET 0
#define SEEK_CUR 1
#define SEEK_END 2
#define F_OK 0
#define X_OK 1
#define W_OK 2
#define R_OK 4
extern char *optarg;
extern int optind, opterr, optopt;
ssize_t read(int, void *, size_t), write(int, const void *, size_t), pread(int, void *, size_t, off_t),
    pwrite(int, const void *, size_t, off_t), readlink(const char *, char *, size_t);
off_t lseek(int, off_t, int);
int close(int), dup(int), dup2(int, int), pipe(int *), fsync(int), ftruncate(int, off_t), isatty(int),
    access(const char *, int), unlink(const char *), rmdir(const char *), chdir(const char *), usleep(unsigned),
    getopt(int, char *const *, const char *), execv(const char *, char *const *), execvp(const char *, char *const *);
pid_t fork(void), getpid(void);
unsigned sleep(unsigned), alarm(unsigned);
char *getcwd(char *, size_t);
long sysconf(int);
__INVAR_NORETURN void _exit(int);
#pragma invar undecided _POSIX_VERSION _POSIX_MAPPED_FILES _POSIX_MONOTONIC_CLOCK _POSIX_THREADS _POSIX_TIMERS
#pragma invar undecided _SC_CLK_TCK _SC_NPROCESSORS_CONF _SC_NPROCESSORS_ONLN _SC_OPEN_MAX _SC_PAGESIZE _SC_PAGE_SIZE
#pragma invar undecided _SC_PHYS_PAGES _XOPEN_VERSION SEEK_DATA SEEK_HOLE TEMP_FAILURE_RETRY
#endif
