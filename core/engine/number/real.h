/* `real`, the working number: assigned, passed, returned and zeroed like a double.
 *
 * REAL_LIMBS chooses what it is: 0 for hardware double, else MPFR with room for that many limbs.
 * Both offer the same operations, each rounded once to nearest:
 *
 *   add sub mul quo neg absolute root larger smaller   larger and smaller pass over a NaN
 *   is_positive is_negative
 *   lt le eq is_zero is_finite is_nan                  false for a NaN, but for the last
 *   whole power power_whole real_exp real_gamma ...    whole(3) is the integer 3
 *   angle hypotenuse round_down round_up               atan2, hypot, floor and ceil
 *   two_to binary_exponent                             the latter is ⌊log₂|a|⌋, or 0 if there is
 * none
 *
 * A C floating literal would be right to 53 bits only, so constants come from `ratio` or text. */
#ifndef KKT_NUMBER_REAL_H
#define KKT_NUMBER_REAL_H

#include "base/value.h"

/* The elementary functions, which libm and MPFR name alike. */
// clang-format off
#define ELEMENTARY_FUNCTIONS(X)                                                                    \
    X(exp) X(log) X(log10) X(sin) X(cos) X(tan) X(asin) X(acos) X(atan) X(sinh) X(cosh) X(tanh)    \
    X(asinh) X(acosh) X(atanh) X(erf) X(erfc) X(log1p) X(expm1) X(cbrt)
// clang-format on

#if REAL_LIMBS == 0
#include "engine/number/real_double.h"
#else
#include "engine/number/real_mpfr.h"
#endif

/* log|Γ| and its slope ψ. In double, ψ is right only to a few roundings of 1 near its zeros. */
real real_lgamma(real a);
real real_digamma(real a);

/* 1 + e·a, with all its digits even where a is near −1/e. */
real one_plus_e_times(real a);

#define ZERO whole(0)
#define ONE whole(1)
#define gt(a, b) lt(b, a)
#define ge(a, b) le(b, a)
#define times(k, a) mul(whole(k), a)
#define over(a, k) quo(a, whole(k))
#define ratio(p, q) quo(whole(p), whole(q))
#define half(a) over(a, 2)
#define reciprocal(a) quo(ONE, a)
#define ten_to(k) power_whole(whole(10), k)
#define clamp(a, low, high) smaller(larger(a, low), high)

static inline real from_double(double a) {
    return from_value((Value){.nearest = a});
}

static inline real square(real a) {
    return mul(a, a);
}

#endif
