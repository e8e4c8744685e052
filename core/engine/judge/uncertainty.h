/* How the rounding of the equations reaches the unknowns, by the factors of Newton's step. */
#ifndef KKT_JUDGE_UNCERTAINTY_H
#define KKT_JUDGE_UNCERTAINTY_H

#include "engine/judge/newton.h"

/* For each unknown, about the largest step that the equations' noise alone calls for. */
void find_uncertainty(Newton *newton, real *uncertainty);

/* An equation whose terms are all 0 but for rounding is never met to the rounding of those terms.
 * This finds what such unknowns spill into each equation. `work` has room for every quantity. */
void find_spill(Newton *newton, real *work, real *spill);

#endif
