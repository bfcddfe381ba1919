/* Without a hosted library, Clang defines the types itself, and its fast ones may differ from the library's. */
#if defined __clang__ && !__STDC_HOSTED__
#include <invar/integers.h>
#else
#include_next <stdint.h>
#endif
