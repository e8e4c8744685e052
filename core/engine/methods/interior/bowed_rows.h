/* Equalities that bend one way only, as a length does. Where such a row's multiplier has the other
 * sign, as in a link of a chain that is pressed, it makes the Hessian concave. On a fine mesh that
 * curvature grows with the number of points, and a multiple of I that covers it lets each point
 * move only by itself, so the curve crumples. With the multiplier reflected, the steps stay smooth.
 */
#ifndef KKT_METHODS_INTERIOR_BOWED_ROWS_H
#define KKT_METHODS_INTERIOR_BOWED_ROWS_H

#include "engine/methods/method.h"

/* For each row: 1 if it is an equality that looks convex about the run's point, −1 if concave, and
 * else 0. All are 0 if many bend both ways. `scale` is of the variables. It uses the trial point.
 */
const int *find_bows(Run *run, const real *scale);

/* Gives each bowed row's multiplier the sign of its bow. One that is 0 becomes `force` over the
 * row's scale. Returns whether any has changed. */
bool reflect_multipliers(int m, const int *bow, real force, const real *scale, real *y);

#endif
