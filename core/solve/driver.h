/* The one loop that runs every method. */
#ifndef KKT_SOLVE_DRIVER_H
#define KKT_SOLVE_DRIVER_H

#include "methods/method.h"
#include "solve/engine.h"
#include "solve/judge.h"

typedef struct {
    const Job *job;
    Problem problem;
    Run run;
    Judge judge;
    const Method *method;
    long iterations, iteration_limit;
    long last_traced; /* the iteration of the trace's last row */

    /* The best iterate so far, for a run that is cut short. */
    Point *best;
    real *best_z;
    real best_violation; /* 0 if it is feasible to the tolerance */

    bool tol_is_too_fine; /* the user's, for the noise; the run has a coarser one */

    real start_f, start_size; /* for telling divergence */
} Driver;

bool drive(const Job *job);

/* Its two halves, for a driver whose job, problem and method are set. The start goes in between. */
void prepare_driver(Driver *driver);
Status run_method(Driver *driver);

/* `optimal`, or `feasible` for a problem with no objective. */
Status success(const Driver *driver);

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

/* Gives the variables their units, at the run's point. */
void start_units(Driver *driver);

/* report.c */
const Value *to_values(Arena *arena, int count, const real *numbers);
real objective_as_written(const Problem *problem, const Point *point);
void trace_iterate(Driver *driver, bool is_last);
void report(Driver *driver, Status status);

#endif
