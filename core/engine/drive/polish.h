/* The last Newton steps on the active set. They put variables exactly on their bounds, and often
 * finish what a method has had to leave just short of the tolerance. */
#ifndef KKT_DRIVE_POLISH_H
#define KKT_DRIVE_POLISH_H

#include "engine/drive/driver.h"

/* Returns the status after them. */
Status polish(Driver *driver, Status status);

#endif
