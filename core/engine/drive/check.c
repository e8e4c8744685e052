#include "engine/drive/check.h"

#include "engine/drive/attempt.h"
#include "engine/drive/noise.h"
#include "engine/drive/report.h"
#include "engine/drive/start.h"
#include "engine/evaluate/fault.h"
#include "engine/evaluate/scale.h"
#include "engine/finish/export.h"
#include "engine/finish/multipliers.h"
#include "engine/finish/newton.h"

static const Method check_method = {.info = {.name = "check"}};

/* Where the terms vanish, as for a component that is 0, the digits count against its unit. */
static int right_digits(const Driver *driver, int j, real given) {
    const Point *const nearest = driver->run.point;
    const real error =
        quo(absolute(sub(given, nearest->x[j])), variable_size(&driver->problem, nearest, j));
    const int most = driver->job->settings->digits ? driver->job->settings->digits
                                                   : (int)(working_bits() * M_LN2 / M_LN10);
    return (int)to_double(clamp(neg(real_log10(error)), ZERO, whole(most)));
}

static void report_nearest(Driver *driver, const Point *given) {
    const Problem *const problem = &driver->problem;
    const Point *const point = driver->run.point;
    Arena *const arena = driver->job->result_arena;
    Nearest *const nearest = NEW(arena, Nearest, 1);
    int *const digits = NEW(arena, int, problem->n);
    for (int j = 0; j < problem->n; j++)
        digits[j] = right_digits(driver, j, given->x[j]);
    const int count = problem->n + problem->m;
    Standing *const standings = NEW(arena, Standing, count);
    judge_standings(&driver->judge, point);
    for (int k = 0; k < count; k++)
        standings[k] = driver->judge.kkt.standing[k];
    *nearest = (Nearest){.x = to_values(arena, problem->n, point->x),
                         .multipliers = to_values(arena, count, driver->judge.kkt.z),
                         .standings = standings,
                         .right_digits = digits,
                         .objective = to_value(arena, objective_as_written(problem, point)),
                         .distance = to_value(arena, max_distance(problem->n, given->x, point->x)),
                         .curvature = driver->judgement.curvature};
    driver->job->result->nearest = nearest;
}

static bool is_at_kkt_point(Driver *driver) {
    return judge_iterate(driver, true) >= VERDICT_SADDLE;
}

static bool newton_reaches_kkt_point(Driver *driver, Newton *newton) {
    newton_choose(newton);
    return newton_converge(newton, &driver->iterations) && is_at_kkt_point(driver);
}

/* From far away Newton's method needs the default method to bring it near. */
static bool find_nearest(Driver *driver, const Snapshot *given) {
    Run *const run = &driver->run;
    Newton *const newton = newton_new(run);
    if (newton_reaches_kkt_point(driver, newton))
        return true;
    snapshot_restore(given, run);
    if (!status_is_success(run_method(driver))) {
        run_note(run, "no KKT point was reached from here");
        return false;
    }
    run_note(run,
             "Newton's method alone reaches no KKT point from here: the nearest is what %s finds",
             driver->method->info.name);
    Snapshot solution = {0};
    snapshot_take(&solution, run);
    if (!newton_reaches_kkt_point(driver, newton))
        snapshot_restore(&solution, run);
    return is_at_kkt_point(driver);
}

/* Least squares may miss multipliers that pass, where terms differ widely in size. The nearest
 * point's then serve. */
static Status judge_given(Driver *driver, const Snapshot *given) {
    Snapshot nearest = {0};
    snapshot_take(&nearest, &driver->run);
    const Snapshot candidates[] = {*given, {given->point, nearest.z}};
    for (int k = 0; k < COUNT_OF(candidates); k++) {
        snapshot_restore(&candidates[k], &driver->run);
        if (judge_iterate(driver, true) == VERDICT_OPTIMAL)
            return success(driver);
    }
    snapshot_restore(given, &driver->run);
    return STATUS_STOPPED;
}

static Status examine(Driver *driver) {
    Run *const run = &driver->run;
    Problem *const problem = run->problem;
    if (!evaluate(problem, run->point) || !differentiate(problem, run->point)) {
        run_end(run, STEP_FAILED, "at this point, %s", fault_text(problem, run->point));
        return STATUS_FAILED;
    }
    start_units(driver);
    allow_for_noise(driver);
    least_squares_multipliers(problem, run->point, run->z);
    Snapshot given = {0};
    snapshot_take(&given, run);
    if (find_nearest(driver, &given))
        report_nearest(driver, given.point);
    run->message = NULL;
    start_units(driver);
    return judge_given(driver, &given);
}

void check_point(Driver *driver) {
    const Status status = heed_black_box(driver, examine(driver));
    driver->method = &check_method;
    driver->job->result->checked = true;
    report(driver, status);
    if (status == STATUS_STOPPED && driver->problem.sense &&
        driver->job->result->curvature == CURVATURE_UNKNOWN)
        driver->job->result->curvature =
            judge_curvature(&driver->judge, driver->run.point, driver->run.z);
}
