// Calls the function that its argument numbers, once for each line of its input, and prints how each call ends.
// The generated functions and `call` follow this text.

#include <setjmp.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { STEPS = 5000, MAX_ARGUMENTS = 16 };

void call(int function, const uint64_t *arguments);

static jmp_buf trial_end;
static unsigned trial, steps, block_count;
static void *blocks[MAX_ARGUMENTS];

static _Noreturn void give_up(const char *ending) {
    puts(ending);
    longjmp(trial_end, 1);
}

static _Noreturn void fail(const char *kind) {
    printf("failed %s\n", kind);
    fflush(stdout);
    _exit(0);
}

#define UNUSED __attribute__((unused))

// These replace the sanitizers' reports, which are slow and cannot be told apart by a status.
void __ubsan_handle_add_overflow(void *place UNUSED, void *left UNUSED, void *right UNUSED) {
    give_up("overflowed");
}
void __ubsan_handle_sub_overflow(void *place UNUSED, void *left UNUSED, void *right UNUSED) {
    give_up("overflowed");
}
void __ubsan_handle_mul_overflow(void *place UNUSED, void *left UNUSED, void *right UNUSED) {
    give_up("overflowed");
}
void __ubsan_handle_negate_overflow(void *place UNUSED, void *operand UNUSED) {
    give_up("overflowed");
}
void __ubsan_handle_pointer_overflow(void *place UNUSED, void *base UNUSED, void *result UNUSED) {
    give_up("overflowed");
}
void __ubsan_handle_divrem_overflow(void *place UNUSED, void *left UNUSED, void *right) {
    right ? give_up("overflowed") : fail("division");
}
void __ubsan_handle_shift_out_of_bounds(void *place UNUSED, void *left UNUSED, void *right UNUSED) {
    fail("shift");
}
void __ubsan_handle_out_of_bounds(void *place UNUSED, void *index UNUSED) {
    fail("index");
}
void __asan_on_error(void) { fail("index"); }
void __assert_fail(const char *test UNUSED, const char *file UNUSED, unsigned line UNUSED, const char *function UNUSED) {
    fail("assertion");
}

// Wide margins keep a stray access from landing in another block.
const char *__asan_default_options(void) { return "detect_leaks=0:redzone=2048:malloc_context_size=0:symbolize=0"; }

static void step(void) {
    if (++steps > STEPS) give_up("stopped");
}

static void *elements(size_t count, size_t size) {
    static const int fillings[] = {0, 1, 0x7F, 0xFF};
    return blocks[block_count++] = memset(malloc(count * size), fillings[trial % 4], count * size);
}

int main(int argc UNUSED, char **argv) {
    for (char line[512]; fgets(line, sizeof line, stdin); trial++) {
        uint64_t arguments[MAX_ARGUMENTS];
        char *rest = line;
        for (int i = 0; i < MAX_ARGUMENTS; i++) arguments[i] = strtoull(rest, &rest, 10);
        steps = 0;
        if (!setjmp(trial_end)) {
            call(atoi(argv[1]), arguments);
            puts("finished");
        }
        while (block_count) free(blocks[--block_count]);
    }
}

// No check is about overlap.
#define memcpy memmove
