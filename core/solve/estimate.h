/* What the engine in double tells the code around it. */
#ifndef KKT_SOLVE_ESTIMATE_H
#define KKT_SOLVE_ESTIMATE_H

#include "record/result.h"
#include "record/settings.h"

/* The nearest double to a constant, given the values of the parameters that it may use. */
double number_estimate(const Number *number, const Number *parameters, int parameter_count);

/* The residuals at a result's point, in double: first those that stand once, and then all the rows
 * of each of the others in turn. NULL for a problem with a hook. */
const double *residuals_at(Arena *arena, const Model *model, const Settings *settings,
                           const Result *result, int *count);

#endif
