/* One rung of the ladder in digits.c: Newton steps at one precision, from the rung below. */
#ifndef KKT_DRIVE_REFINE_H
#define KKT_DRIVE_REFINE_H

#include "engine/drive/driver.h"

void refine(Driver *driver);

/* How many of the job's bits survive cancellation, in the constants and at the start. */
int surviving_bits(const Job *job);

#endif
