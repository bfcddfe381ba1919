#ifndef __INVAR_SYS_SOCKET_H
#define __INVAR_SYS_SOCKET_H
#include <invar/library.h>
#include <sys/types.h>
typedef __UINT32_TYPE__ socklen_t;
struct sockaddr;
extern const int __invar_AF_UNIX, __invar_AF_INET, __invar_AF_INET6, __invar_SOCK_STREAM, __invar_SOCK_DGRAM,
    __invar_SOL_SOCKET, __invar_SO_REUSEADDR, __invar_MSG_PEEK, __invar_MSG_WAITALL, __invar_SHUT_RD, __invar_SHUT_WR,
    __invar_SHUT_RDWR;
#define AF_UNIX __invar_AF_UNIX
#define AF_INET __invar_AF_INET
#define AF_INET6 __invar_AF_INET6
#define SOCK_STREAM __invar_SOCK_STREAM
#define SOCK_DGRAM __invar_SOCK_DGRAM
#define SOL_SOCKET __invar_SOL_SOCKET
#define SO_REUSEADDR __invar_SO_REUSEADDR
#define MSG_PEEK __invar_MSG_PEEK
#define MSG_WAITALL __invar_MSG_WAITALL
#define SHUT_RD __invar_SHUT_RD
#define SHUT_WR __invar_SHUT_WR
#define SHUT_RDWR __invar_SHUT_RDWR
int socket(int, int, int), bind(int, const struct sockaddr *, socklen_t), listen(int, int), shutdown(int, int),
    connect(int, const struct sockaddr *, socklen_t), accept(int, struct sockaddr *, socklen_t *),
    setsockopt(int, int, int, const void *, socklen_t);
ssize_t recv(int, void *, size_t, int), send(int, const void *, size_t, int),
    recvfrom(int, void *, size_t, int, struct sockaddr *, socklen_t *),
    sendto(int, const void *, size_t, int, const struct sockaddr *, socklen_t);
#pragma invar undecided AF_LOCAL AF_NETLINK AF_PACKET AF_UNSPEC CMSG_ALIGN CMSG_DATA CMSG_FIRSTHDR CMSG_LEN CMSG_NXTHDR
#pragma invar undecided CMSG_SPACE MSG_DONTWAIT MSG_MORE MSG_NOSIGNAL MSG_OOB MSG_TRUNC SOCK_CLOEXEC SOCK_NONBLOCK
#pragma invar undecided SOCK_RAW SOCK_SEQPACKET SOMAXCONN SO_BROADCAST SO_ERROR SO_KEEPALIVE SO_LINGER SO_RCVBUF
#pragma invar undecided SO_RCVTIMEO SO_REUSEPORT SO_SNDBUF SO_SNDTIMEO SO_NOSIGPIPE
#endif
