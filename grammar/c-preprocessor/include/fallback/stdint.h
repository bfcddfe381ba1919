#include <invar/integers.h>
