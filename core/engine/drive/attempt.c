#include "engine/drive/attempt.h"

#include <limits.h>

#include "engine/drive/escape.h"
#include "engine/drive/noise.h"
#include "engine/drive/polish.h"
#include "engine/drive/report.h"
#include "engine/drive/start.h"
#include "engine/evaluate/scale.h"

enum { MOST_ESCAPES = 6, MOST_RESUMPTIONS = 3 };

static bool is_at_limit(const Driver *driver) {
    return driver->iterations >= driver->iteration_limit ||
           driver->iterations >= driver->attempt_limit;
}

/* A feasible point beats any other; then the objective decides, or else the violation. */
static void remember_if_best(Driver *driver, bool feasible) {
    const Point *const point = driver->run.point;
    const real violation = feasible ? ZERO : feasibility_residual(&driver->problem, point);
    if (!driver->best.point || lt(violation, driver->best_violation) ||
        (eq(violation, driver->best_violation) && le(point->f, driver->best.point->f))) {
        driver->best_violation = violation;
        snapshot_take(&driver->best, &driver->run);
    }
}

/* Whether a feasible iterate has gone 10^decades times farther out than the start, with the
 * objective still falling at a rate that matters. */
static bool is_running_away(const Driver *driver, int decades) {
    const Point *const point = driver->run.point;
    const int n = driver->problem.n;
    const real fall = sub(driver->start_f, point->f);
    if (!is_positive(fall))
        return false;
    const bool far = gt(max_norm(n, point->x), mul(driver->start_size, ten_to(decades))) &&
                     gt(neg(dot(n, point->g, point->x)), over(fall, 1000));
    return far || gt(fall, mul(larger(absolute(driver->start_f), ONE), ten_to(5 * decades)));
}

static void *start_method(Driver *driver) {
    clear_columns(driver);
    driver->run.is_under_way = false;
    return driver->method->start(&driver->run);
}

/* The status when the method itself ends the run. */
static Status conclude(Driver *driver, Step step) {
    driver->judgement = judge_point(&driver->judge, driver->run.point, driver->run.z, true);
    const Verdict verdict = driver->judgement.verdict;
    if (verdict == VERDICT_OPTIMAL)
        return success(driver);
    if (verdict != VERDICT_VIOLATED && !driver->method->info.from_paper &&
        is_running_away(driver, 10))
        return STATUS_UNBOUNDED;
    if (step == STEP_STALLED && run_cut_short(&driver->run)) { /* in the midst of a step */
        driver->run.message = run_cut_short(&driver->run);
        return STATUS_LIMIT;
    }
    switch (step) {
    case STEP_STALLED: return STATUS_STALLED;
    case STEP_INFEASIBLE: return STATUS_INFEASIBLE;
    case STEP_FAILED: return STATUS_FAILED;
    default: return STATUS_STOPPED;
    }
}

/* Past this, the arithmetic can no longer follow a ray. */
static int far_decades(void) {
    return working_bits() > DOUBLE_BITS ? 30 : 20;
}

/* Judges the iterate, and returns whether the run ends there, with its status. */
static bool ends_here(Driver *driver, Verdict verdict, Status *status) {
    const Method *const method = driver->method;
    const char *limit = exhausted_limit(driver);
    if (!limit && is_at_limit(driver))
        limit = out_of_iterations;
    if (verdict == VERDICT_OPTIMAL)
        *status = success(driver);
    else if (verdict == VERDICT_SADDLE && method->info.from_paper && !method->leaves_saddles)
        *status = STATUS_STOPPED;
    else if (verdict != VERDICT_VIOLATED &&
             is_running_away(driver, limit && !method->info.from_paper ? 10 : far_decades()))
        *status = STATUS_UNBOUNDED;
    else if (limit)
        *status = STATUS_LIMIT;
    else
        return false;
    if (*status == STATUS_LIMIT)
        driver->run.message = limit;
    return true;
}

/* A QP has none, and a black box is too dear to probe. */
static bool looks_for_ledges(const Driver *driver) {
    const Problem *const problem = &driver->problem;
    return problem->sense && !problem->is_qp && !problem->box && !problem->linearised_at;
}

static Verdict verdict_after(Driver *driver, Step step) {
    const Run *const run = &driver->run;
    const bool stalled = step == STEP_STALLED;
    const bool skipped = run->is_under_way && !stalled && !is_at_limit(driver);
    if (run->own_stop || (skipped && driver->method->info.from_paper))
        return VERDICT_VIOLATED; /* it may well be infeasible */
    const Verdict verdict = skipped ? VERDICT_NOT_STATIONARY : judge_iterate(driver, stalled);
    if (!driver->method->info.from_paper)
        remember_if_best(driver, verdict != VERDICT_VIOLATED);
    return verdict;
}

/* Moves the run off a KKT point that is no minimum, if it can. */
static bool moves_on(Driver *driver, Verdict verdict, int *escapes) {
    if (driver->method->info.from_paper || verdict < VERDICT_SADDLE || *escapes == MOST_ESCAPES ||
        exhausted_limit(driver))
        return false;
    if (verdict == VERDICT_SADDLE)
        return escape(driver, (*escapes)++);
    ++*escapes;
    return looks_for_ledges(driver) && step_off_ledge(driver);
}

static Status iterate(Driver *driver, void **state) {
    Run *const run = &driver->run;
    const Method *const method = driver->method;
    int escapes = 0;
    /* A method may stall on rough differences, which the judgement then sharpens. */
    int resumptions = run->problem->box && !method->info.from_paper ? MOST_RESUMPTIONS : 0;
    for (Step step = STEP_TAKEN;;) {
        const Verdict verdict = verdict_after(driver, step);
        const bool moved = moves_on(driver, verdict, &escapes);
        const bool stalled = step == STEP_STALLED && !moved;
        if (stalled && resumptions-- == 0)
            return conclude(driver, step);
        Status status;
        if (!moved && ends_here(driver, verdict, &status))
            return status;
        if (moved || stalled)
            *state = start_method(driver);
        step = moved ? STEP_TAKEN : method->step(run, *state);
        if (step == STEP_TAKEN || step == STEP_LAST)
            count_iteration(driver);
        if (step != STEP_TAKEN && step != STEP_STALLED)
            return conclude(driver, step);
    }
}

bool begin(Driver *driver) {
    const Point *const point = find_defined_start(driver) ? driver->run.point : NULL;
    if (!point)
        return false;
    allow_for_noise(driver);
    driver->start_f = point->f;
    driver->start_size = larger(max_norm(driver->problem.n, point->x), ONE);
    return true;
}

Status attempt(Driver *driver, const Method *method, long iterations) {
    Run *const run = &driver->run;
    const long words = 1 + (driver->job->bits - 1) / DOUBLE_BITS;
    const bool user_sets_limit = driver->job->settings->max_iterations >= 0 && iterations == 0;
    driver->method = method;
    driver->attempt_limit =
        user_sets_limit
            ? LONG_MAX
            : driver->iterations + words * (iterations ? iterations : method->iteration_limit);
    driver->best_violation = infinite();
    run->message = NULL;
    void *state = start_method(driver);
    trace_iterate(driver, false);
    const Status status = polish(driver, iterate(driver, &state));
    trace_iterate(driver, true);
    if (method->finish)
        method->finish(run, state);
    if (driver->best.point &&
        (status == STATUS_LIMIT || (run_cut_short(run) && !status_is_success(status))))
        snapshot_restore(&driver->best, run);
    return status;
}

Status run_method(Driver *driver) {
    return heed_black_box(driver,
                          begin(driver) ? attempt(driver, driver->method, 0) : STATUS_FAILED);
}
