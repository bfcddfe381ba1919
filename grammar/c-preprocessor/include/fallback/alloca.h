#ifndef __INVAR_ALLOCA_H
#define __INVAR_ALLOCA_H
#include <invar/library.h>
void *alloca(size_t);
#endif
