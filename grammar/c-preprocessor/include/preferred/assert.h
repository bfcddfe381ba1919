#include <invar/library.h>
#undef assert
#ifdef NDEBUG
#define assert(...) ((void)0)
#else
#define assert(...) __invar_assert(__VA_ARGS__)
#endif
#if __STDC_VERSION__ >= 201112L && __STDC_VERSION__ < 202311L
#define static_assert _Static_assert
#endif
