/* In a recurrence such as s[i] = s[i-1] + h·f(s[i-1], u[i]), each link depends on all the variables
 * before it, so the gradients take the square of the chain's length and the Hessian the cube. With
 * a new variable every few links, tied by an equality as in multiple shooting, both are linear. */
#ifndef KKT_SOLVE_CHAINS_H
#define KKT_SOLVE_CHAINS_H

#include "model/lifting.h"
#include "tape/census.h"

/* False for a model that is too small to gain, or whose statistics need its formulas as written. */
bool may_cut_chains(const Model *model);

/* NULL unless the tape would be far larger than the graph. `bound` is census_bound's. */
Lifting *lift_chains(Arena *arena, Arena *scratch, const Model *model, const Census *bound);

#endif
