/* The zeros of the sine, and those of the cosine, are π apart. So an arc shorter than π holds at
 * most one, and the signs at its ends tell whether it does. */
#include "certify/periodic.h"

enum {
    LONGEST_ARC = 3,
    LARGEST_ANGLE_EXPONENT = 1 << 16 /* to reduce an angle takes as many bits of π */
};

typedef int Function(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t);

static bool is_short_arc(const Space *s, Interval a) {
    if (!iv_is_bounded(a) || iv_exponent(a) > LARGEST_ANGLE_EXPONENT)
        return false;
    mpfr_ptr width = new_numbers(s, 1);
    mpfr_sub(width, &a->right, &a->left, MPFR_RNDU);
    return mpfr_cmp_si(width, LONGEST_ARC) <= 0;
}

/* Exact, since what is rounded away from zero cannot underflow to it. */
static int sign_at(Function *function, mpfr_srcptr x) {
    MPFR_DECL_INIT(value, LEAST_BITS);
    function(value, x, MPFR_RNDA);
    return mpfr_sgn(value);
}

static Interval value_at(const Space *s, Function *function, mpfr_srcptr x) {
    mpfr_ptr ends = new_numbers(s, 2);
    const int excess = function(&ends[0], x, MPFR_RNDD);
    mpfr_set(&ends[1], &ends[0], MPFR_RNDU);
    if (excess != 0)
        mpfr_nextabove(&ends[1]);
    mpfi_ptr value = new_intervals(s, 1);
    mpfi_interv_fr(value, &ends[0], &ends[1]);
    return value;
}

static mpfi_ptr hull_of_ends(const Space *s, Function *function, Interval a) {
    mpfi_ptr hull = new_intervals(s, 1);
    mpfi_union(hull, value_at(s, function, &a->left), value_at(s, function, &a->right));
    return hull;
}

/* A function that swings between −1 and 1, and whose slope is sign · partner. */
static Interval wave(const Space *s, Function *function, int sign, Function *partner, Interval a) {
    if (!iv_is_bounded(a))
        return iv_undefined(s);
    if (!is_short_arc(s, a)) {
        mpfi_ptr whole_swing = new_intervals(s, 1);
        mpfi_interv_si(whole_swing, -1, 1);
        return whole_swing;
    }
    mpfi_ptr range = hull_of_ends(s, function, a);
    const int first_slope = sign * sign_at(partner, &a->left);
    const int last_slope = sign * sign_at(partner, &a->right);
    if (first_slope > 0 && last_slope < 0)
        mpfr_set_si(&range->right, 1, MPFR_RNDU);
    if (first_slope < 0 && last_slope > 0)
        mpfr_set_si(&range->left, -1, MPFR_RNDD);
    return range;
}

Interval iv_sin(const Space *s, Interval a) {
    return wave(s, mpfr_sin, 1, mpfr_cos, a);
}

Interval iv_cos(const Space *s, Interval a) {
    return wave(s, mpfr_cos, -1, mpfr_sin, a);
}

/* It rises from each pole to the next. */
Interval iv_tan(const Space *s, Interval a) {
    if (!is_short_arc(s, a) || sign_at(mpfr_cos, &a->left) * sign_at(mpfr_cos, &a->right) < 0)
        return iv_undefined(s);
    return hull_of_ends(s, mpfr_tan, a);
}
