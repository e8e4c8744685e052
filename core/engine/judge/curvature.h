/* Directions in which the Lagrangian's curvature is negative or flat, along the active limits. */
#ifndef KKT_JUDGE_CURVATURE_H
#define KKT_JUDGE_CURVATURE_H

#include "engine/judge/newton.h"

/* After a step whose curvature is negative: whether it is so along a direction that leaves inwards
 * the limits which are met but have no multiplier. That direction is of the variables' scale. */
bool find_negative_curvature(Newton *newton, const Standing *standing, real *direction);

/* After a factorisation that is convex: turns a direction towards the least curvature, by so many
 * steps of inverse iteration, and gives it the variables' scale. Returns how much it grew at the
 * last step, which is 1 over that curvature. */
real seek_least_curvature(Newton *newton, int steps, real *direction);

#endif
