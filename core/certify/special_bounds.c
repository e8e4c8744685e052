#include "certify/special_bounds.h"

#include "base/bernoulli.h"

typedef int Rounded(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t);

/* From one of MPFR's functions, at the two ends where it is least and most. */
static Interval between(const Space *s, Rounded *function, mpfr_srcptr least, mpfr_srcptr most) {
    mpfi_ptr v = new_intervals(s, 1);
    function(&v->left, least, MPFR_RNDD);
    give_up_if_late(s);
    function(&v->right, most, MPFR_RNDU);
    mpfi_set(v, v); /* gives zeros their signs */
    return iv_is_bounded(v) ? v : iv_undefined(s);
}

static Interval rising(const Space *s, Rounded *function, Interval a) {
    return between(s, function, &a->left, &a->right);
}

static Interval point(const Space *s, mpfr_srcptr x) {
    mpfi_ptr v = new_intervals(s, 1);
    mpfi_set_fr(v, x);
    return v;
}

static Interval hull(const Space *s, Interval a, Interval b) {
    if (!iv_is_bounded(a) || !iv_is_bounded(b))
        return iv_undefined(s);
    mpfi_ptr v = new_intervals(s, 1);
    mpfi_union(v, a, b);
    return v;
}

/* For a monotone function whose formula would widen an interval. */
static Interval by_ends(const Space *s, Interval (*function)(const Space *, Interval), Interval a) {
    if (!iv_is_bounded(a))
        return iv_undefined(s);
    return hull(s, function(s, point(s, &a->left)), function(s, point(s, &a->right)));
}

static Interval plus(const Space *s, long k, Interval a) {
    return iv_add(s, iv_whole(s, k), a);
}

static Interval over(const Space *s, Interval a, long k) {
    return iv_div(s, a, iv_whole(s, k));
}

static Interval exp_of_minus(const Space *s, Interval a) {
    return iv_apply(s, mpfi_exp, iv_neg(s, a));
}

/* The gamma function. */

static Interval on_positive(const Space *s, Rounded *function, Interval a) {
    if (!iv_is_positive(a) || !iv_is_bounded(a))
        return iv_undefined(s);
    while (extend_bernoulli_table(s->bits))
        give_up_if_late(s);
    return rising(s, function, a);
}

static Interval digamma(const Space *s, Interval a) {
    return on_positive(s, mpfr_digamma, a);
}

/* By the mean value theorem, since it is not monotone. */
static Interval log_gamma(const Space *s, Interval a) {
    Interval left = point(s, &a->left), at_left = on_positive(s, mpfr_lngamma, left);
    if (mpfr_equal_p(&a->left, &a->right))
        return at_left;
    return iv_add(s, at_left, iv_mul(s, digamma(s, a), iv_sub(s, a, left)));
}

/* ψ′(a) = Σ 1/(a + k)² over k < n, plus ψ′(y) for y = a + n. That is f₀, where fₖ = (1/(k + 1) +
 * (k + 1)·fₖ₊₁)/(y + k); and 0 < fₙ < 1/(y − 1). Each step is monotone in a, so none widens. */
static Interval trigamma(const Space *s, Interval a) {
    if (!iv_is_positive(a))
        return iv_undefined(s);
    const long n = s->bits / 2 + 2;
    mpfi_ptr sum = new_intervals(s, 1);
    mpfi_set(sum, hull(s, sum, iv_inverse(s, plus(s, n - 1, a))));
    const Arena mark = *s->arena;
    for (long k = n - 1; k >= 0; k--) {
        Interval above = iv_add(s, over(s, iv_whole(s, 1), k + 1), iv_times(s, k + 1, sum));
        mpfi_set(sum, iv_div(s, above, plus(s, n + k, a)));
        arena_rewind(s->arena, mark);
    }
    for (long k = n - 1; k >= 0; k--) {
        mpfi_add(sum, sum, iv_inverse(s, iv_square(s, plus(s, k, a))));
        arena_rewind(s->arena, mark);
    }
    return sum;
}

/* The normal distribution. */

static Interval root_of(const Space *s, long k) {
    return iv_apply(s, mpfi_sqrt, iv_whole(s, k));
}

static Interval root_two_pi(const Space *s) {
    return iv_apply(s, mpfi_sqrt, iv_times(s, 2, iv_pi(s)));
}

static Interval normal_density(const Space *s, Interval a) {
    return iv_div(s, exp_of_minus(s, over(s, iv_square(s, a), 2)), root_two_pi(s));
}

/* Where MPFR's erfc would underflow; or, at thousands of digits, take minutes. */
static bool is_in_lower_tail(const Space *s, Interval a) {
    enum { FAR = -10000, MANY_BITS = 2048 };
    Interval edge = s->bits > MANY_BITS ? over(s, root_of(s, s->bits), -4) : iv_whole(s, FAR);
    return iv_is_below(a, edge);
}

