#include "certify/operation.h"

#include "certify/periodic.h"
#include "certify/piecewise.h"
#include "certify/special_bounds.h"

static int (*const functions[OP_COUNT])(mpfi_ptr, mpfi_srcptr) = {
    [OP_EXP] = mpfi_exp,     [OP_LOG] = mpfi_log,    [OP_LOG10] = mpfi_log10,
    [OP_SQRT] = mpfi_sqrt,   [OP_ABS] = mpfi_abs,    [OP_ASIN] = mpfi_asin,
    [OP_ACOS] = mpfi_acos,   [OP_ATAN] = mpfi_atan,  [OP_SINH] = mpfi_sinh,
    [OP_COSH] = mpfi_cosh,   [OP_TANH] = mpfi_tanh,  [OP_ASINH] = mpfi_asinh,
    [OP_ACOSH] = mpfi_acosh, [OP_ATANH] = mpfi_atanh};

bool has_interval_rule(Op op) {
    switch (op) {
    case OP_LITERAL:
    case OP_PI:
    case OP_PARAMETER:
    case OP_COLUMN:
    case OP_VARIABLE:
    case OP_SUM:
    case OP_MUL:
    case OP_DIV:
    case OP_POW:
    case OP_HYPOT:
    case OP_ATAN2:
    case OP_SIN:
    case OP_COS:
    case OP_TAN: return true;
    default: return functions[op] != NULL || op_is_piecewise(op) || is_special(op);
    }
}

/* atan2(y, x), which jumps where y = 0 and x ≤ 0. */
static Interval angle(const Space *s, Interval y, Interval x) {
    if (iv_is_positive(x))
        return iv_apply(s, mpfi_atan, iv_div(s, y, x));
    if (!iv_is_positive(y) && !iv_is_negative(y))
        return iv_undefined(s);
    return iv_sub(s, iv_div(s, iv_pi(s), iv_whole(s, iv_is_positive(y) ? 2 : -2)),
                  iv_apply(s, mpfi_atan, iv_div(s, x, y)));
}

Interval enclose_operation(const Space *s, Op op, Interval a, Interval b) {
    if (op_is_piecewise(op))
        return enclose_piecewise(s, op, a, b);
    switch (op) {
    case OP_MUL: return iv_mul(s, a, b);
    case OP_DIV: return iv_div(s, a, b);
    case OP_POW: return iv_power(s, a, b);
    case OP_HYPOT: return iv_apply(s, mpfi_sqrt, iv_add(s, iv_square(s, a), iv_square(s, b)));
    case OP_ATAN2: return angle(s, a, b);
    case OP_SIN: return iv_sin(s, a);
    case OP_COS: return iv_cos(s, a);
    case OP_TAN: return iv_tan(s, a);
    default: return functions[op] ? iv_apply(s, functions[op], a) : special_value(s, op, a);
    }
}

static Interval one_less_square(const Space *s, Interval a) {
    return iv_sub(s, iv_whole(s, 1), iv_square(s, a));
}

static Interval one_plus_square(const Space *s, Interval a) {
    return iv_add(s, iv_whole(s, 1), iv_square(s, a));
}

/* φ′(a), given v = φ(a). */
static Interval slope(const Space *s, Op op, Interval a, Interval v) {
    switch (op) {
    case OP_EXP: return v;
    case OP_LOG: return iv_inverse(s, a);
    case OP_LOG10: return iv_inverse(s, iv_mul(s, a, iv_apply(s, mpfi_log, iv_whole(s, 10))));
    case OP_SQRT: return iv_inverse(s, iv_times(s, 2, v));
    case OP_ABS:
        return iv_is_positive(v) ? iv_whole(s, iv_is_positive(a) ? 1 : -1) : iv_undefined(s);
    case OP_SIN: return iv_cos(s, a);
    case OP_COS: return iv_neg(s, iv_sin(s, a));
    case OP_TAN: return one_plus_square(s, v);
    case OP_ASIN: return iv_inverse(s, iv_apply(s, mpfi_sqrt, one_less_square(s, a)));
    case OP_ACOS: return iv_div(s, iv_whole(s, -1), iv_apply(s, mpfi_sqrt, one_less_square(s, a)));
    case OP_ATAN: return iv_inverse(s, one_plus_square(s, a));
    case OP_SINH: return iv_apply(s, mpfi_cosh, a);
    case OP_COSH: return iv_apply(s, mpfi_sinh, a);
    case OP_TANH: return one_less_square(s, v);
    case OP_ASINH: return iv_inverse(s, iv_apply(s, mpfi_cosh, v));
    case OP_ACOSH: return iv_inverse(s, iv_apply(s, mpfi_sinh, v));
    case OP_ATANH: return iv_inverse(s, one_less_square(s, a));
    default: return special_slope(s, op, a, v);
    }
}

