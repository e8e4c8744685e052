/* From a job as written to the job that the engine runs: see model/lifting.h. lower.h leads back.
 */
#ifndef KKT_SOLVE_LIFT_H
#define KKT_SOLVE_LIFT_H

#include "model/lifting.h"
#include "record/job.h"

/* Makes a job that of its lifted model, which lives in `arena`, and notes it in the result. Returns
 * NULL, and leaves the job alone, if nothing is to be lifted. */
const Lifting *lift_job(Arena *arena, Job *job);

/* The same for long sums, where the first is for kinks. */
const Lifting *sparsify_job(Arena *arena, Job *job);

/* The engine for so many bits, in a solve with these settings. */
const Engine *engine_at(const Settings *settings, int bits);

#endif
