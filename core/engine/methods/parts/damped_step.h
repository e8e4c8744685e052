/* The step of Levenberg and Marquardt, within bounds: (RᵀR + λD²)·p = −Rᵀq on the free variables,
 * with the λ ≥ 0 for which ‖Dp‖ is about Δ, or 0 if it is less. */
#ifndef KKT_METHODS_PARTS_DAMPED_STEP_H
#define KKT_METHODS_PARTS_DAMPED_STEP_H

#include "engine/methods/method.h"

typedef struct {
    /* The step, cut to the bounds. */
    real *p, *x;
    real lambda, norm; /* λ and ‖Dp‖ */
    real predicted;    /* the model's fall */
    real promise;      /* and its fall with no region and no more bounds */

    /* Its own. Triangles are (count + 1)², with q for their last column, in the variables Dp. */
    const Run *run;
    int count;
    int *free;
    real *D, *model, *damped, *block, *u, *w;
} DampedStep;

DampedStep damped_step_new(const Run *run);

/* On a bound, with the slope pressing against it. */
bool is_held_by_bound(const Problem *problem, const Point *point, int j);

/* Takes the model at the run's point from the triangle of (J r). S, unless it is NULL, is added to
 * JᵀJ if that leaves it positive definite. */
void damped_step_pose(DampedStep *self, const real *R, const real *S, const real *D);

void damped_step_find(DampedStep *self, real Delta);

#endif
