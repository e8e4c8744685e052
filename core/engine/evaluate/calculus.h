/* The value and the first and second derivatives of each operation. */
#ifndef KKT_EVALUATE_CALCULUS_H
#define KKT_EVALUATE_CALCULUS_H

#include "engine/evaluate/special_calculus.h"
#include "tape/tape.h"

static inline real piecewise_value(int code, real a, real b) {
    if (code == OP_WHEN && is_zero(a))
        return ZERO;
    if (is_nan(a) || is_nan(b))
        return not_a_number();
    switch (code) {
    case OP_MIN: return smaller(a, b);
    case OP_MAX: return larger(a, b);
    case OP_LESS: return whole(lt(a, b));
    case OP_AT_MOST: return whole(le(a, b));
    case OP_EQUAL: return whole(eq(a, b));
    default: return b;
    }
}

/* At a tie, min and max take the mean of their two slopes, as abs does at 0. */
static inline real piecewise_slope(int code, const real *a, const real *b, const real *v,
                                   bool by_a) {
    if (code == OP_WHEN)
        return by_a ? ZERO : *a;
    if (code != OP_MIN && code != OP_MAX)
        return ZERO;
    return eq(*a, *b) ? ratio(1, 2) : whole(eq(*v, *(by_a ? a : b)));
}

/* Of atan2(a, b). */
static inline real angle_slope(const real *a, const real *b, bool by_a) {
    return quo(by_a ? *b : neg(*a), add(square(*a), square(*b)));
}

static inline real binary_value(int code, real a, real b) {
    switch (code) {
    case OP_MUL: return mul(a, b);
    case OP_DIV: return quo(a, b);
    case OP_POW: return power(a, b);
    case OP_HYPOT: return hypotenuse(a, b);
    case OP_ATAN2: return angle(a, b);
    default: return piecewise_value(code, a, b);
    }
}

static inline real unary_value(int code, real a) {
    switch (code) {
    case OP_EXP: return real_exp(a);
    case OP_LOG: return real_log(a);
    case OP_LOG10: return real_log10(a);
    case OP_SQRT: return root(a);
    case OP_ABS: return absolute(a);
    case OP_SIN: return real_sin(a);
    case OP_COS: return real_cos(a);
    case OP_TAN: return real_tan(a);
    case OP_ASIN: return real_asin(a);
    case OP_ACOS: return real_acos(a);
    case OP_ATAN: return real_atan(a);
    case OP_SINH: return real_sinh(a);
    case OP_COSH: return real_cosh(a);
    case OP_TANH: return real_tanh(a);
    case OP_ASINH: return real_asinh(a);
    case OP_ACOSH: return real_acosh(a);
    case OP_ATANH: return real_atanh(a);
    case OP_FLOOR: return round_down(a);
    case OP_CEIL: return round_up(a);
    default: return special_function_value(code, a);
    }
}

/* φ′(a), given v = φ(a). */
static inline real unary_slope(int code, real a, real v) {
    switch (code) {
    case OP_EXP: return v;
    case OP_LOG: return reciprocal(a);
    case OP_LOG10: return reciprocal(mul(a, real_log(whole(10))));
    case OP_SQRT: return reciprocal(add(v, v));
    case OP_ABS: return sign(a);
    case OP_SIN: return real_cos(a);
    case OP_COS: return neg(real_sin(a));
    case OP_TAN: return add(ONE, square(v));
    case OP_ASIN: return reciprocal(root(mul(sub(ONE, a), add(ONE, a))));
    case OP_ACOS: return neg(reciprocal(root(mul(sub(ONE, a), add(ONE, a)))));
    case OP_ATAN: return reciprocal(add(ONE, square(a)));
    case OP_SINH: return real_cosh(a);
    case OP_COSH: return real_sinh(a);
    case OP_TANH: return square(reciprocal(real_cosh(a))); /* 1 − v² would cancel */
    case OP_ASINH: return reciprocal(real_cosh(v));
    case OP_ACOSH: return reciprocal(real_sinh(v));
    case OP_ATANH: return reciprocal(mul(sub(ONE, a), add(ONE, a)));
    default: return special_function_slope(code, a, v);
    }
}

/* φ″(a), given v = φ(a) and d = φ′(a). */
static inline real unary_curvature(int code, real a, real v, real d) {
    switch (code) {
    case OP_EXP:
    case OP_SINH:
    case OP_COSH: return v;
    case OP_LOG:
    case OP_LOG10: return neg(quo(d, a));
    case OP_SQRT: return neg(quo(d, add(a, a)));
    case OP_ABS: return ZERO;
    case OP_SIN:
    case OP_COS: return neg(v);
    case OP_TAN: return times(2, mul(v, d));
    case OP_ASIN:
    case OP_ACOS: return mul(a, mul(d, square(d)));
    case OP_ATAN: return times(-2, mul(a, square(d)));
    case OP_TANH: return times(-2, mul(v, d));
    case OP_ASINH:
    case OP_ACOSH: return neg(mul(a, mul(d, square(d))));
    case OP_ATANH: return times(2, mul(a, square(d)));
    default: return special_function_curvature(code, a, v, d);
    }
}

