#ifndef __INVAR_STDNORETURN_H
#define __INVAR_STDNORETURN_H
#define noreturn _Noreturn
#endif
