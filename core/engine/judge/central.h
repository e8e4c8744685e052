/* The evidence for `optimal` at a point just inside its limits, as an interior method leaves it. It
 * serves a large problem whose active set Newton's finish cannot settle: on a singular arc,
 * thousands of limits are neither clearly met nor clearly left.
 *
 * The point is feasible to rounding. Each multiplier has the right sign, and their products with
 * the gaps add up to no more than `allowed`, which bounds what closing the gaps could gain. With
 * the limits as springs of that softness, the curvature is not negative, and Newton's step is short
 * and gains no more. */
#ifndef KKT_JUDGE_CENTRAL_H
#define KKT_JUDGE_CENTRAL_H

#include "engine/judge/judge.h"

/* Σ |multiplier·gap|, over the limits that there are. */
real duality_gap(const Problem *problem, const Point *point, const real *z);

/* The largest term of that sum. */
real largest_gap(const Problem *problem, const Point *point, const real *z);

Judgement judge_central(Judge *judge, const Point *point, const real *z, real allowed);

#endif
