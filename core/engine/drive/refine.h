/* One rung of the ladder in digits.c: Newton steps at one precision, from the rung below. */
#ifndef KKT_DRIVE_REFINE_H
#define KKT_DRIVE_REFINE_H

#include "engine/drive/driver.h"

void refine(Driver *driver);

#endif
