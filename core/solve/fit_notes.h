/* What a solve checks and says about a model's data. */
#ifndef KKT_SOLVE_FIT_NOTES_H
#define KKT_SOLVE_FIT_NOTES_H

#include "record/job.h"

/* Refuses a sigma that is not positive. The reader cannot, since --set may change it. */
bool check_sigmas(const Job *job);

/* Gives a final result its caveat and the reader's notes, how many rows were used, and which
 * variables they leave open. */
void report_data(const Job *job);

#endif
