/* The functions of a model at given points, with no method run and nothing judged. */
#ifndef KKT_DRIVE_READING_H
#define KKT_DRIVE_READING_H

#include "record/job.h"

/* False, with the job's error set, if the model's limits are bad. */
bool take_readings(const Job *job, Reading *readings, int count);

#endif
