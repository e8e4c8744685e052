/* Newton's step on the KKT equations of an active set 𝒜:
 *
 *     ⎛ H   Aᵀ ⎞ ⎛ dx ⎞       ⎛ ∇f + Aᵀy      ⎞
 *     ⎝ A   0  ⎠ ⎝ dy ⎠  = −  ⎝ c − its limit ⎠ ,   A = the rows of J in 𝒜.
 *
 * It is both the judge's measure of how far a point is from a KKT point, and the way there. With no
 * objective it goes to the nearest feasible point. */
#ifndef KKT_JUDGE_NEWTON_H
#define KKT_JUDGE_NEWTON_H

#include "engine/judge/balance.h"
#include "record/result.h"

typedef struct {
    Problem *problem;
    Balance balance;
    real blur;     /* the relative error of H's entries */
    real flatness; /* the damping of a flat direction, against H's entries */

    /* About the last step. */
    const Matrix *H;     /* NULL with no objective */
    Side *side;          /* 𝒜 */
    real *scale;         /* of each variable */
    real f_scale;        /* the change in f over a step of that size */
    real *doubt;         /* the curvature along each variable that errors could explain */
    real *leeway;        /* and that below which a negative one is not trusted */
    Curvature curvature; /* along 𝒜 */
    real *d;             /* dx, and then dy */
    real *z;             /* the multipliers (z, y) after the step */
    real length;         /* of dx, each variable against its scale; infinite if it has failed */
    bool is_consistent;  /* the equations have a solution */
    bool is_regular;     /* only one, in x */
    bool independent;    /* no member of 𝒜 depends on the others */

    real *right_side, *work;
} Newton;

/* Far above the blur, and far below 1. */
static inline real usual_flatness(void) {
    return power(epsilon(), ratio(2, 3));
}

Newton *newton_new(Problem *problem);

/* Chooses 𝒜 by the multipliers z, and finds H, the scales and the margins. */
void newton_survey(Newton *self, const Point *point, const real *z);

/* The same, and then the curvature and the step. */
void newton_find(Newton *self, const Point *point, const real *z);

/* After that: takes into 𝒜 the limits that the step would pass, lets go of those whose multipliers
 * would have the wrong sign, and finds the step again, a few times over.
 * Returns whether 𝒜 changed. */
bool newton_respect_limits(Newton *self);

/* After newton_find has found positive curvature: whether it is more than the slopes that remain
 * could explain. Beside a curved line of minima, the curvature along it is of their size. */
bool newton_curvature_stands(Newton *self);

/* Factors the system with H + diag(sense·margin + shift/scale²). Returns whether it is convex. */
bool newton_factor(Newton *self, int sense, const real *margin, real shift);

/* What rounding, of the operations and of x itself, leaves open in f + yᵀc. */
real newton_objective_noise(const Newton *self);

/* The largest component of a move, each variable against its scale. */
real newton_length(const Newton *self, const real *move);

#endif
