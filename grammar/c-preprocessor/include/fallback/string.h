#ifndef __INVAR_STRING_H
#define __INVAR_STRING_H
#include <invar/library.h>
void *memcpy(void *, const void *, size_t), *memmove(void *, const void *, size_t), *memset(void *, int, size_t),
    *memchr(const void *, int, size_t), *memccpy(void *, const void *, int, size_t);
int memcmp(const void *, const void *, size_t), strcmp(const char *, const char *),
    strncmp(const char *, const char *, size_t), strcoll(const char *, const char *);
char *strcpy(char *, const char *), *strncpy(char *, const char *, size_t), *strcat(char *, const char *),
    *strncat(char *, const char *, size_t), *strdup(const char *), *strndup(const char *, size_t);
char *strchr(const char *, int), *strrchr(const char *, int), *strstr(const char *, const char *),
    *strpbrk(const char *, const char *), *strtok(char *, const char *), *strerror(int);
size_t strlen(const char *), strspn(const char *, const char *), strcspn(const char *, const char *),
    strxfrm(char *, const char *, size_t);
#ifdef __INVAR_POSIX
size_t strnlen(const char *, size_t), strlcpy(char *, const char *, size_t), strlcat(char *, const char *, size_t);
char *stpcpy(char *, const char *), *stpncpy(char *, const char *, size_t), *strtok_r(char *, const char *, char **),
    *strsep(char **, const char *), *strsignal(int);
int strcasecmp(const char *, const char *), strncasecmp(const char *, const char *, size_t), ffs(int);
void bzero(void *, size_t), explicit_bzero(void *, size_t), bcopy(const void *, void *, size_t);
#ifndef _GNU_SOURCE
int strerror_r(int, char *, size_t);
#endif
#endif
#ifdef _GNU_SOURCE
void *mempcpy(void *, const void *, size_t), *memrchr(const void *, int, size_t),
    *memmem(const void *, size_t, const void *, size_t);
char *strchrnul(const char *, int), *strcasestr(const char *, const char *);
#endif
#pragma invar undecided strdupa strndupa
#endif
