/* The choice among the builds of the numerical code, and what the one in double tells any caller.
 */
#ifndef KKT_SOLVE_ENGINES_H
#define KKT_SOLVE_ENGINES_H

#include "record/job.h"

static inline bool is_in_double(const Settings *settings) {
    return !settings->digits && !settings->bits;
}

/* The smallest engine on MPFR that holds so many bits. */
const Engine *engine_for(int bits);

/* The engine for so many bits, in a solve with these settings. */
const Engine *engine_at(const Settings *settings, int bits);

/* The residuals at a result's point, in double: first those that stand once, and then all the rows
 * of each of the others in turn. NULL for a problem with a hook. */
const double *residuals_at(Arena *arena, const Model *model, const Settings *settings,
                           const Result *result, int *count);

#endif
