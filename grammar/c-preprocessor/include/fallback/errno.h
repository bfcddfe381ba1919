#ifndef __INVAR_ERRNO_H
#define __INVAR_ERRNO_H
#include <invar/library.h>
int *__errno_location(void);
#define errno (*__errno_location())
#define EDOM 33
#define ERANGE 34
extern const int __invar_EILSEQ;
#define EILSEQ __invar_EILSEQ
#if __SIZEOF_INT__ > 2
/* These have kept their numbers since early Unix, on Windows too. */
#define EPERM 1
#define ENOENT 2
#define ESRCH 3
#define EINTR 4
#define EIO 5
#define ENXIO 6
#define E2BIG 7
#define ENOEXEC 8
#define EBADF 9
#define ECHILD 10
#define ENOMEM 12
#define EACCES 13
#define EFAULT 14
#define EBUSY 16
#define EEXIST 17
#define EXDEV 18
#define ENODEV 19
#define ENOTDIR 20
#define EISDIR 21
#define EINVAL 22
#define ENFILE 23
#define EMFILE 24
#define ENOTTY 25
#define EFBIG 27
#define ENOSPC 28
#define ESPIPE 29
#define EROFS 30
#define EMLINK 31
#define EPIPE 32
extern const int __invar_EAGAIN, __invar_EWOULDBLOCK, __invar_EDEADLK, __invar_ENAMETOOLONG, __invar_ENOLCK,
    __invar_ENOSYS, __invar_ENOTEMPTY, __invar_ELOOP, __invar_EOVERFLOW, __invar_ENOTSUP, __invar_ETIMEDOUT,
    __invar_EINPROGRESS, __invar_ECANCELED, __invar_ECONNREFUSED, __invar_ECONNRESET, __invar_ENOTCONN,
    __invar_EADDRINUSE, __invar_EMSGSIZE, __invar_ENOBUFS, __invar_EPROTO;
#define EAGAIN __invar_EAGAIN
#define EWOULDBLOCK __invar_EWOULDBLOCK
#define EDEADLK __invar_EDEADLK
#define ENAMETOOLONG __invar_ENAMETOOLONG
#define ENOLCK __invar_ENOLCK
#define ENOSYS __invar_ENOSYS
#define ENOTEMPTY __invar_ENOTEMPTY
#define ELOOP __invar_ELOOP
#define EOVERFLOW __invar_EOVERFLOW
#define ENOTSUP __invar_ENOTSUP
#define ETIMEDOUT __invar_ETIMEDOUT
#define EINPROGRESS __invar_EINPROGRESS
#define ECANCELED __invar_ECANCELED
#define ECONNREFUSED __invar_ECONNREFUSED
#define ECONNRESET __invar_ECONNRESET
#define ENOTCONN __invar_ENOTCONN
#define EADDRINUSE __invar_EADDRINUSE
#define EMSGSIZE __invar_EMSGSIZE
#define ENOBUFS __invar_ENOBUFS
#define EPROTO __invar_EPROTO
#pragma invar undecided EADDRNOTAVAIL EADV EAFNOSUPPORT EALREADY EBADE EBADFD EBADMSG EBADR EBADRQC EBADSLT EBFONT
#pragma invar undecided ECHRNG ECOMM ECONNABORTED EDEADLOCK EDESTADDRREQ EDOTDOT EDQUOT EHOSTDOWN EHOSTUNREACH
#pragma invar undecided EHWPOISON EIDRM EISCONN EISNAM EKEYEXPIRED EKEYREJECTED EKEYREVOKED EL2HLT EL2NSYNC EL3HLT
#pragma invar undecided EL3RST ELIBACC ELIBBAD ELIBEXEC ELIBMAX ELIBSCN ELNRNG EMEDIUMTYPE EMULTIHOP ENAVAIL ENETDOWN
#pragma invar undecided ENETRESET ENETUNREACH ENOANO ENOCSI ENODATA ENOKEY ENOLINK ENOMEDIUM ENOMSG ENONET ENOPKG
#pragma invar undecided ENOPROTOOPT ENOSR ENOSTR ENOTBLK ENOTNAM ENOTRECOVERABLE ENOTSOCK ENOTUNIQ EOPNOTSUPP
#pragma invar undecided EOWNERDEAD EPFNOSUPPORT EPROTONOSUPPORT EPROTOTYPE EREMCHG EREMOTE EREMOTEIO ERESTART ERFKILL
#pragma invar undecided ESHUTDOWN ESOCKTNOSUPPORT ESRMNT ESTALE ESTRPIPE ETIME ETOOMANYREFS ETXTBSY EUCLEAN EUNATCH
#pragma invar undecided EUSERS EXFULL EFTYPE
#endif
#endif
