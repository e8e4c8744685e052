/* Plain measures of how nearly a point meets the KKT conditions. They are for the reader, and for
 * telling when a point is worth judging. They are no evidence. */
#ifndef KKT_JUDGE_RESIDUAL_H
#define KKT_JUDGE_RESIDUAL_H

#include "engine/evaluate/problem.h"

/* Unscaled. `work` has room for every variable. */
real stationarity_residual(const Problem *problem, const Point *point, const real *z, real *work);
real feasibility_residual(const Problem *problem, const Point *point);
real complementarity_residual(const Problem *problem, const Point *point, const real *z);

typedef struct {
    Problem *problem;
    real *z; /* the last point's multipliers, less those of limits that seem inactive */
    real *scale, *slope, *terms, *stiffness;
} Screen;

Screen screen_new(Problem *problem);

/* For a point inside its limits, with all its multipliers: the same, with no regard to the gaps. */
real screen_inside(Screen *self, const Point *point, const real *z, real enough);

/* The largest residual, each against what a move of the variables' sizes would do to it. Once that
 * is known to be above `enough`, the rest is skipped. */
real screen_point(Screen *self, const Point *point, const real *z, real enough);

#endif