/* c·a^(b−1), given v = a^b. Dividing saves a power wherever it loses nothing. */
static inline real lower_power(real c, real a, real b, real v) {
    if (is_zero(c))
        return ZERO;
    return mul(c, is_zero(a) || is_zero(v) ? power(a, sub(b, ONE)) : quo(v, a));
}

/* ∂²/∂a² of a^b, given d = ∂/∂a. */
static inline real power_curvature(real a, real b, real d) {
    if (is_zero(b))
        return ZERO;
    const real less = sub(b, ONE);
    return lower_power(mul(b, less), a, less, quo(d, b));
}

/* v·log a, which is 0 in the limit where v, a power of a, is. */
static inline real times_log(real v, real a) {
    return is_zero(v) ? ZERO : mul(v, real_log(a));
}

/* The next three are for any instruction but a sum. With one operand, b is not used. Numbers go by
 * address, as they may be large. */
static inline real operation_value(int code, int exponent, const real *a, const real *b) {
    switch (code) {
    case CODE_SQUARE: return square(*a);
    case CODE_WHOLE_POWER: return power_whole(*a, exponent);
    case OP_MUL: return mul(*a, *b);
    case OP_DIV: return quo(*a, *b);
    default: return code < OP_EXP ? binary_value(code, *a, *b) : unary_value(code, *a);
    }
}

/* ∂v/∂a or ∂v/∂b. */
static inline real operation_slope(int code, int exponent, const real *a, const real *b,
                                   const real *v, bool by_a) {
    switch (code) {
    case CODE_SQUARE: return add(*a, *a);
    case CODE_WHOLE_POWER: return times(exponent, power_whole(*a, exponent - 1));
    case OP_MUL: return by_a ? *b : *a;
    case OP_DIV: return by_a ? reciprocal(*b) : neg(quo(*v, *b));
    case OP_POW: return by_a ? lower_power(*b, *a, *b, *v) : times_log(*v, *a);
    case OP_HYPOT: return is_zero(*v) ? ZERO : quo(by_a ? *a : *b, *v); /* as abs at 0 */
    case OP_ATAN2: return angle_slope(a, b, by_a);
    default:
        return op_is_piecewise(code) ? piecewise_slope(code, a, b, v, by_a)
                                     : unary_slope(code, *a, *v);
    }
}

/* Second partial derivatives with respect to an instruction's first and second edge. */
typedef struct {
    real aa, ab, bb;
} Curvatures;

typedef struct {
    const real *a, *b, *v;
    const real *first, *last; /* the slopes along the first edge and the last */
} Operands;

static inline Curvatures quotient_or_power_curvatures(const Instruction *it, bool a_varies,
                                                      const Operands *at) {
    const bool both = it->edge_count == 2;
    Curvatures second = {ZERO, ZERO, ZERO};
    if (it->code == OP_POW && a_varies)
        second.aa = power_curvature(*at->a, *at->b, *at->first);
    if (both || !a_varies)
        second.bb =
            it->code == OP_DIV ? quo(times(-2, *at->last), *at->b) : times_log(*at->last, *at->a);
    if (both)
        second.ab = it->code == OP_DIV ? neg(square(*at->first))
                                       : add(lower_power(ONE, *at->a, *at->b, *at->v),
                                             times_log(*at->first, *at->a));
    if (!a_varies)
        second.aa = second.bb;
    return second;
}

static inline Curvatures angle_curvatures(bool a_varies, const Operands *at) {
    const real by_a = angle_slope(at->a, at->b, true), by_b = angle_slope(at->a, at->b, false);
    const real aa = times(2, mul(by_a, by_b));
    return (Curvatures){a_varies ? aa : neg(aa), sub(square(by_b), square(by_a)), neg(aa)};
}

/* They are undefined at the origin, where there is a kink. */
static inline Curvatures hypotenuse_curvatures(bool a_varies, const Operands *at) {
    const real by_a = quo(*at->a, *at->v), by_b = quo(*at->b, *at->v);
    const real aa = quo(square(by_b), *at->v), bb = quo(square(by_a), *at->v);
    return (Curvatures){a_varies ? aa : bb, neg(quo(mul(by_a, by_b), *at->v)), bb};
}

static inline Curvatures operation_curvatures(const Instruction *it, bool a_varies,
                                              const Operands *at) {
    Curvatures second = {ZERO, ZERO, ZERO};
    switch (it->code) {
    case OP_MUL: second.ab = ONE; break;
    case OP_DIV:
    case OP_POW: return quotient_or_power_curvatures(it, a_varies, at);
    case OP_HYPOT: return hypotenuse_curvatures(a_varies, at);
    case OP_ATAN2: return angle_curvatures(a_varies, at);
    case CODE_SQUARE: second.aa = whole(2); break;
    case CODE_WHOLE_POWER:
        second.aa =
            times((long)it->exponent * (it->exponent - 1), power_whole(*at->a, it->exponent - 2));
        break;
    default:
        if (!op_is_piecewise(it->code))
            second.aa = unary_curvature(it->code, *at->a, *at->v, *at->first);
    }
    return second;
}

#endif
