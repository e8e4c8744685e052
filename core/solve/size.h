/* Refuses a problem that is too large, before any memory is taken for it. Each check returns false
 * with the error set. */
#ifndef KKT_SOLVE_SIZE_H
#define KKT_SOLVE_SIZE_H

#include "record/job.h"

/* Whether the method, or the kind of problem, allows only dense matrices. */
bool stays_dense(const Job *job);

/* Of all the parts of the formulas. */
double most_partial_derivatives(const Graph *graph);

/* Against the limits that are the same on every machine. */
bool check_size(const Job *job);

/* Against the memory that there is, for a job that has passed check_size. */
bool check_memory(const Job *job);

#endif
