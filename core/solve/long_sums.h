/* A function of a long sum, such as (Σ x)² or log Σ exp x, has a dense Hessian of low rank, and so
 * has a product of two. With a new variable for the sum, tied to it by an equality, the Hessian is
 * sparse and the Jacobian has one long row. */
#ifndef KKT_SOLVE_LONG_SUMS_H
#define KKT_SOLVE_LONG_SUMS_H

#include "model/lifting.h"
#include "tape/census.h"

enum { FEWEST_FOR_LONG_SUMS = 1000 }; /* variables; with fewer, a dense Hessian costs little */

/* NULL unless it clearly pays. The model must have passed check_derivatives, and `bound` is
 * census_bound's. */
Lifting *lift_long_sums(Arena *arena, Arena *scratch, const Model *model, const Census *bound);

#endif
