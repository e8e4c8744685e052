/* Leaving a KKT point that is no minimum. */
#ifndef KKT_DRIVE_ESCAPE_H
#define KKT_DRIVE_ESCAPE_H

#include "engine/drive/driver.h"

/* Each moves the run, from a saddle or from an optimum, or returns false. */
bool escape(Driver *driver, int earlier_escapes);
bool step_off_ledge(Driver *driver);

#endif
