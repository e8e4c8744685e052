#include "engine/number/special.h"

#include <math.h>

/* ψ′(a) = ψ′(a + 1) + 1/a² moves a up to y, where ψ′(y) = Σ k!/((k + 1)·y(y + 1)…(y + k)) gains two
 * bits a term. Unlike Stirling's series this needs no Bernoulli numbers. */
static real trigamma_of_positive(real a) {
    const int terms = working_bits() / 2 + 4;
    const int shift = lt(a, whole(terms)) ? terms : 0;
    const real y = add(a, whole(shift));
    real sum = ZERO;
    for (int k = terms; k >= 0; k--)
        sum = quo(add(ratio(1, k + 1), times(k + 1, sum)), add(y, whole(k)));
    for (int k = shift - 1; k >= 0; k--)
        sum = add(sum, reciprocal(square(add(a, whole(k)))));
    return sum;
}

real trigamma(real a) {
    if (!is_negative(a))
        return trigamma_of_positive(a);
    const real from_pole = smaller(sub(a, round_down(a)), sub(round_up(a), a));
    return sub(square(quo(real_pi(), real_sin(mul(real_pi(), from_pole)))),
               trigamma_of_positive(sub(ONE, a)));
}

/* What rounding takes from a², by Dekker's splitting. An exponential would magnify it. */
static real square_error(real a) {
    const real spread = mul(a, add(two_to((working_bits() + 1) / 2), ONE));
    const real high = sub(spread, sub(spread, a)), low = sub(a, high);
    return add(add(sub(square(high), square(a)), times(2, mul(high, low))), square(low));
}

/* exp(−a²/divisor), for a power of 2. */
static real bell(real a, int divisor) {
    const real rough = real_exp(over(square(a), -divisor));
    return is_zero(rough) || le(absolute(a), ONE)
               ? rough
               : mul(rough, real_exp(over(square_error(a), -divisor)));
}

real gaussian(real a) {
    return bell(a, 1);
}

static real root_two_pi(void) {
    return root(times(2, real_pi()));
}

real normal_density(real a) {
    return quo(bell(a, 2), root_two_pi());
}

/* From here down the continued fraction is short enough. */
static bool is_in_lower_tail(real a) {
    return is_negative(a) && gt(square(a), ratio(working_bits(), 4));
}

/* Level k of the fraction is about r, where r = t + k/r, and shrinks an error by k/r². */
static int fraction_depth(double t) {
    enum { SPARE_BITS = 8 };
    int depth = 1;
    for (double bits = 0; bits < working_bits() + SPARE_BITS; depth++) {
        const double r = (t + sqrt(t * t + 4 * depth)) / 2;
        bits += log2(r * r / depth);
    }
    return depth;
}

/* φ(−t)/Φ(−t) − t = 1/(t + 2/(t + 3/(t + …))), which is Laplace's fraction. */
static real tail_excess(real t) {
    real level = t;
    for (int k = fraction_depth(to_double(t)) + 1; k >= 2; k--)
        level = add(t, quo(whole(k), level));
    return reciprocal(level);
}

/* At thousands of digits MPFR's erf and erfc take minutes in the tails, and cannot be stopped. */
static bool needs_fraction(real z) {
    enum { MANY_BITS = 2048 };
    return working_bits() > MANY_BITS && gt(square(z), ratio(working_bits(), 32));
}

real complement_of_erf(real z) {
    if (!needs_fraction(z))
        return real_erfc(z);
    const real t = mul(absolute(z), root(whole(2)));
    const real tail = quo(times(2, gaussian(z)), mul(root_two_pi(), add(t, tail_excess(t))));
    return is_positive(z) ? tail : sub(whole(2), tail);
}

real error_function(real z) {
    return needs_fraction(z) ? sub(ONE, complement_of_erf(z)) : real_erf(z);
}

