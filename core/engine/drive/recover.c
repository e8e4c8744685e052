#include "engine/drive/recover.h"

#include "engine/drive/report.h"
#include "engine/evaluate/scale.h"
#include "engine/evaluate/structure.h"
#include "engine/methods/parts/restoration.h"
#include "engine/methods/parts/violation.h"

enum {
    MOST_ESCAPE_TRIES = 20,
    MOST_RESTORING_STEPS = 1000,
    MOST_CONFLICT_STEPS = 30,
    MOST_HALVINGS = 20,
    MOST_PROJECTIONS = 6
};

static bool move_to_probe(Driver *driver) {
    Run *const run = &driver->run;
    point_copy(run->problem, driver->judge.probe->lower, run->trial);
    if (!differentiate(run->problem, run->trial))
        return false;
    run_accept(run);
    return true;
}

/* Along the negative curvature: farther each time, and in turn each way. */
bool leave_saddle(Driver *driver, int earlier_escapes) {
    Run *const run = &driver->run;
    const int n = run->problem->n;
    if (driver->judgement.failed == TEST_DESCENT)
        return move_to_probe(driver);
    real t = mul(ratio(earlier_escapes % 2 ? -1 : 1, 100), power_whole(whole(3), earlier_escapes));
    for (int tries = 0; tries < MOST_ESCAPE_TRIES; tries++) {
        copy(n, run->point->x, run->trial->x);
        axpy(n, t, driver->judge.direction, run->trial->x);
        keep_within_bounds(run->problem, run->trial->x);
        if (!all_equal(n, run->point->x, run->trial->x) && run_try(run)) {
            run_accept(run);
            return true;
        }
        t = over(t, tries % 2 ? -4 : -1);
    }
    return false;
}

bool leave_plateau(Driver *driver) {
    return has_objective(&driver->problem) && !driver->problem.box &&
           driver->judgement.verdict != VERDICT_VIOLATED &&
           probe_magnitudes(judge_probe(&driver->judge), driver->run.start->x) &&
           move_to_probe(driver);
}

/* Along the line; or with each growing variable raised as by a power of the others. */
static void extrapolate(const Run *run, const Point *earlier, bool as_powers, real *x) {
    const int n = run->problem->n;
    for (int j = 0; j < n; j++) {
        const real now = run->point->x[j];
        const real growth = quo(now, earlier->x[j]);
        const bool grows = gt(
            absolute(now), times(1000, larger(absolute(run->start->x[j]), run->problem->unit[j])));
        x[j] = !grows      ? now
               : as_powers ? mul(now, is_finite(growth) && gt(growth, ONE) ? square(growth) : ONE)
                           : add(now, mul(ten_to(12), sub(now, earlier->x[j])));
    }
    keep_within_bounds(run->problem, x);
}

/* Newton's steps on the constraints alone, between two points. Returns where they are met, or NULL.
 */
static Point *project(Driver *driver, Point *point, Point *spare) {
    Problem *const problem = &driver->problem;
    Newton *const newton = driver->judge.newton;
    const int sense = problem->sense;
    for (int k = 0; !is_nearly_feasible(problem, point, ZERO); k++) {
        problem->sense = 0;
        newton_find(newton, point, driver->run.z);
        newton_respect_limits(newton);
        problem->sense = sense;
        if (k == MOST_PROJECTIONS || !take_newton_step(newton, point, newton->d, spare))
            return NULL;
        Point *const left = point;
        point = spare;
        spare = left;
    }
    return point;
}

bool stride_along_ray(Driver *driver, const Point *earlier) {
    Run *const run = &driver->run;
    const real fall = sub(run->start->f, run->point->f);
    for (int as_powers = 0; as_powers <= 1; as_powers++) {
        extrapolate(run, earlier, as_powers, run->trial->x);
        const Point *const far =
            run_try(run) ? project(driver, run->trial, driver->finish.spare[0]) : NULL;
        if (!far || !gt(sub(run->point->f, far->f), over(fall, 10)))
            continue;
        if (far != run->trial)
            point_copy(run->problem, far, run->trial);
        differentiate(run->problem, run->trial);
        run_accept(run);
        clear(run->problem->n + run->problem->m, run->z);
        count_move(driver);
        return true;
    }
    return false;
}

static bool lower_violation(Run *run, const real *step) {
    const int n = run->problem->n;
    for (int halvings = 0; halvings < MOST_HALVINGS; halvings++) {
        copy(n, run->point->x, run->trial->x);
        axpy(n, two_to(-halvings), step, run->trial->x);
        keep_within_bounds(run->problem, run->trial->x);
        if (all_equal(n, run->point->x, run->trial->x))
            return false;
        if (evaluate(run->problem, run->trial) &&
            lt(squared_violation(run->problem, run->trial, run->weight),
               squared_violation(run->problem, run->point, run->weight)) &&
            differentiate(run->problem, run->trial)) {
            run_accept(run);
            return true;
        }
    }
    return false;
}

Conflict find_conflict(Driver *driver) {
    Run *const run = &driver->run;
    real *const step = driver->judge.direction;
    for (int k = 0;; k++) {
        const Conflict conflict = judge_conflict(run->problem, run->point, run->weight, step);
        if (conflict || k == MOST_CONFLICT_STEPS || exhausted_limit(driver) ||
            !lower_violation(run, step))
            return conflict;
        count_move(driver);
    }
}

Step seek_feasibility(Driver *driver) {
    Run *const run = &driver->run;
    Restoration *const restoration = restoration_new(run);
    restoration_begin(restoration);
    clear(run->problem->n + run->problem->m, run->z);
    for (int k = 0; !is_nearly_feasible(run->problem, run->point, driver->judge.slack); k++) {
        if (k == MOST_RESTORING_STEPS || exhausted_limit(driver))
            return STEP_STALLED;
        const Step step = restoration_step(restoration);
        if (step != STEP_TAKEN)
            return step;
        count_move(driver);
    }
    return STEP_TAKEN;
}
