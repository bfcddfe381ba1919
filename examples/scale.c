#include <stddef.h>

static const int curve[16] = {0, 1, 2, 4, 6, 9, 13, 18, 25, 35, 48, 66, 92, 129, 181, 255};

static int clamp(int x) {
    return x < 0 ? 0 : x > 15 ? 15 : x;
}

/* Doubles each sample's level, then looks up its brightness. */
void scale(int *out, size_t n) {
    for (size_t i = 0; i < n; i++) {
        int level = clamp(out[i]) * 2;
        if (level > 40)
            return;
        out[i] = curve[level];
    }
}
