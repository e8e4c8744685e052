/* The one loop that runs every method. */
#ifndef KKT_DRIVE_ATTEMPT_H
#define KKT_DRIVE_ATTEMPT_H

#include "engine/drive/driver.h"

/* Finds a start, or sets the message. */
bool begin(Driver *driver);

/* Runs a method from the run's point and multipliers, for so many iterations, or with 0 to the
 * usual limit. */
Status attempt(Driver *driver, const Method *method, long iterations);

/* Both, for the driver's own method. */
Status run_method(Driver *driver);

#endif
