/* When double cannot tell, ask MPFR. A result that comes with a Doubt is worked out again with far
 * more bits, and rounded back. */
#ifndef KKT_SOLVE_ARBITER_H
#define KKT_SOLVE_ARBITER_H

#include "record/job.h"

/* After a job at any one precision. Where no other precision may be used, or it would take too
 * long, a note states the doubt. */
void settle_doubt(const Job *job);

#endif