/* In the lower tail erfc falls as exp(−z²), and is corrected so for the rounding of z = −a/√2. */
real normal_cdf(real a) {
    const real z = mul(neg(a), root(ratio(1, 2)));
    const real rough = half(complement_of_erf(z));
    if (is_zero(rough) || le(z, ONE))
        return rough;
    const real excess =
        add(sub(square(z), half(square(a))), sub(square_error(z), half(square_error(a))));
    return mul(rough, real_exp(excess));
}

real log_normal_cdf_slope(real a) {
    return is_in_lower_tail(a) ? sub(tail_excess(neg(a)), a)
                               : quo(normal_density(a), normal_cdf(a));
}

real log_normal_cdf_curvature(real a, real slope) {
    return neg(mul(slope, is_in_lower_tail(a) ? tail_excess(neg(a)) : add(a, slope)));
}

real log_normal_cdf(real a) {
    if (is_in_lower_tail(a))
        return neg(add(mul(half(a), a), real_log(mul(root_two_pi(), log_normal_cdf_slope(a)))));
    return is_positive(a) ? real_log1p(neg(normal_cdf(neg(a)))) : real_log(normal_cdf(a));
}

real logistic(real a) {
    const real odds = real_exp(neg(absolute(a)));
    return quo(is_negative(a) ? odds : ONE, add(ONE, odds));
}

real logistic_slope(real a) {
    const real odds = real_exp(neg(absolute(a)));
    return quo(odds, square(add(ONE, odds)));
}

real softplus(real a) {
    return add(larger(a, ZERO), real_log1p(real_exp(neg(absolute(a)))));
}

/* Newton's method doubles the digits, so this is enough at any precision. */
enum { MOST_NEWTON_STEPS = 24 };

/* Whether the next step, about step²/size, would be lost in the rounding of a number of size 1. */
static bool is_last_step(real step, real size) {
    return le(absolute(step), half(mul(root(epsilon()), size)));
}

static bool is_near_branch_point(real a) {
    return lt(a, ratio(-3, 10));
}

/* (u − 1)·exp u + 1 = Σ (k − 1)·uᵏ/k!, without the cancellation. */
static real rise_from_branch_point(real u) {
    real sum = ZERO, term = half(square(u));
    for (int k = 2; gt(times(k, term), mul(epsilon(), sum)); k++) {
        sum = add(sum, times(k - 1, term));
        term = over(mul(term, u), k + 1);
    }
    return sum;
}

/* u = 1 + W(a), which W itself gives with few digits near the branch point. */
static real lambert_w_plus_one(real a) {
    const real rise = one_plus_e_times(a);
    real u = root(times(2, rise));
    for (int k = 0; k < MOST_NEWTON_STEPS && is_positive(u); k++) {
        const real step = quo(sub(rise_from_branch_point(u), rise), mul(u, real_exp(u)));
        u = sub(u, step);
        if (is_last_step(step, u))
            break;
    }
    return u;
}

/* The start is Winitzki's approximation. */
real lambert_w(real a) {
    if (is_near_branch_point(a))
        return sub(lambert_w_plus_one(a), ONE);
    if (!is_finite(a))
        return a;
    const real logarithm = real_log1p(a);
    real w = mul(logarithm, sub(ONE, quo(real_log1p(logarithm), add(whole(2), logarithm))));
    for (int k = 0; k < MOST_NEWTON_STEPS; k++) {
        const real step = quo(sub(w, mul(a, real_exp(neg(w)))), add(ONE, w));
        w = sub(w, step);
        if (is_last_step(step, root(absolute(w))))
            break;
    }
    return w;
}

/* exp(−w)/(1 + w), where exp(−w) = w/a. */
real lambert_w_slope(real a, real w) {
    if (is_zero(a))
        return ONE;
    return quo(quo(w, a), is_near_branch_point(a) ? lambert_w_plus_one(a) : add(ONE, w));
}

/* −slope²·(2 + w)/(1 + w), with 1/(1 + w) taken from the slope. */
real lambert_w_curvature(real a, real w, real slope) {
    const real inverse = is_zero(a) ? ONE : mul(slope, quo(a, w));
    return neg(mul(square(slope), add(ONE, inverse)));
}
