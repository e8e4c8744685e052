/* What a solve checks and says about a model's data. */
#ifndef KKT_SOLVE_DATA_H
#define KKT_SOLVE_DATA_H

#include "record/job.h"

/* Refuses a sigma that is not positive. The reader cannot, since --set may change it. */
bool check_sigmas(const Job *job);

/* Adds to the result how many rows were used, if any might have been skipped. */
void report_rows(const Job *job);

#endif
