#ifndef __INVAR_SYS_TIME_H
#define __INVAR_SYS_TIME_H
#include <invar/library.h>
#include <sys/types.h>
#include <time.h>
struct __INVAR_OPAQUE timeval { time_t tv_sec; suseconds_t tv_usec; };
int gettimeofday(struct timeval *, void *);
#endif
