/* What MPFR offers and libm does not. */
#include "engine/number/real.h"

#if REAL_LIMBS == 0

/* lgamma itself writes the sign to a global. */
real real_lgamma(real a) {
    int sign_of_gamma;
    return lgamma_r(a, &sign_of_gamma);
}

/* ψ(a) = ψ(a + 1) − 1/a moves a up to y, where ψ(y) ≈ log y − 1/(2y) − Σ B₂ₖ/(2k·y²ᵏ). */
static real digamma_of_positive(real a) {
    enum { SHIFT = 10, TERMS = 8 };
    static const real coefficients[TERMS] = {1.0 / 12,  -1.0 / 120,     1.0 / 252, -1.0 / 240,
                                             1.0 / 132, -691.0 / 32760, 1.0 / 12,  -3617.0 / 8160};
    const int shift = a < SHIFT ? SHIFT - (int)a : 0;
    const real y = a + shift;
    real sum = 0;
    for (int k = TERMS - 1; k >= 0; k--)
        sum = (sum + coefficients[k]) / y / y;
    sum += 0.5 / y;
    for (int k = shift - 1; k >= 0; k--)
        sum += 1 / (a + k);
    return log(y) - sum;
}

real real_digamma(real a) {
    if (!(a < 0))
        return digamma_of_positive(a);
    const real from_pole = a - rint(a);
    return from_pole == 0 ? not_a_number()
                          : digamma_of_positive(1 - a) - M_PI / tan(M_PI * from_pole);
}

real one_plus_e_times(real a) {
    static const real inverse_e = 0.36787944117144233, remainder = -1.2428753672788363e-17;
    return M_E * ((a + inverse_e) + remainder);
}

#endif
