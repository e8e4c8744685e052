/* Where a run was heading when a limit ended it. */
#ifndef KKT_CLI_SWEEP_TREND_H
#define KKT_CLI_SWEEP_TREND_H

#include "record/result.h"

/* A phrase that tells slow from diverging, by the residuals in the trace, which may be thinned.
 * NULL if the run was too short to tell. */
const char *trend_text(Arena *arena, const Result *result);

#endif
