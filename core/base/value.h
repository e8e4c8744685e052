/* A computed number of any precision, as results carry it out of the numerical code. */
#ifndef KKT_BASE_VALUE_H
#define KKT_BASE_VALUE_H

#include <stdio.h> /* before mpfr.h, which then declares its printing functions */

#include <mpfr.h>

#include "base/arena.h"

enum { DOUBLE_BITS = 53, LEAST_BITS = 8, MOST_BITS = 640 * 64, MOST_DIGITS = 10000 };

typedef struct {
    double nearest;
    mpfr_srcptr exact; /* NULL when `nearest` is the number itself */
} Value;

/* A copy in the arena, at the precision that `number` has. */
Value value_from_mpfr(Arena *arena, mpfr_srcptr number);

bool value_is_finite(Value value);
bool value_is_zero(Value value);

/* |a − b|, to the precision of a double at least. */
Value value_distance(Arena *arena, Value a, Value b);

/* Decimal text as JSON allows it, or "inf", "-inf" or "nan"; never "-0". With `digits` 0 it is the
 * shortest text that reads back to the same number; else it is rounded to that many significant
 * digits. Trailing zeros are left out. */
char *value_text(Arena *arena, Value value, int digits);

/* The quick way to the shortest text, for 0 and doubles below 1e17. Returns its length; for any
 * other number it writes nothing, and returns 0. */
enum { DOUBLE_TEXT_ROOM = 32 };
size_t double_text(double x, char room[DOUBLE_TEXT_ROOM]);

/* As value_text, but rounded at the place of the last of `digits` digits of max(|value|, |size|),
 * so that what is rounding noise beside `size` prints as 0. */
char *value_text_beside(Arena *arena, Value value, int digits, Value size);

/* Such as "1.20e-03", with every one of `digits` digits, so that a column of them lines up. */
char *value_text_scientific(Arena *arena, Value value, int digits);

#endif
