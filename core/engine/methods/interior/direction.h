/* The direction of an interior step, and the multipliers that shape it. */
#ifndef KKT_METHODS_INTERIOR_DIRECTION_H
#define KKT_METHODS_INTERIOR_DIRECTION_H

#include "engine/methods/interior/barrier_step.h"

typedef struct {
    Barrier *barrier;
    System system;
    real *d, *dy;
    real *residual;    /* for c − s */
    real slope;        /* ∇φᵀd */
    bool is_corrected; /* the walls have aims of their own, so it may not lead down */

    real *spare_d, *spare_dy; /* for whoever needs room */

    /* Its own. */
    const int *bow;         /* NULL until it is needed */
    int failed_reflections; /* in a row */
} Direction;

Direction direction_new(Barrier *barrier);

/* Factors the system at the run's point. False if no δw makes it convex. */
bool direction_factor(Direction *self);

/* Newton's step towards the walls' aims. False if it is not finite. */
bool direction_solve(Direction *self);

/* The same with μ for every aim. */
bool direction_solve_plainly(Direction *self);

/* Each variable against its scale. */
real direction_length(const Direction *self);

/* By least squares, as in section 3.6; or 0, if they come out large. */
void estimate_multipliers(Direction *self);

/* After a step from a violation of θ: estimates them afresh if they are running away. */
void curb_multipliers(Direction *self, real theta);

#endif
