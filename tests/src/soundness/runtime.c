/* Runs each program of a batch in child processes, and holds every visited claim against the values at hand.
   Usage: BATCH CLAIMS RUNS STEPS SECONDS MAY_TRAP.
   It prints a line for each visited claim, then how the runs ended. */
#include <malloc.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "probes.h"

enum { MAX_VALUES = 12, MAX_OBJECTS = 1024, MAX_STACK = 4 << 20 };
/* A run is STOPPED when its steps or its stack are spent, or when it leaves what the promise covers. */
enum ending { FINISHED, TRAPPED = 101, STOPPED, REFUTED };

/* A test is a letter and its numbers; see `Test` in claim.rs. */
struct test { char kind; int count; invar_wide *numbers; };
struct claim { int line, value_count, test_count; struct test *tests; };
struct result { unsigned long long visits, refutations; int run; invar_wide values[MAX_VALUES]; };
struct object { const char *start; unsigned long bytes; int is_freed; };
struct program { void (*entry)(void); unsigned long long seed; int source; };

extern const struct program invar_programs[];

static struct claim *claims;
static struct result *results; /* Shared with the children. */
static int run, may_trap, suspect = -1, object_count;
static long long steps;
static const char *stack_top;
static unsigned long long random_state;
static struct object objects[MAX_OBJECTS];

static void end_run(enum ending ending) { _exit(suspect >= 0 ? REFUTED : ending); }

static int passes(const struct test *test, const invar_wide *values) {
    const invar_wide *n = test->numbers, value = values[0];
    invar_wide sum = 0, term;
    switch (test->kind) {
    case 'L':
        for (int i = 2; i < test->count; i++)
            if (__builtin_mul_overflow(n[i], values[i - 2], &term) || __builtin_add_overflow(sum, term, &sum))
                return 1;
        return n[0] <= sum && sum <= n[1];
    case 'S':
        return (value % n[0] - n[1]) % n[0] == 0;
    case 'B':
        return !((unsigned long long)value & n[0]) && !(~(unsigned long long)value & n[1]);
    case 'X':
        return value != n[0];
    default:
        for (int i = 0; i < test->count; i++)
            if (value == n[i])
                return 1;
        return 0;
    }
}

void invar_probe(int id, ...) {
    const struct claim *claim = &claims[id];
    /* A false claim ends the run only once its line is over: see trap. */
    if (suspect >= 0) {
        if (claim->line != claims[suspect].line)
            end_run(REFUTED);
        return;
    }
    invar_wide values[MAX_VALUES];
    va_list list;
    values[0] = 0;
    va_start(list, id);
    for (int i = 0; i < claim->value_count; i++)
        values[i] = va_arg(list, invar_wide);
    va_end(list);
    results[id].visits++;
    for (int i = 0; i < claim->test_count && suspect < 0; i++)
        if (!passes(&claim->tests[i], values)) {
            /* A program that never traps goes on, so that one run shows all that is false. */
            if (may_trap)
                suspect = id;
            if (!results[id].refutations++) {
                results[id].run = run;
                memcpy(results[id].values, values, claim->value_count * sizeof *values);
            }
        }
    invar_tick();
}

/* An operation fails: its claim is visited, and the run ends. */
static void trap(int id, int is_overflow) {
    /* Facts assume that no signed operation has overflowed. Within one expression, which came first is open. */
    if (is_overflow && suspect >= 0 && claims[suspect].line == claims[id].line) {
        results[suspect].refutations--;
        suspect = -1;
    }
    invar_probe(id);
    end_run(TRAPPED);
}

void invar_tick(void) {
    if (--steps == 0 || stack_top - (const char *)__builtin_frame_address(0) > MAX_STACK)
        end_run(STOPPED);
}

void invar_exit(int status) {
    (void)status;
    end_run(STOPPED);
}

void invar_visit(int site, int fails) {
    if (fails)
        trap(site + 1, 0);
    invar_probe(site);
}

void invar_compute(int site, int overflows, int fails) {
    if (overflows || fails)
        trap(site + (overflows ? 1 : 2), overflows);
    invar_probe(site);
}

/* A shift that overflows fails its check, but it wraps and the run goes on. */
void invar_shift(int site, int overflows, int fails) {
    if (overflows)
        invar_probe(site + 1);
    else
        invar_compute(site, 0, fails);
}

int invar_branch(int site, int truth) {
    invar_probe(site + !truth);
    return truth;
}

static unsigned long long next_random(void) {
    unsigned long long z = random_state += 0x9e3779b97f4a7c15;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    return z ^ z >> 31;
}

int invar_choose(int count) { return next_random() % count; }

/* Half of the runs get small numbers only, so that they get far. The others also meet every type's limits. */
long long invar_input(void) {
    static const int widths[] = {7, 8, 15, 16, 31, 31, 31, 32, 63};
    int kind = invar_choose(run % 2 ? 10 : 6);
    if (kind < 6)
        return kind < 2 ? invar_choose(3) : kind < 5 ? invar_choose(10) : invar_choose(41) - 20;
    if (kind == 6)
        return (long long)next_random() >> invar_choose(64);
    unsigned long long near = (1ull << widths[invar_choose(9)]) + invar_choose(5) - 2;
    return invar_choose(3) ? near : -near;
}

static struct object *object_at(const char *pointer) {
    for (struct object *object = objects + object_count; object-- > objects;)
        if ((unsigned long)(pointer - object->start) < object->bytes)
            return object;
    return NULL;
}

void *invar_track(const void *start, unsigned long bytes) {
    if (object_count == MAX_OBJECTS)
        end_run(STOPPED);
    objects[object_count++] = (struct object){start, bytes, 0};
    return (void *)start;
}

