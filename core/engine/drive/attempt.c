#include "engine/drive/attempt.h"

#include <limits.h>

#include "engine/drive/central_path.h"
#include "engine/drive/conclude.h"
#include "engine/drive/noise.h"
#include "engine/drive/recover.h"
#include "engine/drive/report.h"
#include "engine/drive/start.h"
#include "engine/drive/warm_start.h"
#include "engine/evaluate/scale.h"
#include "engine/evaluate/structure.h"
#include "engine/evaluate/units.h"
#include "engine/judge/ray.h"

enum {
    MOST_ESCAPES = 8,
    MOST_RESCALINGS = 4,
    MOST_PLATEAUS = 4,
    MOST_RESUMPTIONS = 3,
    STEPS_BETWEEN_STRIDES = 10,
    FIRST_REVIEW = 50,        /* of the units, in iterations; then ever less often */
    FIRST_LARGE_REVIEW = 450, /* a large problem needs that many in the best of units */
    FIRST_PATIENCE = 4        /* iterations before a finish that has failed is tried again */
};

/* What the loop does next. */
typedef enum { COURSE_STEP, COURSE_RESTART, COURSE_END } Course;

/* The history of one attempt. */
typedef struct {
    Driver *driver;
    Status status; /* with COURSE_END */
    int escapes, rescalings, plateaus, resumptions;
    bool has_restored;
    long next_review;

    /* A finish is tried when the residuals are below this, and after a failure only later. */
    real nearness, last_nearness, failed_nearness;
    long next_finish, patience;
    bool has_finished_copy; /* a paper's method is on its way to that point */

    CentralPath path;

    Point *waymark;   /* on a run that is running away, */
    long next_stride; /* which is helped along from time to time */
} Attempt;

static Course end(Attempt *self, Status status) {
    self->status = status;
    return COURSE_END;
}

static const char *limit_reached(const Driver *driver) {
    const char *const limit = exhausted_limit(driver);
    return !limit && driver->iterations >= driver->attempt_limit ? out_of_iterations : limit;
}

/* A feasible point beats any other; then the objective decides, or else the violation. */
static void remember_if_best(Driver *driver) {
    const Run *const run = &driver->run;
    const Point *const point = run->point;
    const real violation = is_nearly_feasible(run->problem, point, run->tol)
                               ? ZERO
                               : feasibility_residual(run->problem, point);
    if (!driver->best.point || lt(violation, driver->best_violation) ||
        (eq(violation, driver->best_violation) && le(point->f, driver->best.point->f))) {
        driver->best_violation = violation;
        snapshot_take(&driver->best, run);
    }
}

/* A method that converges slowly hands over early, however fine the tolerance. */
static bool is_worth_finishing(Attempt *self) {
    Driver *const driver = self->driver;
    const Run *const run = &driver->run;
    if (run->is_under_way && !limit_reached(driver))
        return false;
    const real slow = driver->method->info.from_paper || run->problem->box ? ZERO : ten_to(-6);
    const real nearness =
        screen_point(&driver->screen, run->point, run->z, larger(self->nearness, slow));
    const bool is_slow = le(nearness, slow) && gt(nearness, over(self->last_nearness, 100));
    self->last_nearness = nearness;
    if (!le(nearness, self->nearness) && !is_slow)
        return false;
    if (self->has_finished_copy)
        return true;
    if (driver->iterations < self->next_finish && !lt(nearness, over(self->failed_nearness, 1000)))
        return false;
    self->failed_nearness = nearness;
    self->next_finish = driver->iterations + self->patience;
    self->patience *= self->patience < INT_MAX ? 2 : 1;
    return true;
}

static Course claim_infeasible(Attempt *self) {
    Driver *const driver = self->driver;
    driver->conflict = find_conflict(driver);
    return end(self, driver->conflict ? STATUS_INFEASIBLE : STATUS_STALLED);
}

/* Far out, rounding hides any clash between the constraints. So they must be met near the start. */
static Course make_sure_of_feasibility(Attempt *self) {
    Driver *const driver = self->driver;
    Snapshot far = {0};
    snapshot_take(&far, &driver->run);
    snapshot_restore(&driver->start, &driver->run);
    const Step step = seek_feasibility(driver);
    if (step == STEP_INFEASIBLE)
        return claim_infeasible(self);
    if (step != STEP_TAKEN)
        return end(self, STATUS_STALLED);
    driver->is_known_feasible = true;
    snapshot_restore(&far, &driver->run);
    return COURSE_RESTART;
}

