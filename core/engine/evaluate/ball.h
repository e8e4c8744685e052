/* A computed number, with a bound on its distance from what exact arithmetic would give.
 *
 * The bounds are not of first order. An operation is tried at the ends of its operands' ranges, so
 * they hold also where a slope vanishes or an operand has lost every digit. */
#ifndef KKT_EVALUATE_BALL_H
#define KKT_EVALUATE_BALL_H

#include "engine/number/real.h"
#include "model/graph.h"

typedef struct {
    real value, radius;
} Ball;

static inline Ball exactly(real value) {
    return (Ball){value, ZERO};
}

static inline Ball rounded_once(real value) {
    return (Ball){value, is_finite(value) ? mul(epsilon(), absolute(value)) : ZERO};
}

static inline bool ball_is_zero(const Ball *a) {
    return is_zero(a->value) && is_zero(a->radius);
}

Ball ball_from_text(const char *text, double nearest);

void ball_add(Ball *sum, const Ball *term);

/* An exact 0 times anything is 0, as a branch not taken or a row of zeros needs. */
Ball ball_product(const Ball *a, const Ball *b);

/* For any operation but a leaf or a sum: its value, and its slope by a or by b. With one operand, b
 * is an exact 0. */
Ball ball_operation(Op op, const Ball *a, const Ball *b);
Ball ball_slope(Op op, const Ball *a, const Ball *b, bool by_a);

#endif
