/* What the engine in double tells the code around it. */
#ifndef KKT_SOLVE_ESTIMATE_H
#define KKT_SOLVE_ESTIMATE_H

#include "solve/constants.h"

/* The residuals at a result's point, in double: first those that stand once, and then all the rows
 * of each of the others in turn. NULL for a problem with a hook. */
const double *residuals_at(Arena *arena, const Model *model, const Settings *settings,
                           const Result *result, int *count);

#endif