static Course watch_for_ray(Attempt *self) {
    Driver *const driver = self->driver;
    const Run *const run = &driver->run;
    if (!is_running_away(run->problem, run->start, run->point))
        return COURSE_STEP;
    if (run->problem->m > 0 && !driver->is_known_feasible && !driver->method->info.from_paper &&
        gt(max_norm(run->problem->n, run->point->x),
           times(1000, max_norm(run->problem->n, run->start->x))))
        return make_sure_of_feasibility(self);
    if (!self->waymark) {
        self->waymark = point_new(run->problem);
        point_copy(run->problem, run->point, self->waymark);
        self->next_stride = driver->iterations + STEPS_BETWEEN_STRIDES;
    }
    if (judge_ray(run->problem, run->start, self->waymark, run->point))
        return end(self, STATUS_UNBOUNDED);
    if (driver->iterations < self->next_stride || driver->method->info.from_paper ||
        limit_reached(driver))
        return COURSE_STEP;
    const bool has_moved = stride_along_ray(driver, self->waymark);
    self->next_stride = driver->iterations + (has_moved ? 2 : STEPS_BETWEEN_STRIDES);
    return has_moved ? COURSE_RESTART : COURSE_STEP;
}

static bool rescales(Attempt *self) {
    Driver *const driver = self->driver;
    Run *const run = &driver->run;
    /* A run that has strayed in bad units is no guide to better ones. */
    const bool has_strayed =
        is_positive(driver->best_violation) && self->rescalings < MOST_RESCALINGS &&
        gt(feasibility_residual(run->problem, run->point), mul(ten_to(6), driver->best_violation));
    if (has_strayed) {
        snapshot_restore(&driver->best, run);
        clear(run->problem->n + run->problem->m, run->z);
        start_units(driver);
    }
    if (self->rescalings == MOST_RESCALINGS ||
        !(units_review(run->problem, run->point, run->y, run->job->scratch) || has_strayed))
        return false;
    self->rescalings++;
    return true;
}

static bool leaves_plateau(Attempt *self) {
    return self->plateaus++ < MOST_PLATEAUS && leave_plateau(self->driver);
}

/* The method has stopped at a point that is no minimum. The remedies, the cheapest first. */
static Course recover(Attempt *self, Step step) {
    Driver *const driver = self->driver;
    if (step == STEP_INFEASIBLE) {
        const Course course = claim_infeasible(self);
        if (driver->conflict)
            return course;
        driver->judgement = judge_first_order(&driver->judge, driver->run.point, driver->run.z);
        if (driver->judgement.verdict != VERDICT_VIOLATED && self->resumptions++ < MOST_RESUMPTIONS)
            return COURSE_RESTART;
    }
    /* It may have stalled on rough differences, which the judgement has now sharpened. */
    if ((driver->problem.box && self->resumptions++ < MOST_RESUMPTIONS) || leaves_plateau(self) ||
        rescales(self))
        return COURSE_RESTART;
    if (driver->judgement.verdict != VERDICT_VIOLATED || step == STEP_INFEASIBLE ||
        self->has_restored || driver->method->gives_up_early)
        return end(self, STATUS_STALLED);
    self->has_restored = true;
    return seek_feasibility(driver) == STEP_INFEASIBLE ? claim_infeasible(self) : COURSE_RESTART;
}

static Course try_finishing(Attempt *self, bool has_stopped) {
    Driver *const driver = self->driver;
    const Verdict verdict = finish_run(driver, self->escapes == 0);
    if (driver->has_tied)
        return end(self, STATUS_STOPPED);
    if (verdict == VERDICT_OPTIMAL)
        return end(self, success(driver));
    if (verdict == VERDICT_SADDLE && !limit_reached(driver)) {
        if (self->escapes == MOST_ESCAPES || !leave_saddle(driver, self->escapes++))
            return leaves_plateau(self) ? COURSE_RESTART : end(self, STATUS_STALLED);
        count_move(driver);
        return COURSE_RESTART;
    }
    /* Residuals that look small far from a solution are measured in the wrong units. */
    return !has_stopped && rescales(self) ? COURSE_RESTART : COURSE_STEP;
}

static Course examine_general(Attempt *self, Step step) {
    Driver *const driver = self->driver;
    const bool has_stopped = step != STEP_TAKEN;
    remember_if_best(driver);
    const Course course = watch_for_ray(self);
    if (course != COURSE_STEP)
        return course;
    const bool is_central = follows_central_path(driver);
    if (is_central && central_path_arrives(&self->path, driver, has_stopped))
        return end(self, STATUS_OPTIMAL);
    if (has_stopped ||
        ((!is_central || central_path_is_spent(&self->path)) && is_worth_finishing(self))) {
        const Course after = try_finishing(self, has_stopped);
        if (after != COURSE_STEP)
            return after;
    }
    if (has_stopped)
        return limit_reached(driver) ? end(self, STATUS_STALLED) : recover(self, step);
    if (driver->iterations < self->next_review)
        return COURSE_STEP;
    self->next_review = 3 * driver->iterations;
    return rescales(self) ? COURSE_RESTART : COURSE_STEP;
}