/* φ(−t)/Φ(−t) − t = 1/(t + 2/(t + 3/(t + …))), Laplace's fraction, whose level k lies between t and
 * t + k/t. In the tail three levels gain more than a bit. */
static Interval tail_excess(const Space *s, Interval t) {
    const long depth = 3L * s->bits;
    mpfi_ptr level = new_intervals(s, 1);
    mpfi_set(level, hull(s, t, iv_add(s, t, iv_div(s, iv_whole(s, depth), t))));
    const Arena mark = *s->arena;
    for (long k = depth - 1; k >= 2; k--) {
        mpfi_add(level, t, iv_div(s, iv_whole(s, k), level));
        arena_rewind(s->arena, mark);
    }
    return iv_inverse(s, level);
}

/* Φ(−t) */
static Interval tail_area(const Space *s, Interval t) {
    return iv_div(s, normal_density(s, t), iv_add(s, t, tail_excess(s, t)));
}

static Interval normal_cdf(const Space *s, Interval a) {
    Interval opposite = iv_neg(s, a);
    if (is_in_lower_tail(s, a))
        return tail_area(s, opposite);
    if (is_in_lower_tail(s, opposite))
        return iv_sub(s, iv_whole(s, 1), tail_area(s, a));
    Interval z = iv_div(s, opposite, root_of(s, 2));
    return over(s, between(s, mpfr_erfc, &z->right, &z->left), 2);
}

static Interval complement_of_erf(const Space *s, Interval z) {
    return iv_times(s, 2, normal_cdf(s, iv_mul(s, iv_neg(s, z), root_of(s, 2))));
}

static Interval error_function(const Space *s, Interval z) {
    return is_in_lower_tail(s, iv_mul(s, iv_apply(s, mpfi_abs, z), iv_neg(s, root_of(s, 2))))
               ? iv_sub(s, iv_whole(s, 1), complement_of_erf(s, z))
               : rising(s, mpfr_erf, z);
}

static Interval erf_slope(const Space *s, Interval a) {
    return iv_div(s, iv_times(s, 2, exp_of_minus(s, iv_square(s, a))),
                  iv_apply(s, mpfi_sqrt, iv_pi(s)));
}

/* φ(a)/Φ(a) + a */
static Interval slope_excess(const Space *s, Interval a) {
    return is_in_lower_tail(s, a) ? tail_excess(s, iv_neg(s, a))
                                  : iv_add(s, iv_div(s, normal_density(s, a), normal_cdf(s, a)), a);
}

static Interval log_normal_cdf_slope(const Space *s, Interval a) {
    return is_in_lower_tail(s, a) ? iv_sub(s, slope_excess(s, a), a)
                                  : iv_div(s, normal_density(s, a), normal_cdf(s, a));
}

static Interval log_normal_cdf(const Space *s, Interval a) {
    if (iv_is_positive(a))
        return rising(s, mpfr_log1p, iv_neg(s, normal_cdf(s, iv_neg(s, a))));
    if (!is_in_lower_tail(s, a))
        return rising(s, mpfr_log, normal_cdf(s, a));
    return iv_sub(s, over(s, iv_square(s, a), -2),
                  rising(s, mpfr_log, iv_mul(s, root_two_pi(s), log_normal_cdf_slope(s, a))));
}

static Interval logistic(const Space *s, Interval a) {
    if (!iv_is_negative(a))
        return iv_inverse(s, plus(s, 1, exp_of_minus(s, a)));
    Interval odds = iv_apply(s, mpfi_exp, a);
    return iv_div(s, odds, plus(s, 1, odds));
}

/* Lambert's W. */

static Interval times_own_exp(const Space *s, Interval w) {
    return iv_mul(s, w, iv_apply(s, mpfi_exp, w));
}

/* √(2(1 + e·a)) − 1 for a negative a, and else Winitzki's approximation. */
static Interval lambert_start(const Space *s, Interval a) {
    if (iv_is_below(a, iv_decimal(s, "-0.3"))) {
        Interval rise = plus(s, 1, iv_mul(s, a, iv_apply(s, mpfi_exp, iv_whole(s, 1))));
        return plus(s, -1, rising(s, mpfr_sqrt, iv_times(s, 2, rise)));
    }
    Interval l = rising(s, mpfr_log1p, a);
    return iv_sub(s, l, iv_mul(s, l, iv_div(s, rising(s, mpfr_log1p, l), plus(s, 2, l))));
}

