/* Corners of macro replacement, for comparison with the compiler. The results need not be C. */
#define STRING(...) #__VA_ARGS__
#define SHOW(...) STRING(__VA_ARGS__)
#define JOIN(a, b) a##b
#define JOIN_VALUES(a, b) JOIN(a, b)
#define SAME(x) x
#define NOTHING

/* A name within its own expansion stays, for good. */
#define self self + 1
#define ping pong ping
#define pong ping pong
#define again(x) x again
#define call(f) f(call)
self; SAME(SAME(self)); ping; again(1)(2)(3); call(SAME)(SAME); SAME(SAME)(4);
#define left(x) x * right
#define right(x) left(x)
left(2)(9);
#define half_open SAME(half_open
half_open);

/* Deferred expansion. */
#define LATER(f) f NOTHING
#define twice(x) x x
LATER(twice)(1); SAME(LATER(twice)(1)); twice
(
    2
); twice; twice + (3);

/* Pasting. */
#define JOIN3(a, b, c) a ## b ## c
#define hashes # ## #
JOIN(1, e3); JOIN(, x); JOIN(x, ); JOIN(, ) 0; JOIN3(<, <, =); JOIN3(, , z); JOIN3(a b, , c d); JOIN(L, "w"); JOIN(se, lf);
JOIN(., 5); JOIN(1e, +); JOIN(self, 1); JOIN_VALUES(line, __LINE__); SHOW(hashes); SHOW(JOIN(%:, %:)); JOIN(SA, ME)(7);

/* Spelling and spacing under `#`. */
STRING(  a   +/**/b  ); STRING("q\"\\" '\'' \n); STRING(); STRING(a,b , c); STRING(<: :> <% %>); STRING(a
b); SHOW(a NOTHING b); SHOW(-NOTHING-); SHOW((SAME( 1 ))); SHOW(x SAME()y); SHOW(SAME(a)SAME(b) SAME(c));
#define BRACKET(x) [x] [ x ]
SHOW(BRACKET()); SHOW(BRACKET( 1 2 ));

/* Variadic macros. */
#define LOG(format, ...) log(format, ##__VA_ARGS__)
#define ONLY(...) only(0, ##__VA_ARGS__)
#define NAMED(first, rest...) named(rest, first)
#define OPTION(a, ...) (a __VA_OPT__(, a) __VA_ARGS__)
#define GLUE(a, ...) a##__VA_OPT__(a b)##a #__VA_OPT__(a  a)
LOG(1); LOG(1, ); LOG(1, self, (2, 3)); LOG(1, LOG(2)); ONLY(); ONLY(1); NAMED(1); NAMED(1, 2, 3);
OPTION(1); OPTION(1, NOTHING); OPTION(1, 2); GLUE(x); GLUE(x, 1); GLUE(, 1);

/* Directives among arguments. */
twice(
#ifdef NOTHING
    yes
#else
    no
#endif
);

/* Continued lines, digraphs, odd numbers. */
#def\
ine LO\
NG 1\
2 /\
* comment *\
/ + "a\
b" // more \
   comment
LONG; a -\
> b; 0x1e+2; 1.e-3f; a+++++b; a...b; a..b; x<:1:>; $dollar; u8"s" u'c' U"s"; caf\U000000e9;
%:define DIGRAPH(a, b) a %:%: b %:a
DIGRAPH(x, y);
#
# /* nothing */

/* Conditions. */
#define HAS_SELF defined(self)
#if HAS_SELF && !defined missing && (0 && 1 / 0) == 0 && -1 > 0u && (1 ? -1 : 0u) > 0
taken;
#elif 1 / 0
#endif
#if 0
it's skipped "
#if 1
#else
#endif
/*
#endif
*/
#elifdef missing
#elifndef missing
second;
#else
#endif
#define HEADER <stdbool.h>
#if __has_include(HEADER) && !__has_include("missing.h") && __has_attribute(__packed__) && __has_builtin(__builtin_clzll)
#include HEADER
bool;
#endif

/* State. */
#pragma push_macro("self")
#undef self
self;
_Pragma("pop_macro(\"self\")")
self; __COUNTER__; twice(__COUNTER__); STRING(__COUNTER__); __COUNTER__; __INCLUDE_LEVEL__;
#line 500
__LINE__;
