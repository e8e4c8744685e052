/* Decides whether a point is optimal, from residuals that it recomputes from the problem as
 * written. docs/methods.md states the tests. */
#ifndef KKT_JUDGE_JUDGE_H
#define KKT_JUDGE_JUDGE_H

#include "engine/judge/curvature.h"

typedef enum {
    VERDICT_VIOLATED,
    VERDICT_NOT_STATIONARY,
    VERDICT_SADDLE, /* a KKT point where the curvature is negative */
    VERDICT_OPTIMAL /* or feasible, for a problem with no objective */
} Verdict;

typedef enum {
    TEST_NONE,
    TEST_FEASIBILITY,
    TEST_COMPLEMENTARITY,
    TEST_STATIONARITY,
    TEST_CURVATURE,
    TEST_NOISE,    /* differences show nothing */
    TEST_UNDERFLOW /* the slope is 0 only because it is too small to hold */
} Test;

typedef struct {
    Verdict verdict;
    Test failed;
    int quantity; /* that failed it */
    Curvature curvature;
} Judgement;

/* The workspace of judgements. */
typedef struct {
    Problem *problem;
    real tol;
    KktPoint kkt;     /* of the last point judged */
    Tangent *tangent; /* made when first needed */
    real *inner_terms, *excused, *stiffness;
} Judge;

void judge_start(Judge *judge, Problem *problem, real tol);

/* Multipliers of the wrong sign, or of limits that are not active, count as 0; those of active
 * bounds are recomputed. A judgement that is not `thorough` may turn a point down early, when it
 * is far off by cheap measures; it accepts nothing more. */
Judgement judge_point(Judge *judge, const Point *point, const real *z, bool thorough);

/* The curvature along the limits that have a multiplier in z, at a point that need not be near a
 * KKT point. */
Curvature judge_curvature(Judge *judge, const Point *point, const real *z);

/* Fills in kkt.standing, which a judgement that ends early leaves undone. */
void judge_standings(Judge *judge, const Point *point);

/* The unscaled residuals of a point and its multipliers, as they are. */
real stationarity_residual(Judge *judge, const Point *point, const real *z);
real feasibility_residual(const Problem *problem, const Point *point);
real complementarity_residual(const Problem *problem, const Point *point, const real *z);

#endif
