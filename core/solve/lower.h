/* From the result of a lifted model to that of the model as written. */
#ifndef KKT_SOLVE_LOWER_H
#define KKT_SOLVE_LOWER_H

#include "model/lifting.h"
#include "record/job.h"

/* The values as written of the nodes that were replaced, at x, or at the start if that is NULL.
 * They are its `constraints`, which is NULL if a bound is bad, which the solve goes on to report.
 */
Reading read_replaced(Arena *arena, Job job, const Lifting *lifting, const Value *x);

/* Rewrites the result of the job as written. Its variables, constraints and multipliers are the
 * first of the lifted ones. The functions are evaluated afresh, since a new variable need not be
 * at the value of what it replaced. */
void lower_result(const Job *job, const Lifting *lifting);

/* The same for chains. One that magnifies rounding may, as written, have other values at the
 * same point; then no success is claimed. */
void lower_chains(const Job *job, const Lifting *lifting);

/* Nor is one, if such a chain was solved as written: its rounding would excuse any slope. */
void doubt_uncut_chains(Job job, const Lifting *lifting);

#endif