/* Newton's method, from point to point. It ends when a step is no more than its own rounding. */
static Interval lambert_estimate(const Space *s, Interval a) {
    enum { MOST_STEPS = 24 };
    Interval w = lambert_start(s, a);
    for (int k = 0; k < MOST_STEPS && iv_is_bounded(w); k++) {
        w = point(s, &w->right);
        Interval step = iv_div(s, iv_sub(s, w, iv_mul(s, a, exp_of_minus(s, w))), plus(s, 1, w));
        w = iv_sub(s, w, step);
        if (!iv_is_positive(step) && !iv_is_negative(step))
            break;
    }
    return w;
}

/* w·exp w rises from w = −1 on, so the estimate is widened until its ends are seen to bracket a. */
static Interval lambert_w(const Space *s, Interval a) {
    enum { MOST_WIDENINGS = 16 };
    if (iv_is_zero(a))
        return a;
    Interval w = lambert_estimate(s, a);
    for (int k = 0; k < MOST_WIDENINGS && iv_is_below(iv_whole(s, -1), w); k++) {
        if (iv_is_at_most(times_own_exp(s, point(s, &w->left)), a) &&
            iv_is_at_most(a, times_own_exp(s, point(s, &w->right))))
            return w;
        mpfi_ptr wider = new_intervals(s, 1);
        mpfi_add(wider, w, iv_sub(s, w, w));
        mpfr_nextbelow(&wider->left);
        mpfr_nextabove(&wider->right);
        w = wider;
    }
    return iv_undefined(s);
}

Interval special_value(const Space *s, Op op, Interval a) {
    if (!iv_is_bounded(a))
        return iv_undefined(s);
    switch (op) {
    case OP_ERF: return error_function(s, a);
    case OP_LGAMMA: return log_gamma(s, a);
    case OP_GAMMA: return iv_apply(s, mpfi_exp, log_gamma(s, a));
    case OP_ERFC: return complement_of_erf(s, a);
    case OP_NORMCDF: return normal_cdf(s, a);
    case OP_LOGNORMCDF: return by_ends(s, log_normal_cdf, a);
    case OP_LOG1P: return rising(s, mpfr_log1p, a);
    case OP_EXPM1: return rising(s, mpfr_expm1, a);
    case OP_LOGISTIC: return by_ends(s, logistic, a);
    case OP_CBRT: return rising(s, mpfr_cbrt, a);
    case OP_LAMBERTW: return by_ends(s, lambert_w, a);
    default: return iv_undefined(s);
    }
}

Interval special_slope(const Space *s, Op op, Interval a, Interval v) {
    switch (op) {
    case OP_ERF: return erf_slope(s, a);
    case OP_LGAMMA: return digamma(s, a);
    case OP_GAMMA: return iv_mul(s, v, digamma(s, a));
    case OP_ERFC: return iv_neg(s, erf_slope(s, a));
    case OP_NORMCDF: return normal_density(s, a);
    case OP_LOGNORMCDF: return by_ends(s, log_normal_cdf_slope, a);
    case OP_LOG1P: return iv_inverse(s, plus(s, 1, a));
    case OP_EXPM1: return iv_apply(s, mpfi_exp, a);
    case OP_LOGISTIC: return iv_mul(s, v, by_ends(s, logistic, iv_neg(s, a)));
    case OP_CBRT: return iv_inverse(s, iv_times(s, 3, iv_square(s, v)));
    case OP_LAMBERTW: return iv_div(s, exp_of_minus(s, v), plus(s, 1, v));
    default: return iv_undefined(s);
    }
}

Interval special_curvature(const Space *s, Op op, Interval a, Interval v, Interval d) {
    switch (op) {
    case OP_ERF:
    case OP_ERFC: return iv_times(s, -2, iv_mul(s, a, d));
    case OP_LGAMMA: return trigamma(s, a);
    case OP_GAMMA: return iv_mul(s, v, iv_add(s, iv_square(s, digamma(s, a)), trigamma(s, a)));
    case OP_NORMCDF: return iv_neg(s, iv_mul(s, a, d));
    case OP_LOGNORMCDF: /* the excess rises, as the curvature is above −1 */
        return iv_neg(s, iv_mul(s, d, by_ends(s, slope_excess, a)));
    case OP_LOG1P: return iv_neg(s, iv_square(s, d));
    case OP_EXPM1: return d;
    case OP_LOGISTIC: return iv_mul(s, d, iv_apply(s, mpfi_tanh, over(s, a, -2)));
    case OP_CBRT: return iv_div(s, iv_times(s, -2, d), iv_times(s, 3, a));
    case OP_LAMBERTW:
        return iv_neg(s, iv_mul(s, iv_square(s, d), plus(s, 1, iv_inverse(s, plus(s, 1, v)))));
    default: return iv_undefined(s);
    }
}
