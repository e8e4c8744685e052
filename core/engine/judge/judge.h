/* Decides whether there is evidence that a point is optimal, or feasible for a problem with no
 * objective. It works from the problem as written, and its yardstick is rounding error, which is
 * the same in any units and from any origin. docs/methods.md states the tests. */
#ifndef KKT_JUDGE_JUDGE_H
#define KKT_JUDGE_JUDGE_H

#include "engine/judge/probe.h"

typedef enum {
    VERDICT_VIOLATED,
    VERDICT_NOT_STATIONARY,
    VERDICT_SADDLE, /* a KKT point that is no minimum */
    VERDICT_OPTIMAL
} Verdict;

/* In the order in which they are made. */
typedef enum {
    TEST_NONE,
    TEST_FEASIBILITY,
    TEST_COMPLEMENTARITY,
    TEST_STATIONARITY,
    TEST_GAIN,
    TEST_MULTIPLIERS,
    TEST_POLE,
    TEST_CURVATURE,
    TEST_UNDERFLOW,
    TEST_NOISE,
    TEST_DESCENT
} Test;

typedef struct {
    Verdict verdict;
    Test failed;
    int quantity;        /* that failed it; −1 for none */
    real measure, limit; /* that it should have been within */
    Curvature curvature;
    bool is_exact; /* every equation is met to rounding */
    Doubt doubt;   /* why more precision might overturn the verdict */
} Judgement;

/* The workspace of judgements, which holds what the last one worked out. */
typedef struct {
    Problem *problem;
    real tol;   /* on Newton's step */
    real slack; /* on a constraint that no step can mend, against its own size */
    Newton *newton;
    Standing *standing;
    real *size;      /* of each variable: see find_sizes */
    real *spill;     /* for each equation: see uncertainty.h */
    real *direction; /* of negative curvature, after TEST_CURVATURE */
    Probe *probe;    /* has the lower point, after TEST_DESCENT */
} Judge;

Judge judge_new(Problem *problem, real tol, real slack);

/* The tests of the first order alone, up to TEST_MULTIPLIERS. They leave Newton's step. */
Judgement judge_first_order(Judge *judge, const Point *point, const real *z);

/* The rest, straight after those have passed. They may evaluate other points. */
Judgement judge_second_order(Judge *judge, Judgement judgement);

/* All of them. */
Judgement judge_point(Judge *judge, const Point *point, const real *z);

/* The test of feasibility alone, after newton_survey. */
Judgement judge_feasibility(Judge *judge);

Probe *judge_probe(Judge *judge);

#endif
