/* A hook gets the parameters in its environment, which leaves the protocol of its points as it is.
 */
#ifndef KKT_SOLVE_HOOK_PARAMETERS_H
#define KKT_SOLVE_HOOK_PARAMETERS_H

#include "record/job.h"

/* KKT_PARAMETER_name=value for each parameter that is one number, and then NULL. A number that was
 * written out keeps its text, and a formula has every digit of the job's precision. */
char *const *hook_environment(Arena *arena, const Job *job);

#endif