/* φ″(a), given v = φ(a) and d = φ′(a). */
static Interval curvature(const Space *s, Op op, Interval a, Interval v, Interval d) {
    switch (op) {
    case OP_EXP:
    case OP_SINH:
    case OP_COSH: return v;
    case OP_LOG:
    case OP_LOG10: return iv_neg(s, iv_div(s, d, a));
    case OP_SQRT: return iv_div(s, d, iv_times(s, -2, a));
    case OP_ABS: return NULL;
    case OP_SIN:
    case OP_COS: return iv_neg(s, v);
    case OP_TAN: return iv_times(s, 2, iv_mul(s, v, d));
    case OP_ASIN:
    case OP_ACOS: return iv_mul(s, a, iv_mul(s, d, iv_square(s, d)));
    case OP_ATAN: return iv_times(s, -2, iv_mul(s, a, iv_square(s, d)));
    case OP_TANH: return iv_times(s, -2, iv_mul(s, v, d));
    case OP_ASINH:
    case OP_ACOSH: return iv_neg(s, iv_mul(s, a, iv_mul(s, d, iv_square(s, d))));
    case OP_ATANH: return iv_times(s, 2, iv_mul(s, a, iv_square(s, d)));
    default: return special_curvature(s, op, a, v, d);
    }
}

/* c·a^b, where a factor of exactly 0 stands for a term that is not there. */
static Interval monomial(const Space *s, Interval c, Interval a, Interval b) {
    return iv_is_zero(c) ? c : iv_mul(s, c, iv_power(s, a, b));
}

static Partials power_partials(const Space *s, Interval a, Interval b, Interval v, bool b_varies) {
    const bool is_whole = mpfr_equal_p(&b->left, &b->right) && mpfr_integer_p(&b->left);
    if (!iv_is_positive(a) && (b_varies || !is_whole))
        return (Partials){.a = iv_undefined(s)};
    Interval one = iv_whole(s, 1), less = iv_sub(s, b, one);
    Partials by = {.a = monomial(s, b, a, less),
                   .aa = monomial(s, iv_mul(s, b, less), a, iv_sub(s, less, one))};
    if (b_varies) {
        Interval log_a = iv_apply(s, mpfi_log, a);
        by.b = iv_mul(s, v, log_a);
        by.bb = iv_mul(s, by.b, log_a);
        by.ab = iv_add(s, iv_div(s, v, a), iv_mul(s, by.a, log_a));
    }
    return by;
}

static Partials quotient_partials(const Space *s, Interval b, Interval v) {
    Interval by_a = iv_inverse(s, b), by_b = iv_neg(s, iv_div(s, v, b));
    return (Partials){.a = by_a,
                      .b = by_b,
                      .ab = iv_neg(s, iv_square(s, by_a)),
                      .bb = iv_times(s, -2, iv_div(s, by_b, b))};
}

static Partials angle_partials(const Space *s, Interval a, Interval b) {
    Interval squares = iv_add(s, iv_square(s, a), iv_square(s, b));
    Interval by_a = iv_div(s, b, squares), by_b = iv_neg(s, iv_div(s, a, squares));
    Interval aa = iv_times(s, 2, iv_mul(s, by_a, by_b));
    return (Partials){by_a, by_b, aa, iv_sub(s, iv_square(s, by_b), iv_square(s, by_a)),
                      iv_neg(s, aa)};
}

static Partials hypotenuse_partials(const Space *s, Interval a, Interval b, Interval v) {
    Interval by_a = iv_div(s, a, v), by_b = iv_div(s, b, v);
    return (Partials){by_a, by_b, iv_div(s, iv_square(s, by_b), v),
                      iv_neg(s, iv_div(s, iv_mul(s, by_a, by_b), v)),
                      iv_div(s, iv_square(s, by_a), v)};
}

Partials enclose_partials(const Space *s, Op op, Interval a, Interval b, Interval v,
                          bool b_varies) {
    if (op == OP_MUL)
        return (Partials){.a = b, .b = a, .ab = iv_whole(s, 1)};
    if (op == OP_DIV)
        return quotient_partials(s, b, v);
    if (op == OP_POW)
        return power_partials(s, a, b, v, b_varies);
    if (op == OP_HYPOT)
        return hypotenuse_partials(s, a, b, v);
    if (op == OP_ATAN2)
        return angle_partials(s, a, b);
    if (op_is_piecewise(op))
        return piecewise_partials(s, op, a, b, v);
    Interval d = slope(s, op, a, v);
    return (Partials){.a = d, .aa = curvature(s, op, a, v, d)};
}
