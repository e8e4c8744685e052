/* Multipliers for a point that comes without them. */
#ifndef KKT_FINISH_MULTIPLIERS_H
#define KKT_FINISH_MULTIPLIERS_H

#include "engine/evaluate/problem.h"

/* The (z, y) with the right signs that minimise ‖∇f + Jᵀy + z‖ in the scaled variables, among
 * those that are 0 for every limit but the ones that are violated or nearly met. */
void least_squares_multipliers(Problem *problem, const Point *point, real *z);

#endif
