#ifndef KKT_DRIVE_ABANDON_H
#define KKT_DRIVE_ABANDON_H

#include "engine/drive/driver.h"

/* The result of a run that its watch has abandoned at any moment, even before the problem was
 * ready. It states the best point, and evaluates nothing: what is not at hand is NaN. */
void report_abandoned(Driver *driver, const char *reason);

#endif
