/* Judges a point that the user gives, and finds the KKT point that it stands for. */
#ifndef KKT_DRIVE_CHECK_H
#define KKT_DRIVE_CHECK_H

#include "engine/drive/driver.h"

/* Judges the start, and reports. */
void check_point(Driver *driver);

#endif
