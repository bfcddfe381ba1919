#ifndef __INVAR_INTTYPES_H
#define __INVAR_INTTYPES_H
#include <invar/library.h>
#include <stdint.h>
#if __SIZEOF_INT__ == 2
#define __INVAR_SCN16
#else
#define __INVAR_SCN16 "h"
#endif
#ifdef __INVAR_INT32_IS_LONG
#define __INVAR_PRI32 "l"
#else
#define __INVAR_PRI32
#endif
#if __SIZEOF_LONG__ == 8 && !defined __APPLE__ && !defined __OpenBSD__ && !defined __wasm__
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
#define SCNo8 "hh" "o"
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
#define SCNo16 __INVAR_SCN16 "o"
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
#define SCNo32 __INVAR_PRI32 "o"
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
#define SCNo64 __INVAR_PRI64 "o"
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
#define SCNoMAX __INVAR_PRI64 "o"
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
#define SCNoPTR __INVAR_PRIPTR "o"
#define SCNxPTR __INVAR_PRIPTR "x"
#pragma invar undecided PRIdLEAST8 PRIiLEAST8 PRIoLEAST8 PRIuLEAST8 PRIxLEAST8 PRIXLEAST8 SCNdLEAST8 SCNiLEAST8
#pragma invar undecided SCNoLEAST8 SCNuLEAST8 SCNxLEAST8 PRIdLEAST16 PRIiLEAST16 PRIoLEAST16 PRIuLEAST16 PRIxLEAST16
#pragma invar undecided PRIXLEAST16 SCNdLEAST16 SCNiLEAST16 SCNoLEAST16 SCNuLEAST16 SCNxLEAST16 PRIdLEAST32 PRIiLEAST32
#pragma invar undecided PRIoLEAST32 PRIuLEAST32 PRIxLEAST32 PRIXLEAST32 SCNdLEAST32 SCNiLEAST32 SCNoLEAST32 SCNuLEAST32
#pragma invar undecided SCNxLEAST32 PRIdLEAST64 PRIiLEAST64 PRIoLEAST64 PRIuLEAST64 PRIxLEAST64 PRIXLEAST64 SCNdLEAST64
#pragma invar undecided SCNiLEAST64 SCNoLEAST64 SCNuLEAST64 SCNxLEAST64 PRIdFAST8 PRIiFAST8 PRIoFAST8 PRIuFAST8
#pragma invar undecided PRIxFAST8 PRIXFAST8 SCNdFAST8 SCNiFAST8 SCNoFAST8 SCNuFAST8 SCNxFAST8 PRIdFAST16 PRIiFAST16
#pragma invar undecided PRIoFAST16 PRIuFAST16 PRIxFAST16 PRIXFAST16 SCNdFAST16 SCNiFAST16 SCNoFAST16 SCNuFAST16
#pragma invar undecided SCNxFAST16 PRIdFAST32 PRIiFAST32 PRIoFAST32 PRIuFAST32 PRIxFAST32 PRIXFAST32 SCNdFAST32
#pragma invar undecided SCNiFAST32 SCNoFAST32 SCNuFAST32 SCNxFAST32 PRIdFAST64 PRIiFAST64 PRIoFAST64 PRIuFAST64
#pragma invar undecided PRIxFAST64 PRIXFAST64 SCNdFAST64 SCNiFAST64 SCNoFAST64 SCNuFAST64 SCNxFAST64
typedef struct __INVAR_OPAQUE { intmax_t quot, rem; } imaxdiv_t;
intmax_t imaxabs(intmax_t), strtoimax(const char *, char **, int);
uintmax_t strtoumax(const char *, char **, int);
imaxdiv_t imaxdiv(intmax_t, intmax_t);
#endif
