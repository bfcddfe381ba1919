#ifndef __INVAR_SIGNAL_H
#define __INVAR_SIGNAL_H
#include <invar/library.h>
typedef int sig_atomic_t;
typedef void (*__invar_handler)(int);
extern const __invar_handler __invar_SIG_DFL, __invar_SIG_IGN, __invar_SIG_ERR;
#define SIG_DFL __invar_SIG_DFL
#define SIG_IGN __invar_SIG_IGN
#define SIG_ERR __invar_SIG_ERR
#define SIGINT 2
#define SIGILL 4
#define SIGFPE 8
#define SIGSEGV 11
#define SIGTERM 15
extern const int __invar_SIGABRT;
#define SIGABRT __invar_SIGABRT
__invar_handler signal(int, __invar_handler);
int raise(int);
#if defined __INVAR_POSIX && !defined _WIN32
#include <sys/types.h>
#define SIGHUP 1
#define SIGQUIT 3
#define SIGKILL 9
#define SIGPIPE 13
#define SIGALRM 14
extern const int __invar_SIGBUS, __invar_SIGCHLD, __invar_SIGUSR1, __invar_SIGUSR2, __invar_SA_RESTART,
    __invar_SIG_BLOCK, __invar_SIG_UNBLOCK, __invar_SIG_SETMASK;
#define SIGBUS __invar_SIGBUS
#define SIGCHLD __invar_SIGCHLD
#define SIGUSR1 __invar_SIGUSR1
#define SIGUSR2 __invar_SIGUSR2
#define SA_RESTART __invar_SA_RESTART
#define SIG_BLOCK __invar_SIG_BLOCK
#define SIG_UNBLOCK __invar_SIG_UNBLOCK
#define SIG_SETMASK __invar_SIG_SETMASK
typedef struct __INVAR_OPAQUE { int __state; } sigset_t;
struct __INVAR_OPAQUE sigaction { __invar_handler sa_handler; sigset_t sa_mask; int sa_flags; };
int sigaction(int, const struct sigaction *, struct sigaction *), sigemptyset(sigset_t *), sigfillset(sigset_t *),
    sigaddset(sigset_t *, int), sigprocmask(int, const sigset_t *, sigset_t *), kill(int, int);
#endif
#pragma invar undecided MINSIGSTKSZ NSIG SA_INTERRUPT SA_NOCLDSTOP SA_NOCLDWAIT SA_NODEFER SA_NOMASK SA_ONESHOT
#pragma invar undecided SA_ONSTACK SA_RESETHAND SA_SIGINFO SA_STACK SIGCLD SIGCONT SIGIO SIGIOT SIGPOLL SIGPROF SIGPWR
#pragma invar undecided SIGRTMAX SIGRTMIN SIGSTKFLT SIGSTKSZ SIGSTOP SIGSYS SIGTRAP SIGTSTP SIGTTIN SIGTTOU SIGURG
#pragma invar undecided SIGVTALRM SIGWINCH SIGXCPU SIGXFSZ SIGBREAK SIGEMT SIGINFO
#if !defined __unix__ && !defined __APPLE__
#undef SA_RESTART
#pragma invar undecided SA_RESTART
#endif
#endif
