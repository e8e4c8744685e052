/* The one loop that runs every method. */
#ifndef KKT_SOLVE_DRIVER_H
#define KKT_SOLVE_DRIVER_H

#include "methods/method.h"
#include "solve/engine.h"
#include "solve/judge.h"
#include "solve/snapshot.h"

typedef struct {
    const Job *job;
    Problem problem;
    Run run;
    Judge judge;
    const Method *method;
    long iterations;
    long iteration_limit, attempt_limit; /* on that count: the user's, and the present attempt's */
    long earlier_evaluations;            /* at other precisions */
    long last_traced;                    /* the iteration of the trace's last row */

    /* The attempt's best iterate so far, for a run that is cut short. */
    Snapshot best;
    real best_violation; /* 0 if it is feasible to the tolerance */

    bool tol_is_too_fine; /* the user's, for the noise; the run has a coarser one */

    real start_f, start_size; /* for telling divergence */
} Driver;

bool drive(const Job *job);

/* Its two halves, for a driver whose job, problem and method are set. The start goes in between. */
void prepare_driver(Driver *driver);
Status run_method(Driver *driver);

/* The parts of run_method. The first finds a start, or sets the message. The second runs a method
 * from the run's point and multipliers, for so many iterations, or with 0 to the usual limit. */
bool begin(Driver *driver);
Status attempt(Driver *driver, const Method *method, long iterations);

/* Why no more iterations may be taken, or NULL. */
const char *exhausted_limit(const Driver *driver);

void clear_columns(Driver *driver);
void count_iteration(Driver *driver);

/* Judges the run's point; thoroughly, if the method has `stalled` there. */
Verdict judge_iterate(Driver *driver, bool stalled);

/* The status of a point that the run has come back to: a success is judged again. */
Status confirm(Driver *driver, Status status);

/* `optimal`, or `feasible` for a problem with no objective. */
Status success(const Driver *driver);

/* refine.c: the job's rung. */
void refine(Driver *driver);

/* auto.c */
const Method *first_choice(const Problem *problem);
Status run_auto(Driver *driver);

/* polish.c: returns the status after the last Newton steps. */
Status polish(Driver *driver, Status status);

/* escape.c: each moves the run, from a saddle or from an optimum, or returns false. */
bool escape(Driver *driver, int earlier_escapes);
bool step_off_ledge(Driver *driver);

/* check.c: judges the start, and reports. */
void check_point(Driver *driver);

/* noise.c: what differences and hooks do to the tolerance, once the start is differentiated, and
 * to the status. */
void allow_for_noise(Driver *driver);
Status heed_black_box(Driver *driver, Status status);

/* subproblem.c: see Run. */
Status solve_linearised(Run *run, real *x);

/* start.c: evaluates the start. For a method that is not a paper's, it is first moved inside the
 * bounds, and off any place where a function or its slope is undefined. */
bool load_start(Driver *driver, Error *error);
bool find_defined_start(Driver *driver);

static inline bool start_is_computed(const Driver *driver) {
    return driver->job->settings->start_is_computed || driver->job->from.x;
}

/* Gives the variables their units, at the run's point. */
void start_units(Driver *driver);

/* fit.c */
void report_fit(Driver *driver, Status status);

/* report.c. The first lists the chosen quantities: "a", "a and b", "a, b and 7 more". */
const char *list_names(const Problem *problem, const bool *chosen);
const Value *to_values(Arena *arena, int count, const real *numbers);
real objective_as_written(const Problem *problem, const Point *point);
void trace_iterate(Driver *driver, bool is_last);
void report_work(Driver *driver);
void report(Driver *driver, Status status);

#endif
