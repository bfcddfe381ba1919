#ifndef __INVAR_CTYPE_H
#define __INVAR_CTYPE_H
#include <invar/library.h>
int isalnum(int), isalpha(int), isblank(int), iscntrl(int), isdigit(int), isgraph(int), islower(int), isprint(int),
    ispunct(int), isspace(int), isupper(int), isxdigit(int), tolower(int), toupper(int);
#ifdef __INVAR_POSIX
int isascii(int), toascii(int);
#endif
#endif
