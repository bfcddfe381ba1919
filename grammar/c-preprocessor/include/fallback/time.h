#ifndef __INVAR_TIME_H
#define __INVAR_TIME_H
#include <invar/library.h>
#ifdef __LP64__
typedef long time_t;
#elif defined _WIN64
typedef long long time_t;
#endif
#if defined __linux__ || defined _WIN32
typedef long clock_t;
#elif defined __APPLE__
typedef unsigned long clock_t;
#endif
extern const clock_t __invar_CLOCKS_PER_SEC;
#define CLOCKS_PER_SEC __invar_CLOCKS_PER_SEC
extern const int __invar_TIME_UTC;
#define TIME_UTC __invar_TIME_UTC
struct __INVAR_OPAQUE tm { int tm_sec, tm_min, tm_hour, tm_mday, tm_mon, tm_year, tm_wday, tm_yday, tm_isdst; };
struct __INVAR_OPAQUE timespec { time_t tv_sec; long tv_nsec; };
clock_t clock(void);
time_t time(time_t *), mktime(struct tm *);
double difftime(time_t, time_t);
int timespec_get(struct timespec *, int);
char *asctime(const struct tm *), *ctime(const time_t *);
struct tm *gmtime(const time_t *), *localtime(const time_t *);
size_t strftime(char *, size_t, const char *, const struct tm *);
#ifdef __INVAR_POSIX
extern const int __invar_CLOCK_REALTIME, __invar_CLOCK_MONOTONIC;
#define CLOCK_REALTIME __invar_CLOCK_REALTIME
#define CLOCK_MONOTONIC __invar_CLOCK_MONOTONIC
struct tm *gmtime_r(const time_t *, struct tm *), *localtime_r(const time_t *, struct tm *);
int clock_gettime(int, struct timespec *), nanosleep(const struct timespec *, struct timespec *);
#endif
#pragma invar undecided CLOCK_BOOTTIME CLOCK_BOOTTIME_ALARM CLOCK_MONOTONIC_COARSE CLOCK_MONOTONIC_RAW
#pragma invar undecided CLOCK_PROCESS_CPUTIME_ID CLOCK_REALTIME_ALARM CLOCK_REALTIME_COARSE CLOCK_TAI
#pragma invar undecided CLOCK_THREAD_CPUTIME_ID TIMER_ABSTIME
#if !defined __unix__ && !defined __APPLE__
#undef CLOCK_MONOTONIC
#undef CLOCK_REALTIME
#undef TIME_UTC
#pragma invar undecided CLOCK_MONOTONIC CLOCK_REALTIME TIME_UTC
#endif
#endif
