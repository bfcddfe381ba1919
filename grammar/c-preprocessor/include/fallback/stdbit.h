#ifndef __INVAR_STDBIT_H
#define __INVAR_STDBIT_H
#include <invar/library.h>
#define __STDC_ENDIAN_LITTLE__ __ORDER_LITTLE_ENDIAN__
#define __STDC_ENDIAN_BIG__ __ORDER_BIG_ENDIAN__
#define __STDC_ENDIAN_NATIVE__ __BYTE_ORDER__
#include <stdint.h>
unsigned __invar_count_bits(unsigned long long);
unsigned long long __invar_round_bits(unsigned long long);
#define stdc_leading_zeros(value) __invar_count_bits(value)
#define stdc_leading_ones(value) __invar_count_bits(value)
#define stdc_trailing_zeros(value) __invar_count_bits(value)
#define stdc_trailing_ones(value) __invar_count_bits(value)
#define stdc_first_leading_zero(value) __invar_count_bits(value)
#define stdc_first_leading_one(value) __invar_count_bits(value)
#define stdc_first_trailing_zero(value) __invar_count_bits(value)
#define stdc_first_trailing_one(value) __invar_count_bits(value)
#define stdc_count_zeros(value) __invar_count_bits(value)
#define stdc_count_ones(value) __invar_count_bits(value)
#define stdc_bit_width(value) __invar_count_bits(value)
#define stdc_has_single_bit(value) ((_Bool)__invar_count_bits(value))
#define stdc_bit_floor(value) ((__typeof__(value))__invar_round_bits(value))
#define stdc_bit_ceil(value) ((__typeof__(value))__invar_round_bits(value))
#endif
