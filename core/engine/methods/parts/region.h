/* A trust region: the box |dⱼ| ≤ radius·scaleⱼ about the iterate, cut to the bounds.
 * Subproblems are posed in p = d/scale. */
#ifndef KKT_METHODS_PARTS_REGION_H
#define KKT_METHODS_PARTS_REGION_H

#include "engine/linalg/qp.h"
#include "engine/methods/method.h"

typedef struct {
    Run *run;
    real radius;
    real *scale;
    bool *shy; /* something is undefined on this variable's bound: approach it, never land on it */
} Region;

Region region_new(Run *run, real radius);

/* Gives the QP's variables their limits. */
void region_limit(const Region *region, Qp *qp);

/* Whether the QP holds variable j at a bound of the problem, and not at the region's edge. */
bool region_holds_at_bound(const Region *region, const Qp *qp, int j);

/* Puts the QP's step in the trial point; false if that is the iterate again. */
bool region_place_trial(const Region *region, const Qp *qp);

/* After a trial point that could not be evaluated or differentiated, at a step of this length. */
void region_avoid_fault(Region *region, real length);

static inline bool region_binds(const Region *region, real length) {
    return ge(length, mul(ratio(99, 100), region->radius));
}

#endif
