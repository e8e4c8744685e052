/* FIRST:STEP:LAST in exact decimal arithmetic, so that 0.1:0.1:1.9 ends at 1.9. */
#ifndef KKT_CLI_SWEEP_RANGE_H
#define KKT_CLI_SWEEP_RANGE_H

#include <gmp.h>

#include "base/arena.h"
#include "base/error.h"

/* So that a double, and hence any reader of JSON, holds each index. */
#define MOST_RUNS 1000000000000000L

/* Value k is (first + k step) 10^exponent. The integers live in an arena, and are only read. */
typedef struct {
    mpz_t first, step;
    long exponent, count;
    bool lacks_step;   /* it was written FIRST:LAST, in whole numbers, and steps by 1 */
    const char *doubt; /* that it was meant as FIRST:LAST:STEP, in words; or NULL */
} Range;

bool range_read(Arena *arena, const char *text, Range *range, Error *error);

/* A number as JSON allows it. All of one range have the same number of decimals. */
const char *range_value(Arena *arena, const Range *range, long k);

/* A decimal such as +.5 in the form that JSON allows; NULL for any other text. */
const char *plain_decimal(Arena *arena, const char *text);

#endif
