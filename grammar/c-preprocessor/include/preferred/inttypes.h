#ifndef __INVAR_INTTYPES_H
#define __INVAR_INTTYPES_H
#include <invar/library.h>
#include <stdint.h>
#if __SIZEOF_INT__ == 2
#define __INVAR_SCN16
#define __INVAR_PRI32 "l"
#else
#define __INVAR_SCN16 "h"
#define __INVAR_PRI32
#endif
#if __SIZEOF_LONG__ == 8
#define __INVAR_PRI64 "l"
#else
#define __INVAR_PRI64 "ll"
#endif
#if __SIZEOF_POINTER__ == 8
#define __INVAR_PRIPTR __INVAR_PRI64
#else
#define __INVAR_PRIPTR
#endif
#define PRId8 "d"
#define PRIi8 "i"
#define PRIo8 "o"
#define PRIu8 "u"
#define PRIx8 "x"
#define PRIX8 "X"
#define SCNd8 "hh" "d"
#define SCNi8 "hh" "i"
#define SCNu8 "hh" "u"
#define SCNx8 "hh" "x"
#define PRId16 "d"
#define PRIi16 "i"
#define PRIo16 "o"
#define PRIu16 "u"
#define PRIx16 "x"
#define PRIX16 "X"
#define SCNd16 __INVAR_SCN16 "d"
#define SCNi16 __INVAR_SCN16 "i"
#define SCNu16 __INVAR_SCN16 "u"
#define SCNx16 __INVAR_SCN16 "x"
#define PRId32 __INVAR_PRI32 "d"
#define PRIi32 __INVAR_PRI32 "i"
#define PRIo32 __INVAR_PRI32 "o"
#define PRIu32 __INVAR_PRI32 "u"
#define PRIx32 __INVAR_PRI32 "x"
#define PRIX32 __INVAR_PRI32 "X"
#define SCNd32 __INVAR_PRI32 "d"
#define SCNi32 __INVAR_PRI32 "i"
#define SCNu32 __INVAR_PRI32 "u"
#define SCNx32 __INVAR_PRI32 "x"
#define PRId64 __INVAR_PRI64 "d"
#define PRIi64 __INVAR_PRI64 "i"
#define PRIo64 __INVAR_PRI64 "o"
#define PRIu64 __INVAR_PRI64 "u"
#define PRIx64 __INVAR_PRI64 "x"
#define PRIX64 __INVAR_PRI64 "X"
#define SCNd64 __INVAR_PRI64 "d"
#define SCNi64 __INVAR_PRI64 "i"
#define SCNu64 __INVAR_PRI64 "u"
#define SCNx64 __INVAR_PRI64 "x"
#define PRIdMAX __INVAR_PRI64 "d"
#define PRIiMAX __INVAR_PRI64 "i"
#define PRIoMAX __INVAR_PRI64 "o"
#define PRIuMAX __INVAR_PRI64 "u"
#define PRIxMAX __INVAR_PRI64 "x"
#define PRIXMAX __INVAR_PRI64 "X"
#define SCNdMAX __INVAR_PRI64 "d"
#define SCNiMAX __INVAR_PRI64 "i"
#define SCNuMAX __INVAR_PRI64 "u"
#define SCNxMAX __INVAR_PRI64 "x"
#define PRIdPTR __INVAR_PRIPTR "d"
#define PRIiPTR __INVAR_PRIPTR "i"
#define PRIoPTR __INVAR_PRIPTR "o"
#define PRIuPTR __INVAR_PRIPTR "u"
#define PRIxPTR __INVAR_PRIPTR "x"
#define PRIXPTR __INVAR_PRIPTR "X"
#define SCNdPTR __INVAR_PRIPTR "d"
#define SCNiPTR __INVAR_PRIPTR "i"
#define SCNuPTR __INVAR_PRIPTR "u"
#define SCNxPTR __INVAR_PRIPTR "x"
typedef struct __INVAR_OPAQUE { intmax_t quot, rem; } imaxdiv_t;
intmax_t imaxabs(intmax_t), strtoimax(const char *, char **, int);
uintmax_t strtoumax(const char *, char **, int);
imaxdiv_t imaxdiv(intmax_t, intmax_t);
#endif
