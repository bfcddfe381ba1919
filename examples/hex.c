/* Hexadecimal text. invar infers what each function returns and needs, and checks each call against that. */

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

static const char digits[] = "0123456789abcdef";

/* The value of a hexadecimal digit, or -1. */
static int digit_value(char c) {
    if (c >= '0' && c <= '9')
        return c - '0';
    if (c >= 'a' && c <= 'f')
        return c - 'a' + 10;
    return -1;
}

int decode_byte(const char *text) {
    int high = digit_value(text[0]);
    int low = digit_value(text[1]);
    if (high < 0 || low < 0)
        return -1;
    int byte = high * 16 + low;
    return byte;
}

void encode(char *text, const uint8_t *bytes, size_t count) {
    for (size_t i = 0; i < count; i++) {
        unsigned high = bytes[i] >> 4;
        unsigned low = bytes[i] & 15;
        text[2 * i] = digits[high];
        text[2 * i + 1] = digits[low];
    }
}

void print_digest(const uint8_t digest[20]) {
    char text[41];
    encode(text, digest, 20);
    text[40] = '\0';
    puts(text);
}
