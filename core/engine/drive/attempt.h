/* The one loop that runs every method. */
#ifndef KKT_DRIVE_ATTEMPT_H
#define KKT_DRIVE_ATTEMPT_H

#include "engine/drive/driver.h"

/* Runs a method from the run's point and multipliers, for so many iterations, or with 0 to the
 * usual limit. */
Status attempt(Driver *driver, const Method *method, long iterations);

/* From the start, for the driver's own method. */
Status run_method(Driver *driver);

#endif
