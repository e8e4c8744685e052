/* The Lagrangian's curvature along the active constraints, and the Newton step there. */
#ifndef KKT_JUDGE_CURVATURE_H
#define KKT_JUDGE_CURVATURE_H

#include "engine/evaluate/problem.h"
#include "record/result.h"

/* The first-order facts about a point that is near a KKT point. */
typedef struct {
    real *z;            /* the multipliers (z, y) */
    Standing *standing; /* of each quantity */
    real *residual;     /* ∇f + Jᵀy + z */
    real *terms;        /* the size of the terms of each of its components */
    real *noise;        /* what rounding may leave of each; 0 if that was not needed */
} KktPoint;

typedef struct Tangent Tangent;

Tangent *tangent_new(Problem *problem, real tol);

/* H is the Lagrangian's Hessian. Curvature that the residuals could explain counts as flat. A
 * limit that is active with no multiplier to speak of may be left, but only inwards. */
Curvature tangent_curvature(Tangent *self, const Point *point, const KktPoint *kkt,
                            const Matrix *H);

/* After a negative or flat curvature: a direction that shows it, of the variables' own size. */
const real *tangent_direction(Tangent *self, Curvature curvature);

/* After any other: the length of the Newton step, each variable against its size. */
real tangent_newton_length(Tangent *self, const KktPoint *kkt);

#endif
