/* The evidence for `unbounded`: a run has gone so far that the numbers are running out, the
 * objective is still falling as fast, and no limit lies in its way. */
#ifndef KKT_JUDGE_RAY_H
#define KKT_JUDGE_RAY_H

#include "engine/evaluate/problem.h"

/* Whether the run has left the start so far behind, falling, that it may be on a ray. */
bool is_running_away(const Problem *problem, const Point *start, const Point *point);

/* `earlier` is a point on the way from the start. */
bool judge_ray(Problem *problem, const Point *start, const Point *earlier, const Point *point);

#endif
