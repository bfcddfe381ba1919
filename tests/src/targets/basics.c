/* What a target decides, apart from the layouts of structs. */
typedef __SIZE_TYPE__ size_type;
typedef __WCHAR_TYPE__ wide_char;
typedef int machine_word __attribute__((mode(word)));
enum small { SMALL = 3 };
enum negative { NEGATIVE = -2 };
struct after_char { char first; long long wide; };
struct with_double { char first; double real; };
struct with_long_double { char first; long double real; };
struct empty_field { char first; int : 0; char second; };
struct __attribute__((aligned)) most_aligned { char only; };
struct fields { unsigned low : 3, middle : 7, high : 5; };
struct plain_field { int value : 3; };
union word { unsigned long long whole; unsigned short halves[4]; unsigned char bytes[8]; };
union bits { struct fields fields; unsigned char bytes[2]; };
union text { wide_char wide[2]; unsigned char bytes[2]; };
#define SIGNED(type) ((type)-1 < 1)
#define RANK(value) _Generic((value) + 0, int: 1, unsigned: 2, long: 3, unsigned long: 4, long long: 5, default: 6)
#define TYPE(type) (sizeof(type) * 100 + SIGNED(type) * 10 + RANK((type)0))

void integers(void) {
    SAME(TYPE(char));
    SAME(TYPE(short));
    SAME(TYPE(int));
    SAME(TYPE(long));
    SAME(TYPE(size_type));
    SAME(TYPE(wide_char));
    SAME(TYPE(__PTRDIFF_TYPE__));
    SAME(TYPE(__INTPTR_TYPE__));
    SAME(TYPE(__INT32_TYPE__));
    SAME(TYPE(__INT64_TYPE__));
    SAME(TYPE(__INTMAX_TYPE__));
    SAME(TYPE(__WINT_TYPE__));
    SAME(TYPE(enum small));
    SAME(TYPE(enum negative));
    SAME(RANK(sizeof(int)));
    SAME(sizeof(L"ab"));
    SAME(sizeof(U"ab"));
    SAME('\xff');
    SAME(sizeof(machine_word));
}

void others(void) {
    SAME(sizeof(void *));
    SAME(sizeof(void (*)(void)));
    SAME(sizeof(double));
    SAME(sizeof(long double));
    SAME(_Alignof(long double));
    SAME(_Alignof(long long));
    SAME(__alignof__(double));
    SAME(sizeof(struct after_char));
    SAME(sizeof(struct with_double));
    SAME(sizeof(struct with_long_double));
    SAME(sizeof(struct empty_field));
    SAME(sizeof(struct most_aligned));
}

void byte_order(void) {
    static const union word constant = {0x0102030405060708};
    static const union bits packed = {{5, 100, 17}};
    static const union text text = {L"a"};
    static const unsigned char bytes[8] __attribute__((aligned(8))) = {1, 2, 3, 4, 5, 6, 7, 8};
    union word local;
    union bits built;
    struct plain_field plain;
    SAME(constant.bytes[0]);
    SAME(constant.halves[1]);
    SAME(packed.bytes[0]);
    SAME(packed.fields.middle);
    SAME(text.bytes[0]);
    __builtin_memcpy(&local, bytes, 8);
    SAME(local.halves[0]);
    built.bytes[0] = 0x9b;
    built.bytes[1] = 0x36;
    SAME(built.fields.low);
    SAME(built.fields.middle);
    plain.value = -1;
    SAME(plain.value);
}
