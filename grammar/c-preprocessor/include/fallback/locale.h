#ifndef __INVAR_LOCALE_H
#define __INVAR_LOCALE_H
#include <invar/library.h>
extern const int __invar_LC_ALL, __invar_LC_COLLATE, __invar_LC_CTYPE, __invar_LC_MONETARY, __invar_LC_NUMERIC,
    __invar_LC_TIME;
#define LC_ALL __invar_LC_ALL
#define LC_COLLATE __invar_LC_COLLATE
#define LC_CTYPE __invar_LC_CTYPE
#define LC_MONETARY __invar_LC_MONETARY
#define LC_NUMERIC __invar_LC_NUMERIC
#define LC_TIME __invar_LC_TIME
struct __INVAR_OPAQUE lconv {
    char *decimal_point, *thousands_sep, *grouping, *mon_decimal_point, *mon_thousands_sep, *mon_grouping;
    char *positive_sign, *negative_sign, *currency_symbol, *int_curr_symbol;
    char frac_digits, int_frac_digits, p_cs_precedes, n_cs_precedes, p_sep_by_space, n_sep_by_space;
    char p_sign_posn, n_sign_posn;
};
char *setlocale(int, const char *);
struct lconv *localeconv(void);
#pragma invar undecided LC_ADDRESS LC_ADDRESS_MASK LC_ALL_MASK LC_COLLATE_MASK LC_CTYPE_MASK LC_GLOBAL_LOCALE
#pragma invar undecided LC_IDENTIFICATION LC_IDENTIFICATION_MASK LC_MEASUREMENT LC_MEASUREMENT_MASK LC_MESSAGES
#pragma invar undecided LC_MESSAGES_MASK LC_MONETARY_MASK LC_NAME LC_NAME_MASK LC_NUMERIC_MASK LC_PAPER LC_PAPER_MASK
#pragma invar undecided LC_TELEPHONE LC_TELEPHONE_MASK LC_TIME_MASK
#endif