/* A paper's iterates are never touched. One is optimal if it is near a point that is. */
static Course examine_paper(Attempt *self, Step step) {
    Driver *const driver = self->driver;
    const bool has_stopped = step != STEP_TAKEN;
    if (has_stopped || (!driver->run.own_stop && is_worth_finishing(self))) {
        if (!self->has_finished_copy)
            self->has_finished_copy = finish_copy(driver) >= VERDICT_SADDLE;
        const bool has_arrived =
            self->has_finished_copy && is_near_finished_point(driver, step == STEP_STALLED);
        const bool is_optimal = driver->judgement.verdict == VERDICT_OPTIMAL;
        driver->is_near_finish = has_arrived && (is_optimal || !driver->method->leaves_saddles);
        if (driver->is_near_finish)
            return end(self, is_optimal ? success(driver) : STATUS_STOPPED);
        if (has_arrived || driver->iterations >= self->next_finish)
            self->has_finished_copy = false;
    }
    if (step == STEP_INFEASIBLE)
        return claim_infeasible(self);
    if (has_stopped)
        return end(self, step == STEP_FAILED    ? STATUS_FAILED
                         : step == STEP_STALLED ? STATUS_STALLED
                                                : STATUS_STOPPED);
    return driver->run.own_stop ? COURSE_STEP : watch_for_ray(self);
}

static void *start_method(Driver *driver) {
    clear_columns(driver);
    driver->run.is_under_way = false;
    driver->run.message = NULL;
    return driver->method->start(&driver->run);
}

static Attempt attempt_new(Driver *driver) {
    const real tol = driver->run.tol;
    const bool is_finished = !driver->method->info.from_paper && !driver->problem.box;
    return (Attempt){
        .driver = driver,
        .next_review = driver->iterations +
                       (problem_is_large(&driver->problem) ? FIRST_LARGE_REVIEW : FIRST_REVIEW),
        .nearness =
            is_finished ? power(tol, ratio(driver->method->ends_quadratically ? 7 : 3, 4)) : tol,
        .last_nearness = infinite(),
        .path = central_path_new(),
        .patience = FIRST_PATIENCE};
}

static Status iterate(Driver *driver, void **state) {
    Run *const run = &driver->run;
    const Method *const method = driver->method;
    Attempt self = attempt_new(driver);
    for (Step step = STEP_TAKEN;;) {
        const Course course =
            method->info.from_paper ? examine_paper(&self, step) : examine_general(&self, step);
        const char *const limit = limit_reached(driver);
        const bool is_cut = course != COURSE_END
                                ? limit != NULL
                                : self.status == STATUS_STALLED &&
                                      (method->info.from_paper ? run_cut_short(run) : limit);
        if (is_cut) {
            run->message = limit;
            return STATUS_LIMIT;
        }
        if (course == COURSE_END)
            return self.status;
        if (course == COURSE_RESTART) {
            *state = start_method(driver);
            self.next_finish = self.path.next_try = 0;
        }
        step = method->step(run, *state);
        if (step == STEP_TAKEN || step == STEP_LAST)
            count_iteration(driver);
    }
}

Status attempt(Driver *driver, const Method *method, long iterations) {
    Run *const run = &driver->run;
    const Job *const job = driver->job;
    const long words = job->is_arbiter ? 1 : 1 + (job->bits - 1) / DOUBLE_BITS;
    const bool user_sets_limit = job->settings->max_iterations >= 0 && iterations == 0;
    driver->method = method;
    driver->central_gap = run->wanted_gap = ZERO;
    driver->attempt_limit =
        user_sets_limit
            ? LONG_MAX
            : driver->iterations + words * (iterations ? iterations : method->iteration_limit);
    if (finishes_warm_start(driver))
        return success(driver);
    void *state = start_method(driver);
    trace_iterate(driver, false);
    const Status status = iterate(driver, &state);
    trace_iterate(driver, true);
    if (method->finish)
        method->finish(run, state);
    if (driver->best.point && status == STATUS_LIMIT)
        snapshot_restore(&driver->best, run);
    return status;
}

Status run_method(Driver *driver) {
    return heed_noise(driver, begin(driver) ? attempt(driver, driver->method, 0) : STATUS_FAILED);
}
