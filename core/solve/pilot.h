/* Cauchy's loss is not convex: from a poor start it settles on whichever few points lie near the
 * curve. A pilot fit with soft-l1, which is convex, offers a second start. */
#ifndef KKT_SOLVE_PILOT_H
#define KKT_SOLVE_PILOT_H

#include "record/job.h"

/* Gives the job new settings, in `arena`, if the pilot's end is the better start. */
void start_from_pilot(Arena *arena, Job *job);

#endif
