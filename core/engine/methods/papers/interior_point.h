/* A first phase for linear constraints: a point near the iterate that meets the equalities, and is
 * strictly inside every inequality that leaves room. */
#ifndef KKT_METHODS_PAPERS_INTERIOR_POINT_H
#define KKT_METHODS_PAPERS_INTERIOR_POINT_H

#include "engine/methods/papers/standard_form.h"

typedef enum {
    INTERIOR_FOUND,
    INTERIOR_UNDEFINED, /* the functions are not defined at the points found */
    INTERIOR_INFEASIBLE
} InteriorOutcome;

/* To the tolerance of the run. */
bool iterate_is_interior(const Run *run, const StandardForm *form);

/* Leaves the point in run->trial, and sets `pinned` for each inequality that leaves no room, as
 * each of x1 + x2 ≤ 1 and x1 + x2 ≥ 1 does. */
InteriorOutcome find_interior_point(Run *run, const StandardForm *form, bool *pinned);

#endif
