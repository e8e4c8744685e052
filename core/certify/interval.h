/* Intervals that live in an arena, so that formulas can be written as expressions. Every rounding
 * is outward. What is undefined anywhere in its operands is NaN, and fails every comparison. */
#ifndef KKT_CERTIFY_INTERVAL_H
#define KKT_CERTIFY_INTERVAL_H

#include <setjmp.h>
#include <stdatomic.h>

#include "base/value.h"

#include <mpfi.h>

typedef mpfi_srcptr Interval;

/* Where new numbers go and how long they are; and when to give up. */
typedef struct {
    Arena *arena;
    int bits;
    double deadline;               /* on clock_seconds; 0 for none */
    const atomic_int *interrupted; /* may be NULL */
    jmp_buf *way_out;              /* needed with either */
} Space;

/* Jumps to the way out if time is up; a proof holds nothing but its arena, and leaves no half-made
 * enclosure behind to be trusted. Making a number does this, and so every `iv_` operation does.
 * Only a long loop that works in place need call it. */
void give_up_if_late(const Space *s);

/* Arrays of zeros. */
mpfr_ptr new_numbers(const Space *s, int count);
mpfi_ptr new_intervals(const Space *s, int count);

void set_to_value(mpfi_ptr to, Value value);

Interval iv_whole(const Space *s, long integer);
Interval iv_decimal(const Space *s, const char *text);
Interval iv_undefined(const Space *s);
Interval iv_pi(const Space *s);

Interval iv_neg(const Space *s, Interval a);
Interval iv_add(const Space *s, Interval a, Interval b);
Interval iv_sub(const Space *s, Interval a, Interval b);
Interval iv_mul(const Space *s, Interval a, Interval b);
Interval iv_div(const Space *s, Interval a, Interval b);
Interval iv_inverse(const Space *s, Interval a);
Interval iv_square(const Space *s, Interval a);
Interval iv_times(const Space *s, long factor, Interval a);
Interval iv_power(const Space *s, Interval a, Interval b);

/* One of MPFI's functions; undefined unless both a and the answer are bounded. */
Interval iv_apply(const Space *s, int (*function)(mpfi_ptr, mpfi_srcptr), Interval a);

/* sum += a·b, for an interval a and for a number a. */
void add_product(const Space *s, mpfi_ptr sum, Interval a, Interval b);
void add_multiple(mpfi_ptr sum, mpfr_srcptr a, Interval b);

/* Each is true only if it holds for every member. */
bool iv_is_bounded(Interval a);
bool iv_is_zero(Interval a);
bool iv_is_positive(Interval a);
bool iv_is_negative(Interval a);
bool iv_is_below(Interval a, Interval b);
bool iv_is_at_most(Interval a, Interval b);

/* About log2 of the largest size in a bounded interval; NO_EXPONENT for zero. */
enum { NO_EXPONENT = -(1 << 30) };
long iv_exponent(Interval a);

#endif
