/* Refuses a problem that is too large, before any memory is taken for it. */
#ifndef KKT_SOLVE_SIZE_H
#define KKT_SOLVE_SIZE_H

#include "record/job.h"

/* False, with the error set, if the job is too large for that engine. */
bool check_size(const Job *job, const Engine *engine);

#endif
