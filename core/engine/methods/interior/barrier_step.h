/* The Newton system (13) of the barrier problem, with the slacks eliminated:
 *
 *     ⎛ H + Σₓ + δw    Jᵀ ⎞ ⎛ dx ⎞       ⎛ ∇ₓφ + Jᵀy                     ⎞
 *     ⎝ J             −D  ⎠ ⎝ dy ⎠  = −  ⎝ c − s + (∇ₛφ − y)/(Σₛ + δw)  ⎠ ,   D = 1/(Σₛ + δw) + δc.
 */
#ifndef KKT_METHODS_INTERIOR_BARRIER_STEP_H
#define KKT_METHODS_INTERIOR_BARRIER_STEP_H

#include "engine/methods/interior/barrier.h"

/* What earlier steps say of the δw that the next will need. */
typedef struct {
    real delta_w;   /* the last that was not 0 */
    int steps;      /* in a row, that needed one */
    int easy_steps; /* in a row, for which the first that was tried would do */
} Concavity;

typedef struct {
    const Barrier *barrier;
    Concavity past;
    real damping; /* the least δw, if the barrier is elastic */
    real delta_w; /* against the scales */

    bool dependent; /* δc was needed */

    /* Its own. */
    real *gradient; /* of φ − f, for each quantity */
    real *sigma;
    real *share;      /* of δw, for each variable */
    real *compliance; /* for each constraint: 1/(Σₛ + δw), or 0 for an equality */
    KktSystem *kkt;
    real *right_side;
} System;

System system_new(const Barrier *barrier);

/* Factors it, with the least δw and δc that give it the inertia of a minimum: Algorithm IC. With H
 * NULL, δw is 1 unless the barrier is elastic. False if none does. */
bool system_factor(System *self, const Matrix *H);

/* Factors it again with far more δw. */
bool system_stiffen(System *self, const Matrix *H);

/* The step d = (dx, ds) and dy towards the walls' aims, with `residual` for c − s. */
void system_solve(System *self, const real *residual, real *d, real *dy);

/* The same with no refinement, for a step that will not be taken. */
void system_solve_roughly(System *self, const real *residual, real *d, real *dy);

#endif
