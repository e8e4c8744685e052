/* --sensitivity: the derivatives of a solution by the parameters, or a note on why it has none. */
#ifndef KKT_SOLVE_SENSITIVITY_H
#define KKT_SOLVE_SENSITIVITY_H

#include "record/job.h"

/* For the job that the engine ran, before its result is lowered to the model as `written`. */
void find_sensitivity(const Job *job, const Model *written);

/* Once the status is final: only a success has derivatives. */
void confirm_sensitivity(const Job *job);

#endif
