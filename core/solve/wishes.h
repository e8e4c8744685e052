/* The tolerances among Settings.wishes. Each is met by ordinary runs at another `tol`, so a success
 * always has the judge's evidence. */
#ifndef KKT_SOLVE_WISHES_H
#define KKT_SOLVE_WISHES_H

#include "record/job.h"

/* Runs the method and settles any doubt. Then it falls back on acceptable_tol if it has stalled,
 * and goes on towards the absolute limits if it has succeeded. False, with the error set, if the
 * problem is refused. */
bool run_as_wished(const Job *job);

/* For the result on the model as written: a success that misses an absolute limit is only
 * acceptable if the miss is within acceptable_tol, and else has stalled. */
void hold_to_limits(const Job *job);

#endif
