/* The Newton system (13) of the barrier problem, with the slacks eliminated:
 *
 *     ⎛ H + Σₓ + δw    Jᵀ ⎞ ⎛ dx ⎞       ⎛ ∇ₓφ + Jᵀy                     ⎞
 *     ⎝ J             −D  ⎠ ⎝ dy ⎠  = −  ⎝ c − s + (∇ₛφ − y)/(Σₛ + δw)  ⎠ ,   D = 1/(Σₛ + δw) + δc.
 *
 * The row of a constraint that is far from its limits has a large D, and is eliminated too. */
#ifndef KKT_METHODS_INTERIOR_SYSTEM_H
#define KKT_METHODS_INTERIOR_SYSTEM_H

#include "linalg/ldlt.h"
#include "methods/interior/barrier.h"

typedef struct {
    const Barrier *barrier;
    real *gradient; /* of φ − f, for each quantity */
    real delta_w;   /* against the scales */

    bool dependent; /* δc was needed */

    /* Its own. */
    real last_delta_w;
    real *sigma;
    real *compliance, *D; /* for each constraint; the first is 1/(Σₛ + δw), or 0 for an equality */
    int *place;           /* of each quantity among the unknowns; −1 for none */
    Ldlt matrix;
    real *right_side, *row_side;
} System;

System system_new(const Barrier *barrier);

/* Factors it, with the least δw and δc that give it the inertia of a minimum: Algorithm IC. With H
 * NULL, δw is 1. False if none does. */
bool system_factor(System *self, const real *H);

/* The step d = (dx, ds) and dy, with `residual` for c − s. */
void system_solve(System *self, const real *residual, real *d, real *dy);

#endif
