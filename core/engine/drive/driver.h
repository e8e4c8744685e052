/* The state of a solve at one precision, which every stage of it shares. */
#ifndef KKT_DRIVE_DRIVER_H
#define KKT_DRIVE_DRIVER_H

#include "engine/finish/finish.h"
#include "engine/finish/snapshot.h"
#include "engine/judge/conflict.h"
#include "engine/judge/residual.h"
#include "engine/methods/method.h"

typedef struct {
    const Job *job;
    Problem problem;
    Run run;
    Screen screen;
    Judge judge;
    Finish finish;
    Judgement judgement; /* the last */
    Conflict conflict;   /* the evidence for `infeasible` */
    const Method *method;
    long iterations;
    long iteration_limit, attempt_limit; /* on that count: the user's, and the present attempt's */
    long earlier_evaluations;            /* at other precisions */
    long last_traced;                    /* the iteration of the trace's last row */

    /* The attempt's best iterate so far, for a run that is cut short. */
    Snapshot best;
    real best_violation; /* 0 if it is feasible to the tolerance */

    Snapshot start;
    const Point *known_optimum; /* one that the present attempt is to beat, or NULL */
    real central_gap; /* the gap allowed, if the run has ended on central.h's evidence; else 0 */

    bool has_tied;        /* with the known optimum */
    bool tol_is_too_fine; /* the user's, for the noise; the run has a coarser one */
    bool is_near_finish;  /* the run has ended near the point of the finish, and not on it */
    bool
        is_known_feasible; /* some point is, near enough to the start that rounding hides nothing */
} Driver;

/* For a driver whose job, problem and method are set. */
void prepare_driver(Driver *driver);

/* Why no more iterations may be taken, or NULL. */
const char *exhausted_limit(const Driver *driver);

void clear_columns(Driver *driver);

/* Judges the run's point as it is. */
Verdict judge_iterate(Driver *driver);

/* `optimal`, or `feasible` for a problem with no objective. */
Status success(const Driver *driver);

/* Objectives that differ from f by no more than this are as good. */
static inline real tie_margin(const Run *run, real f) {
    return mul(times(10, run->tol), absolute(f));
}

static inline bool start_is_computed(const Driver *driver) {
    return driver->job->settings->start_is_computed || driver->job->from.x;
}

#endif
