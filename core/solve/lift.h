/* From a job as written to the job that the engine runs: see model/lifting.h. lower.h leads back.
 */
#ifndef KKT_SOLVE_LIFT_H
#define KKT_SOLVE_LIFT_H

#include "model/lifting.h"
#include "solve/size.h"

/* Each makes a job that of its lifted model, which lives in `arena`, and notes it in the result. It
 * returns NULL, and leaves the job alone, if nothing is to be lifted. They come in this order. */
const Lifting *lift_job_kinks(Arena *arena, Job *job, Gauge *gauge);
const Lifting *lift_job_chains(Arena *arena, Job *job, Gauge *gauge);
const Lifting *lift_job_sums(Arena *arena, Job *job, Gauge *gauge);

/* If so, its derivatives can be counted only once its chains are cut. */
bool job_may_cut_chains(const Job *job);

#endif
