/* Ways on from a point where a method has stopped, and which is no minimum. */
#ifndef KKT_DRIVE_RECOVER_H
#define KKT_DRIVE_RECOVER_H

#include "engine/drive/driver.h"

/* Each moves the run, or returns false. From a saddle, as the judgement shows it: */
bool leave_saddle(Driver *driver, int earlier_escapes);

/* and from a plateau, by trying each variable at other magnitudes. */
bool leave_plateau(Driver *driver);

/* For a run that is running away: goes on much farther the way that it has come from an earlier
 * point, if that is feasible and far lower. */
bool stride_along_ray(Driver *driver, const Point *earlier);

/* After STEP_INFEASIBLE: the evidence for that, which Newton's steps on the violation may first
 * have to sharpen. */
Conflict find_conflict(Driver *driver);

/* Lowers the violation alone, in counted iterations. STEP_TAKEN means that it has been mended. */
Step seek_feasibility(Driver *driver);

#endif
