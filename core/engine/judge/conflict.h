/* The evidence for `infeasible`, at a point where φ = ½ Σ (weightᵢ·violationᵢ)² has ceased to fall.
 */
#ifndef KKT_JUDGE_CONFLICT_H
#define KKT_JUDGE_CONFLICT_H

#include "engine/evaluate/problem.h"

typedef enum {
    CONFLICT_UNPROVEN,
    CONFLICT_LOCAL, /* φ has a true local minimum here, far above rounding */
    CONFLICT_LINEAR /* multipliers add linear constraints up to a contradiction */
} Conflict;

/* Leaves Newton's step on φ in `step`, which has room for every quantity; or 0 if there is none. */
Conflict judge_conflict(Problem *problem, const Point *point, const real *weight, real *step);

#endif
