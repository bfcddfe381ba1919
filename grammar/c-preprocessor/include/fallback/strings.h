#ifndef __INVAR_STRINGS_H
#define __INVAR_STRINGS_H
#include <invar/library.h>
int strcasecmp(const char *, const char *), strncasecmp(const char *, const char *, size_t), ffs(int),
    bcmp(const void *, const void *, size_t);
void bzero(void *, size_t), bcopy(const void *, void *, size_t);
#endif
