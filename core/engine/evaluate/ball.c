#include "engine/evaluate/ball.h"

#include <string.h>

#include "engine/evaluate/calculus.h"

typedef enum { PART_VALUE, PART_SLOPE_BY_A, PART_SLOPE_BY_B } Part;

/* So that whole numbers next to it are exact too. */
static bool is_small_integer(real a) {
    return eq(round_down(a), a) && lt(mul(epsilon(), absolute(a)), ONE);
}

/* Digits, and after a point nothing but zeros. */
static bool spells_integer(const char *text) {
    text += strspn(text, "+-0123456789");
    return *text == '\0' || (*text == '.' && text[1 + strspn(text + 1, "0")] == '\0');
}

static bool spells_zero(const char *text) {
    return strcspn(text, "123456789") >= strcspn(text, "eE");
}

Ball ball_from_text(const char *text, double nearest) {
    const real value = from_text(text, nearest);
    if (is_zero(value) && !spells_zero(text)) /* it has underflowed */
        return (Ball){value, two_to(REAL_LIMBS ? (int)mpfr_get_emin() : -1022)};
    return spells_integer(text) && is_small_integer(value) ? exactly(value) : rounded_once(value);
}

/* Knuth's two-sum gives the rounding error itself. */
void ball_add(Ball *sum, const Ball *term) {
    const real total = add(sum->value, term->value);
    const real taken = sub(total, sum->value);
    const real error = add(sub(sum->value, sub(total, taken)), sub(term->value, taken));
    sum->radius = add(add(sum->radius, term->radius), is_finite(total) ? absolute(error) : ZERO);
    sum->value = total;
}

/* a·b, where 0·∞ is 0. */
static real size_product(real a, real b) {
    return is_zero(a) || is_zero(b) ? ZERO : absolute(mul(a, b));
}

Ball ball_product(const Ball *a, const Ball *b) {
    if (ball_is_zero(a) || ball_is_zero(b))
        return exactly(ZERO);
    const real value = mul(a->value, b->value);
    if (is_zero(a->radius) && is_zero(b->radius) && is_small_integer(a->value) &&
        is_small_integer(b->value) && is_small_integer(value))
        return exactly(value);
    const real inherited = add(size_product(a->radius, add(absolute(b->value), b->radius)),
                               size_product(a->value, b->radius));
    return (Ball){value, add(rounded_once(value).radius, inherited)};
}

static real part_at(Op op, Part part, real a, real b) {
    const real value = operation_value((int)op, 0, &a, &b);
    return part == PART_VALUE
               ? value
               : operation_slope((int)op, 0, &a, &b, &value, part == PART_SLOPE_BY_A);
}

static bool may_be_zero(const Ball *a) {
    return is_positive(a->radius) && le(absolute(a->value), a->radius);
}

static bool may_be_pole_of_gamma(const Ball *a) {
    const real pole = smaller(round_down(add(a->value, ratio(1, 2))), ZERO);
    return may_be_zero(&(Ball){sub(a->value, pole), a->radius});
}

/* Whether the ends of the ranges may say nothing of what lies between: a pole, or a whole wave. */
static bool is_wild_between(Op op, Part part, const Ball *a, const Ball *b) {
    switch (op) {
    case OP_DIV: return may_be_zero(b);
    case OP_POW: return may_be_zero(a) && lt(b->value, whole(part != PART_VALUE));
    case OP_SQRT:
    case OP_CBRT: return may_be_zero(a) && part != PART_VALUE;
    case OP_LGAMMA:
    case OP_GAMMA: return may_be_pole_of_gamma(a);
    case OP_ATAN2: return may_be_zero(a) && may_be_zero(b);
    case OP_SIN:
    case OP_COS: return gt(a->radius, ratio(1, 2));
    case OP_TAN: return gt(times(2, a->radius), absolute(real_cos(a->value)));
    case OP_EQUAL: return may_be_zero(&(Ball){sub(a->value, b->value), add(a->radius, b->radius)});
    default: return false;
    }
}

/* Such a function is finite at the edge of its domain, and steepest there. So if one end of the
 * range is outside, a few times the change at the other bounds the change on the way to the edge.
 */
static bool has_finite_edge(Op op) {
    return op == OP_SQRT || op == OP_POW || op == OP_ASIN || op == OP_ACOS || op == OP_ACOSH ||
           op == OP_LAMBERTW;
}

/* The ends are moved out by their own rounding, and a range about 0 is tried there too, where
 * several slopes peak. Returns how many points there are. */
static int points_to_try(const Ball *a, real points[static 3]) {
    points[0] = a->value;
    if (is_zero(a->radius) || !is_finite(a->value))
        return 1;
    const real reach = add(a->radius, mul(epsilon(), absolute(a->value)));
    points[0] = sub(a->value, reach);
    points[1] = add(a->value, reach);
    points[2] = ZERO;
    return may_be_zero(a) ? 3 : 2;
}

static real largest_change(Op op, Part part, const Ball *a, const Ball *b, real centre) {
    real of_a[3];
    real of_b[3];
    const int a_count = points_to_try(a, of_a);
    const int b_count = points_to_try(b, of_b);
    real change = ZERO;
    int undefined = 0;
    for (int k = 0; k < a_count * b_count; k++) {
        const real tried = part_at(op, part, of_a[k % a_count], of_b[k / a_count]);
        undefined += is_nan(tried);
        change = larger(change, absolute(sub(tried, centre)));
    }
    if (undefined == 0)
        return change;
    return undefined < a_count * b_count && has_finite_edge(op) ? times(4, change) : infinite();
}

/* The error of a part at exact operands. A slope takes several operations, as a special function
 * does; and near a zero of the slope of lgamma, terms of the size of a logarithm cancel. */
static real own_error(Op op, Part part, real a, real centre) {
    if (op_is_piecewise((int)op) || op == OP_ABS || !is_finite(centre))
        return ZERO;
    const bool is_slope = part != PART_VALUE;
    real size = absolute(centre);
    if (is_slope && (op == OP_LGAMMA || op == OP_GAMMA))
        size = add(size, mul(real_log(add(whole(2), absolute(a))),
                             op == OP_GAMMA ? absolute(real_gamma(a)) : ONE));
    const int roundings = op >= OP_LGAMMA ? 8 : is_slope ? 4 : 1;
    return times(roundings, mul(epsilon(), size));
}

static Ball enclose_part(Op op, Part part, const Ball *a, const Ball *b) {
    const real centre = part_at(op, part, a->value, b->value);
    Ball result = {centre, own_error(op, part, a->value, centre)};
    if (is_wild_between(op, part, a, b))
        result.radius = infinite();
    else if (!is_zero(a->radius) || !is_zero(b->radius))
        result.radius = add(result.radius, largest_change(op, part, a, b, centre));
    return result;
}

Ball ball_operation(Op op, const Ball *a, const Ball *b) {
    if (op == OP_MUL || op == OP_WHEN)
        return op == OP_WHEN && is_zero(a->radius) && !is_zero(a->value) ? *b : ball_product(a, b);
    return enclose_part(op, PART_VALUE, a, b);
}

Ball ball_slope(Op op, const Ball *a, const Ball *b, bool by_a) {
    if (op == OP_WHEN && by_a)
        return exactly(ZERO);
    if (op == OP_MUL || op == OP_WHEN)
        return by_a ? *b : *a;
    return enclose_part(op, by_a ? PART_SLOPE_BY_A : PART_SLOPE_BY_B, a, b);
}
