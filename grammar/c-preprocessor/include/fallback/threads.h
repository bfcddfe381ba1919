#ifndef __INVAR_THREADS_H
#define __INVAR_THREADS_H
#include <invar/library.h>
#include <time.h>
#define thread_local _Thread_local
#define ONCE_FLAG_INIT {0}
typedef struct __INVAR_OPAQUE { int __state; } thrd_t;
typedef struct __INVAR_OPAQUE { int __state; } mtx_t;
typedef struct __INVAR_OPAQUE { int __state; } cnd_t;
typedef struct __INVAR_OPAQUE { int __state; } tss_t;
typedef struct __INVAR_OPAQUE { int __state; } once_flag;
extern const int __invar_thrd_success, __invar_thrd_busy, __invar_thrd_error, __invar_thrd_nomem,
    __invar_thrd_timedout, __invar_mtx_plain, __invar_mtx_recursive, __invar_mtx_timed;
#define thrd_success __invar_thrd_success
#define thrd_busy __invar_thrd_busy
#define thrd_error __invar_thrd_error
#define thrd_nomem __invar_thrd_nomem
#define thrd_timedout __invar_thrd_timedout
#define mtx_plain __invar_mtx_plain
#define mtx_recursive __invar_mtx_recursive
#define mtx_timed __invar_mtx_timed
typedef int (*thrd_start_t)(void *);
int thrd_create(thrd_t *, thrd_start_t, void *), thrd_join(thrd_t, int *), thrd_detach(thrd_t),
    thrd_sleep(const struct timespec *, struct timespec *);
thrd_t thrd_current(void);
__INVAR_NORETURN void thrd_exit(int);
int mtx_init(mtx_t *, int), mtx_lock(mtx_t *), mtx_trylock(mtx_t *), mtx_unlock(mtx_t *);
int cnd_init(cnd_t *), cnd_signal(cnd_t *), cnd_broadcast(cnd_t *), cnd_wait(cnd_t *, mtx_t *);
void thrd_yield(void), mtx_destroy(mtx_t *), cnd_destroy(cnd_t *), call_once(once_flag *, void (*)(void));
#endif
