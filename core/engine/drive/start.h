/* The first iterate. */
#ifndef KKT_DRIVE_START_H
#define KKT_DRIVE_START_H

#include "engine/drive/driver.h"

/* From the settings, the model or an earlier precision. */
bool load_start(Driver *driver, Error *error);

/* Evaluates it. For a method that is not a paper's, it is first moved inside the bounds, and off
 * any place where a function or its slope is undefined. False, with the message, if there is no
 * other. */
bool begin(Driver *driver);

/* Gives the variables their units, at the run's point. */
void start_units(Driver *driver);

#endif
