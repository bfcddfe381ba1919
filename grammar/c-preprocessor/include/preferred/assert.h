/* The system's header supplies all but `assert` itself. */
#if __has_include_next(<assert.h>)
#include_next <assert.h>
#elif __STDC_VERSION__ >= 201112L && __STDC_VERSION__ < 202311L
#define static_assert _Static_assert
#endif
#undef assert
#ifdef NDEBUG
#define assert(...) ((void)0)
#else
#define assert(...) __invar_assert(__VA_ARGS__)
#endif