void *invar_allocate(unsigned long count, unsigned long size, int is_zeroed) {
    if (invar_choose(24) == 0)
        return NULL;
    char *block = malloc(count * size);
    return invar_track(memset(block, is_zeroed ? 0 : invar_choose(256), count * size), count * size);
}

int invar_object_count(void) { return object_count; }

long invar_new_bytes(const void *start, int older) {
    const struct object *object = object_at(start);
    return object && object->start == start && object - objects >= older ? (long)object->bytes : -1;
}

/* The linker puts string literals between the code and the data. */
int invar_is_read_only(const void *pointer) {
    extern char etext[], __data_start[];
    return etext <= (const char *)pointer && (const char *)pointer < __data_start;
}

/* The block is kept, so that its address stands for it alone. */
void invar_free(const void *block) {
    struct object *object = object_at(block);
    if (object && object->is_freed++)
        end_run(STOPPED);
}

static int is_inside(const struct object *object, const char *pointer, invar_wide index, long size) {
    if (index < -4096 || index > 4096)
        return 0;
    long offset = pointer - object->start + (long)index * size;
    return offset >= 0 && offset + size <= (long)object->bytes;
}

void *invar_access(int site, const void *pointer, invar_wide index, long size, int may_judge_lifetime) {
    const struct object *object = object_at(pointer);
    if (!pointer)
        trap(site + 1, 0);
    if (!object || (object->is_freed && !may_judge_lifetime))
        end_run(STOPPED);
    if (object->is_freed)
        trap(site + 2, 0);
    if (!is_inside(object, pointer, index, size))
        trap(site + 3, 0);
    invar_probe(site);
    return (char *)pointer + (long)index * size;
}

void *invar_dereference(int site, const void *pointer) {
    const struct object *object = object_at(pointer);
    if (object && object->is_freed)
        end_run(STOPPED);
    invar_visit(site, !pointer);
    return (void *)pointer;
}

void *invar_move(const void *pointer, invar_wide step, long size) {
    const struct object *object = object_at(pointer);
    if (!object || object->is_freed || !is_inside(object, pointer, step, size))
        end_run(STOPPED);
    return (char *)pointer + (long)step * size;
}

long invar_index(int site, invar_wide index, long length) {
    invar_visit(site, index < 0 || index >= length);
    return index;
}

static invar_wide read_number(FILE *file) {
    char digits[48] = "";
    unsigned __int128 magnitude = 0;
    if (fscanf(file, "%47s", digits) != 1)
        exit(2);
    for (const char *digit = digits + (*digits == '-'); *digit; digit++)
        magnitude = magnitude * 10 + (*digit - '0');
    return *digits == '-' ? -magnitude : magnitude;
}

static int read_claims(const char *path) {
    FILE *file = fopen(path, "r");
    if (!file)
        exit(2);
    int count = read_number(file);
    claims = calloc(count + 1, sizeof *claims);
    for (struct claim *claim = claims; claim < claims + count; claim++) {
        claim->line = read_number(file);
        claim->value_count = read_number(file);
        claim->test_count = read_number(file);
        claim->tests = calloc(claim->test_count, sizeof *claim->tests);
        for (struct test *test = claim->tests; test < claim->tests + claim->test_count; test++) {
            if (fscanf(file, " %c %d", &test->kind, &test->count) != 2)
                exit(2);
            test->numbers = calloc(test->count, sizeof *test->numbers);
            for (int i = 0; i < test->count; i++)
                test->numbers[i] = read_number(file);
        }
    }
    fclose(file);
    return count;
}

static const char *run_once(const struct program *program, int seconds) {
    int status;
    pid_t child = fork();
    if (child == 0) {
        setitimer(ITIMER_VIRTUAL, &(struct itimerval){.it_value.tv_sec = seconds}, NULL);
        if (!freopen("/dev/null", "w", stdout))
            _exit(2);
        random_state = program->seed * 1000003 + run;
        stack_top = __builtin_frame_address(0);
        program->entry();
        end_run(FINISHED);
    }
    if (child < 0 || waitpid(child, &status, 0) < 0)
        exit(2);
    if (WIFSIGNALED(status))
        return WTERMSIG(status) == SIGVTALRM ? "stopped" : "crashed";
    switch (WEXITSTATUS(status)) {
    case FINISHED: return "finished";
    case TRAPPED: return "trapped";
    case STOPPED: return "stopped";
    case REFUTED: return "refuted";
    default: return "crashed";
    }
}

int main(int argc, char **argv) {
    if (argc != 6)
        return 2;
    int count = read_claims(argv[1]), runs = atoi(argv[2]);
    results = mmap(NULL, (count + 1) * sizeof *results, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (results == MAP_FAILED)
        return 2;
    steps = atoll(argv[3]);
    may_trap = atoi(argv[5]);
    /* Fresh memory is not zero, so that a claim that it is gets caught. */
    mallopt(M_PERTURB, 0x5a);
    for (int program = 0; invar_programs[program].entry; program++)
        for (run = 0; run < runs; run++)
            dprintf(STDOUT_FILENO, "run %d %s\n", invar_programs[program].source,
                    run_once(&invar_programs[program], atoi(argv[4])));
    for (int id = 0; id < count; id++) {
        if (!results[id].visits)
            continue;
        printf("claim %d %llu %llu %d", id, results[id].visits, results[id].refutations, results[id].run);
        for (int i = 0; results[id].refutations && i < claims[id].value_count; i++)
            printf(" %lld %llu", (long long)(results[id].values[i] >> 64), (unsigned long long)results[id].values[i]);
        putchar('\n');
    }
    return 0;
}
