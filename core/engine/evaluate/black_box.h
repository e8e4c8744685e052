/* The part of a problem that is known only by its values. To the machine, each is a node whose
 * value and slopes come from here.
 *
 * Slopes are forward differences until the steps grow short, and then central. Each value has a
 * Hessian of its own, kept by secant updates, which cost no calls; a quadratic's is exact after n
 * steps. Where a guess will not do, they are measured by second differences. */
#ifndef KKT_EVALUATE_BLACK_BOX_H
#define KKT_EVALUATE_BLACK_BOX_H

#include "engine/evaluate/differences.h"

typedef struct {
    Oracle *oracle;
    Differences differences;
    bool noise_is_known;
    bool central;         /* from now on */
    bool always_measures; /* no secant updates */

    real *values;    /* at the machine's point */
    real *weights;   /* of the values, in the function whose Hessian the machine last made */
    real **hessians; /* NULL for a value that has shown no curvature */
    bool has_slopes, measured; /* at the point last differenced */

    /* Workspace. */
    real *slopes_before, *error_before, *s, *r, *second;
} BlackBox;

/* `noise` is NaN if it is to be gauged. */
BlackBox *black_box_new(Oracle *oracle, const real *lower, const real *upper, const real *unit,
                        real noise);

/* Points the machine at the box's values and slopes. */
void black_box_connect(BlackBox *box, Machine *machine);

/* Makes the slopes those of x. Returns false if they were already. */
bool black_box_differentiate(BlackBox *box, const real *x);

/* Makes the Hessians second differences at the point last differenced, whose slopes are central. */
void black_box_measure(BlackBox *box);

/* H += Σ weightsₖ·∇²uₖ, for a lower triangle H. */
void black_box_add_hessian(const BlackBox *box, real *H);

/* The finest tolerance that central differences can vouch for. */
real black_box_tolerance(const BlackBox *box);

#endif
