#include "engine/linalg/trust_region.h"

#include "engine/linalg/eigen.h"
#include "engine/linalg/triangular.h"

TrustRegion trust_region_new(Arena *arena, int n) {
    return (TrustRegion){.n = n,
                         .H = NEW_MATRIX(arena, n, n),
                         .g = NEW(arena, real, n),
                         .p = NEW(arena, real, n),
                         .L = NEW_MATRIX(arena, n, n),
                         .values = NEW(arena, real, n),
                         .vectors = NEW_MATRIX(arena, n, n),
                         .w = NEW(arena, real, n)};
}

static real rounding_level(int n) {
    return times(4L * n, epsilon());
}

/* H + λI = LLᵀ; false unless that is clearly positive definite. A pivot that is not positive is
 * made infinite, which leaves its unknown at 0. */
static bool factor(const TrustRegion *region, real lambda) {
    const int n = region->n;
    bool definite = true;
    for (int i = 0; i < n; i++) {
        real *const row = ROW(region->L, i, n);
        copy(i, ROW(region->H, i, n), row);
        solve_lower(i, n, region->L, row);
        const real diagonal = add(ROW(region->H, i, n)[i], lambda);
        const real pivot = sub(diagonal, dot(i, row, row));
        definite &= gt(pivot, mul(rounding_level(n), absolute(diagonal)));
        row[i] = is_positive(pivot) ? root(pivot) : infinite();
    }
    return definite;
}

/* p = −(LLᵀ)⁻¹g; returns its length. */
static real solve_factored(const TrustRegion *region) {
    const int n = region->n;
    copy(n, region->g, region->p);
    rescale(n, whole(-1), region->p);
    solve_lower(n, n, region->L, region->p);
    solve_lower_transposed(n, n, region->L, region->p);
    return two_norm(n, region->p);
}

/* From a λ that is not too large, and at which L is the factor. 1/‖p(λ)‖ is concave, so Newton's
 * iterates rise to the root, and ‖p‖ falls to Δ until rounding stops it. */
static real raise_multiplier(const TrustRegion *region, real lambda, real delta) {
    const int n = region->n;
    const real near_enough = mul(delta, add(ONE, rounding_level(1)));
    real length = solve_factored(region);
    real previous = infinite();
    while (gt(length, near_enough) && lt(length, previous)) {
        copy(n, region->p, region->w);
        solve_lower(n, n, region->L, region->w);
        const real slope = square(quo(length, two_norm(n, region->w)));
        lambda = add(lambda, mul(slope, quo(sub(length, delta), delta)));
        factor(region, lambda);
        previous = length;
        length = solve_factored(region);
    }
    if (gt(length, delta))
        rescale(n, quo(delta, length), region->p);
    return lambda;
}

/* Restates the problem in H's eigenvectors, and adds to H the least multiple of I that makes it
 * semidefinite, which is returned. A λ just above that keeps its digits in this way. */
static real diagonalise(const TrustRegion *region) {
    const int n = region->n;
    symmetric_eigen(n, region->H, region->values, region->vectors);
    multiply(n, n, region->vectors, region->g, region->w);
    const real flat = mul(rounding_level(n), max_norm(n, region->values));
    const real level = mul(rounding_level(n), two_norm(n, region->g));
    const real shift = lt(region->values[0], neg(flat)) ? neg(region->values[0]) : ZERO;
    clear(area(n, n), region->H);
    for (int i = 0; i < n; i++) {
        const real value = add(region->values[i], shift);
        ROW(region->H, i, n)[i] = gt(value, flat) ? value : ZERO;
        region->g[i] = gt(value, flat) || gt(absolute(region->w[i]), level) ? region->w[i] : ZERO;
    }
    return shift;
}

/* Moré and Sorensen estimate the least eigenvector, which gives a few digits. All are wanted. */
static real solve_in_eigenvectors(const TrustRegion *region, real delta) {
    const int n = region->n;
    const real shift = diagonalise(region);
    real lambda = ZERO; /* no component of p may be longer than Δ */
    for (int i = 0; i < n; i++)
        lambda = larger(lambda, sub(quo(absolute(region->g[i]), delta), ROW(region->H, i, n)[i]));
    factor(region, lambda);
    lambda = raise_multiplier(region, lambda, delta);
    /* The hard case: g has no part along the least eigenvector, and p falls short without one. */
    if (is_positive(shift) && is_zero(lambda))
        region->p[0] = root(larger(ZERO, sub(square(delta), dot(n, region->p, region->p))));
    copy(n, region->p, region->w);
    multiply_transposed(n, n, region->vectors, region->w, region->p);
    return add(shift, lambda);
}

real trust_region_solve(const TrustRegion *region, real delta) {
    return factor(region, ZERO) ? raise_multiplier(region, ZERO, delta)
                                : solve_in_eigenvectors(region, delta);
}
