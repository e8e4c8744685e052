/* Factors of a set of independent linear constraints aₖᵀp = bₖ, updated as they come and go.
 *
 * The rows of the orthogonal Q are, in order:
 *
 *     Z_R   [0, convex)      null space of the set, on which H is positive definite:
 *                            Z_R H Z_Rᵀ = L Lᵀ
 *     Z_A   [convex, free)   the rest of the null space
 *     Y     [free, n)        the span of the aₖ
 *
 * Row k of T is Q aₖ, kept from column n − 1 − k on, before which it is 0. This is the
 * inertia-controlling scheme of Gill, Murray, Saunders and Wright (SIAM Review 33, 1991), with Z_A
 * for their artificial constraints. */
#ifndef KKT_LINALG_WORKING_SET_H
#define KKT_LINALG_WORKING_SET_H

#include "engine/number/vector.h"

typedef struct {
    int n, count, free, convex;
    int *member; /* the caller's number for each aₖ */
    real *Q, *T, *L;
    real *scratch;
} WorkingSet;

void working_set_start(WorkingSet *set, Arena *arena, int n);
void working_set_clear(WorkingSet *set);

/* w = Q·a, and the same for the unit vector eⱼ. The other calls take vectors in that form. */
void working_set_express(const WorkingSet *set, const real *a, real *w);
void working_set_express_unit(const WorkingSet *set, int j, real *w);

/* Below this, the part of a unit normal outside the span of the set counts as rounding. */
real working_set_tolerance(void);

/* The length of that part. */
static inline real working_set_independence(const WorkingSet *set, const real *w) {
    return root(dot(set->free, w, w));
}

/* Adds an independent constraint; w is used up. */
void working_set_add(WorkingSet *set, int member, real *w);
void working_set_drop(WorkingSet *set, int position);

/* The r for which Σ rₖaₖ is nearest to the vector expressed in w, which is used up. */
void working_set_coefficients(const WorkingSet *set, real *w, real *r);

/* The shortest p with aₖᵀp = bₖ. */
void working_set_reach(const WorkingSet *set, const real *b, real *p);

/* Brings a row of Z_A to its front. */
void working_set_promote(WorkingSet *set, int row);

/* The curvature of H along the first row of Z_A, made conjugate to Z_R. Next, either `admit` moves
 * that row to Z_R, given a positive curvature, or `conjugate` gives that direction. `removed` is
 * the part of the row's own curvature that the conjugation took away. */
real working_set_curvature(WorkingSet *set, const real *H, real *removed);
void working_set_admit(WorkingSet *set, real curvature);
void working_set_conjugate(const WorkingSet *set, real *direction);

/* The p in the span of Z_R that minimises gradientᵀp + ½ pᵀHp. */
void working_set_newton(const WorkingSet *set, const real *gradient, real *p);

#endif
