/* Equalities may force a quantity onto one of its own limits, as v₀ = 0 does beside v ≥ 0.
 * The barrier problem then has no interior, and the wall's multiplier grows without end. But such a
 * wall is not needed: each step goes towards the forced value. An inequality does the like if only
 * a corner of the bounds can meet it, as with x + y ≤ 0 beside x, y ≥ 0. Its variables are then
 * held there. */
#ifndef KKT_METHODS_INTERIOR_FORCED_H
#define KKT_METHODS_INTERIOR_FORCED_H

#include "engine/methods/interior/barrier.h"

/* Finds the forced values by substitution, one row at a time. The run's point must have slopes.
 * Only if `thorough` does it look at inequalities, and at nonlinear rows such as s₁ = s₀ + T·v₀,
 * which cost a few evaluations at the trial point. */
void drop_forced_walls(Barrier *barrier, bool thorough);

#endif
