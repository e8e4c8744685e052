#include "certify/piecewise.h"

static bool are_apart(Interval a, Interval b) {
    return iv_is_below(a, b) || iv_is_below(b, a);
}

static Interval comparison(const Space *s, Op op, Interval a, Interval b) {
    if (are_apart(a, b))
        return iv_whole(s, op != OP_EQUAL && iv_is_below(a, b));
    const bool same = iv_is_at_most(a, b) && iv_is_at_most(b, a);
    return same ? iv_whole(s, op != OP_LESS) : iv_undefined(s);
}

/* Each of these rises with its operands, so ends go to ends. */
static void set_end(mpfr_ptr end, Op op, mpfr_srcptr a, mpfr_srcptr b, mpfr_rnd_t outward) {
    switch (op) {
    case OP_MIN: mpfr_min(end, a, b, outward); break;
    case OP_MAX: mpfr_max(end, a, b, outward); break;
    case OP_FLOOR: mpfr_rint_floor(end, a, outward); break;
    default: mpfr_rint_ceil(end, a, outward);
    }
}

static Interval monotone(const Space *s, Op op, Interval a, Interval b) {
    if (!iv_is_bounded(a) || !iv_is_bounded(b))
        return iv_undefined(s);
    mpfr_ptr ends = new_numbers(s, 2);
    set_end(&ends[0], op, &a->left, &b->left, MPFR_RNDD);
    set_end(&ends[1], op, &a->right, &b->right, MPFR_RNDU);
    mpfi_ptr range = new_intervals(s, 1);
    mpfi_interv_fr(range, &ends[0], &ends[1]);
    return range;
}

Interval enclose_piecewise(const Space *s, Op op, Interval a, Interval b) {
    switch (op) {
    case OP_MIN:
    case OP_MAX: return monotone(s, op, a, b);
    case OP_FLOOR:
    case OP_CEIL: return monotone(s, op, a, a);
    case OP_WHEN: return iv_is_zero(a) ? a : are_apart(a, iv_whole(s, 0)) ? b : iv_undefined(s);
    default: return comparison(s, op, a, b);
    }
}

static bool is_inside_piece(const Space *s, Op op, Interval a, Interval b, Interval v) {
    switch (op) {
    case OP_FLOOR: return iv_is_below(v, a) && iv_is_below(a, iv_add(s, v, iv_whole(s, 1)));
    case OP_CEIL: return iv_is_below(a, v) && iv_is_below(iv_sub(s, v, iv_whole(s, 1)), a);
    case OP_WHEN: return true; /* its comparison answers for the switch */
    default: return are_apart(a, b);
    }
}

Partials piecewise_partials(const Space *s, Op op, Interval a, Interval b, Interval v) {
    if (!is_inside_piece(s, op, a, b, v))
        return (Partials){.a = iv_undefined(s)};
    if (op == OP_WHEN)
        return (Partials){.b = a};
    if (op != OP_MIN && op != OP_MAX)
        return (Partials){0};
    return iv_is_below(a, b) == (op == OP_MIN) ? (Partials){.a = iv_whole(s, 1)}
                                               : (Partials){.b = iv_whole(s, 1)};
}
