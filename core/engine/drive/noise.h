/* What rounding, differences and hooks do to the tolerance and the status. */
#ifndef KKT_DRIVE_NOISE_H
#define KKT_DRIVE_NOISE_H

#include "engine/drive/driver.h"

/* Once the start is differentiated. */
void allow_for_noise(Driver *driver);

Status heed_noise(Driver *driver, Status status);

#endif
