/* The trust-region subproblem, for a symmetric H, definite or not:
 *
 *     minimise gᵀp + ½ pᵀHp  subject to  ‖p‖ ≤ Δ.
 *
 * p is a global minimum exactly if (H + λI)p = −g, with H + λI positive semidefinite, λ ≥ 0 and
 * λ(Δ − ‖p‖) = 0. J. J. Moré and D. C. Sorensen (SIAM J. Sci. Stat. Comput. 4, 1983) find λ by
 * Newton's method on 1/‖p(λ)‖ = 1/Δ. Here that goes on to the working precision, so that p does
 * not hang on a tolerance. */
#ifndef KKT_LINALG_TRUST_REGION_H
#define KKT_LINALG_TRUST_REGION_H

#include "engine/number/vector.h"

typedef struct {
    int n;       /* the caller may lower it, before filling H */
    real *H, *g; /* the caller fills these, and a solve uses them up */
    real *p;     /* the solution; the shortest, if H is singular and semidefinite */

    /* Workspace. */
    real *L, *values, *vectors, *w;
} TrustRegion;

TrustRegion trust_region_new(Arena *arena, int n);

/* Returns λ. */
real trust_region_solve(const TrustRegion *region, real delta);

#endif
