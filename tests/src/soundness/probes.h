/* What instrumented programs call. It includes nothing, so that it changes nothing for the code after it. */
typedef __int128 invar_wide;

/* Holds the claim against the values that follow, each an invar_wide. */
void invar_probe(int claim, ...);
void invar_tick(void);
void invar_exit(int status);
long long invar_input(void);
int invar_choose(int count);
void *invar_track(const void *object, unsigned long bytes);
void *invar_allocate(unsigned long count, unsigned long size, int is_zeroed);
int invar_object_count(void);
/* The bytes of the object that starts here, or -1 if there is none or it is among the first `older`. */
long invar_new_bytes(const void *start, int older);
int invar_is_read_only(const void *pointer);
void invar_free(const void *block);
void *invar_access(int site, const void *pointer, invar_wide index, long size, int may_judge_lifetime);
void *invar_dereference(int site, const void *pointer);
void *invar_move(const void *pointer, invar_wide step, long size);
long invar_index(int site, invar_wide index, long length);
int invar_branch(int site, int truth);
/* A site's first claim is visited when it is passed, and the next ones when it fails, one for each kind. */
void invar_visit(int site, int fails);
void invar_compute(int site, int overflows, int fails);
void invar_shift(int site, int overflows, int fails);

#define INVAR_COMPILED
/* What a variable holds until it is written. */
#define INVAR_UNSET 0x5b3d7a19
#define INVAR_SEE(claim, ...) invar_probe(claim, (invar_wide)(long long)(__VA_ARGS__))
#define INVAR_SIGNED(x) ((__typeof__(x))-1 < 0)
#ifdef INVAR_WRAPS
#define INVAR_CAN_OVERFLOW(x) 0
#else
#define INVAR_CAN_OVERFLOW(x) INVAR_SIGNED(x)
#endif
#define INVAR_OPERANDS(a, b) \
    __auto_type a_ = +(a); __auto_type b_ = +(b); __typeof__(a_ + b_) x_ = a_, y_ = b_
#define INVAR_ARITHMETIC(site, name, op, a, b) \
    ({ INVAR_OPERANDS(a, b); \
       invar_compute(site, INVAR_CAN_OVERFLOW(x_) && __builtin_##name##_overflow_p(x_, y_, x_), 0); x_ op y_; })
#define INVAR_DIVIDE(site, op, a, b) \
    ({ INVAR_OPERANDS(a, b); \
       invar_compute(site, INVAR_SIGNED(x_) && y_ == -1 && __builtin_sub_overflow_p(0, x_, x_), !y_); x_ op y_; })
#define INVAR_SHIFT(site, is_left, op, a, b) \
    ({ __auto_type a_ = +(a); __auto_type b_ = +(b); int bad_ = b_ < 0 || b_ >= 8 * (int)sizeof a_; \
       invar_shift(site, is_left && !bad_ && INVAR_CAN_OVERFLOW(a_) && \
                   (__typeof__(a_))((unsigned __int128)a_ << b_) >> b_ != a_, bad_); a_ op b_; })

#define INVAR_ADD(site, a, b) INVAR_ARITHMETIC(site, add, +, a, b)
#define INVAR_SUB(site, a, b) INVAR_ARITHMETIC(site, sub, -, a, b)
#define INVAR_MUL(site, a, b) INVAR_ARITHMETIC(site, mul, *, a, b)
#define INVAR_DIV(site, a, b) INVAR_DIVIDE(site, /, a, b)
#define INVAR_REM(site, a, b) INVAR_DIVIDE(site, %, a, b)
#define INVAR_SHL(site, a, b) INVAR_SHIFT(site, 1, <<, a, b)
#define INVAR_SHR(site, a, b) INVAR_SHIFT(site, 0, >>, a, b)

/* `place op= b`. The place is read after `b`, as C requires when `b` holds a call. */
#define INVAR_UPDATE(site, OP, place, b) \
    ({ __auto_type c_ = +(b); __auto_type p_ = &(place); *p_ = OP(site, *p_, c_); })
#define INVAR_UPDATE_BITS(site, OP, place, b) ({ __auto_type c_ = +(b); place = OP(site, place, c_); })
/* Stands for `place` in `place++` and the like. */
#define INVAR_STEP(site, OP, place) (*({ __auto_type p_ = &(place); OP(site, *p_, 1); p_; }))
/* The generator spells each byte as bits, and those may have either sign. */
#define INVAR_CONVERT(site, type, a) \
    ({ __auto_type a_ = +(a); invar_wide w_ = a_; \
       invar_probe((site) + (sizeof(type) == 1 ? w_ < -128 || w_ > 255 : (invar_wide)(type)a_ != w_)); a_; })
#define INVAR_CALL(site, call) ({ __auto_type r_ = call; invar_probe(site); r_; })
#define INVAR_ACCESS(site, may_judge_lifetime, p, i) \
    (*({ __auto_type p_ = (p); (__typeof__(p_))invar_access(site, p_, i, sizeof *p_, may_judge_lifetime); }))
#define INVAR_MOVE(p, step) ({ __auto_type p_ = (p); (__typeof__(p_))invar_move(p_, step, sizeof *p_); })
#define INVAR_TRACK(object) (invar_track(&(object), sizeof(object)), &(object))
