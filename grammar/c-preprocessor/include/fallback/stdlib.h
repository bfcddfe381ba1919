#ifndef __INVAR_STDLIB_H
#define __INVAR_STDLIB_H
#include <invar/library.h>
typedef __WCHAR_TYPE__ wchar_t;
typedef struct __INVAR_OPAQUE { int quot, rem; } div_t;
typedef struct __INVAR_OPAQUE { long quot, rem; } ldiv_t;
typedef struct __INVAR_OPAQUE { long long quot, rem; } lldiv_t;
#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1
#if defined _WIN32 || __SIZEOF_INT__ == 2
#define RAND_MAX 32767
#elif defined __FreeBSD__ || defined __sun
extern const int __invar_RAND_MAX;
#define RAND_MAX __invar_RAND_MAX
#else
#define RAND_MAX 2147483647
#endif
extern const volatile size_t __invar_MB_CUR_MAX;
#define MB_CUR_MAX __invar_MB_CUR_MAX
void *malloc(size_t), *calloc(size_t, size_t), *realloc(void *, size_t), *aligned_alloc(size_t, size_t), free(void *);
__INVAR_NORETURN void abort(void);
__INVAR_NORETURN void exit(int);
__INVAR_NORETURN void _Exit(int);
__INVAR_NORETURN void quick_exit(int);
int atexit(void (*)(void)), at_quick_exit(void (*)(void)), system(const char *);
char *getenv(const char *);
int atoi(const char *), abs(int), rand(void);
long atol(const char *), strtol(const char *, char **, int), labs(long);
long long atoll(const char *), strtoll(const char *, char **, int), llabs(long long);
unsigned long strtoul(const char *, char **, int);
unsigned long long strtoull(const char *, char **, int);
double atof(const char *), strtod(const char *, char **);
float strtof(const char *, char **);
long double strtold(const char *, char **);
void srand(unsigned), qsort(void *, size_t, size_t, int (*)(const void *, const void *));
void *bsearch(const void *, const void *, size_t, size_t, int (*)(const void *, const void *));
div_t div(int, int);
ldiv_t ldiv(long, long);
lldiv_t lldiv(long long, long long);
int mblen(const char *, size_t), mbtowc(wchar_t *, const char *, size_t), wctomb(char *, wchar_t);
size_t mbstowcs(wchar_t *, const char *, size_t), wcstombs(char *, const wchar_t *, size_t);
#ifdef __INVAR_POSIX
#if defined __unix__ || defined __APPLE__
#include <sys/types.h>
#pragma invar undecided WCONTINUED WEXITED WEXITSTATUS WIFCONTINUED WIFEXITED WIFSIGNALED WIFSTOPPED WNOHANG WNOWAIT
#pragma invar undecided WSTOPPED WSTOPSIG WTERMSIG WUNTRACED
#endif
void *alloca(size_t), *reallocarray(void *, size_t, size_t), srandom(unsigned), srand48(long);
int posix_memalign(void **, size_t, size_t), setenv(const char *, const char *, int), unsetenv(const char *),
    putenv(char *), mkstemp(char *), rand_r(unsigned *);
char *mkdtemp(char *), *realpath(const char *, char *);
long random(void), lrand48(void);
double drand48(void);
#ifdef __LP64__
typedef long off_t, ssize_t, time_t;
typedef int pid_t;
#endif
#endif
#endif
