/* How far a point that Newton's method has reached may be from the exact solution of the problem as
 * written. There are two parts: the next step, and what that step may be wrong by, since the
 * residuals of the KKT equations are known only to within the radii of their balls. */
#ifndef KKT_FINISH_ACCURACY_H
#define KKT_FINISH_ACCURACY_H

#include "engine/judge/newton.h"

/* The errors are absolute. */
typedef struct {
    real *x, *z; /* n, and n + m */
    real f;
    real *c; /* of each constraint that may be at a limit, by rounding alone; else 0 */
} Accuracy;

/* After newton_find, whose factors it uses. */
Accuracy accuracy_of(const Newton *newton);

#endif
