/* One measure for the violation of constraints that each have their own units. */
#ifndef KKT_METHODS_PARTS_VIOLATION_H
#define KKT_METHODS_PARTS_VIOLATION_H

#include "engine/evaluate/problem.h"

/* The weight that turns constraint i's violation into roughly a distance in the scaled variables.
 * Where the gradient all but vanishes, the violation itself sets it. */
real constraint_weight(const Problem *problem, const Point *point, const real *scale, int i);

/* φ = ½ Σ (weightᵢ·violationᵢ)², with no weights if that is NULL. */
real squared_violation(const Problem *problem, const Point *point, const real *weight);

/* θ = Σ weightᵢ·violationᵢ, leaving out of each violation its `noise`, unless that is NULL. */
real weighted_violation(const Problem *problem, const Point *point, const real *weight,
                        const real *noise);

#endif
