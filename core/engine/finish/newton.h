/* Newton's method on the KKT equations of an active set 𝒜, with no globalisation:
 *
 *     ⎛ H   Aᵀ ⎞ ⎛ dx ⎞       ⎛ ∇f + Aᵀy     ⎞
 *     ⎝ A   0  ⎠ ⎝ dy ⎠  = −  ⎝ c − its limit ⎠ ,   A = the rows of J in 𝒜.
 *
 * Variables at active bounds are put exactly on them, and multipliers outside 𝒜 are exactly 0. It
 * heads for the nearest KKT point, be that a minimum or not. */
#ifndef KKT_FINISH_NEWTON_H
#define KKT_FINISH_NEWTON_H

#include "engine/linalg/qp.h"
#include "engine/methods/method.h"

typedef struct {
    Run *run;
    Side *side; /* of each quantity: 𝒜 */

    real negligible; /* a pivot of the balanced matrix */

    /* About the last direction. */
    real *d;          /* dx */
    real *z, *dz;     /* the multipliers (z, y) after the step, and their change */
    real x_length;    /* the largest move, each variable against its size */
    bool is_regular;  /* no pivot was negligible: the solution is isolated */
    bool independent; /* no member of 𝒜 depends on the others */

    /* Workspace. */
    real *size, *right_side, *solution;
} Newton;

Newton *newton_new(Run *run);

/* Takes for 𝒜 the equalities, the limits that have a multiplier, and the violated ones. */
void newton_choose(Newton *self);

/* Lets go of the limits whose multipliers have the wrong sign, and takes in those that are violated
 * or have stopped the last move. Returns whether 𝒜 changed. */
bool newton_review(Newton *self);

/* Finds d at the run's point and multipliers. */
void newton_direction(Newton *self);

/* Puts x + dx in the trial point. */
void newton_place_trial(const Newton *self);

/* Moves the run along d; false, with the run as it was, if the functions are undefined there. */
bool newton_move(Newton *self);

/* Steps, reviewing 𝒜, for as long as the steps shrink; false if they do not become negligible. */
bool newton_converge(Newton *self, long *steps);

#endif
