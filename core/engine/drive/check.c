#include "engine/drive/check.h"

#include "engine/drive/attempt.h"
#include "engine/drive/conclude.h"
#include "engine/drive/noise.h"
#include "engine/drive/report.h"
#include "engine/drive/start.h"
#include "engine/evaluate/fault.h"
#include "engine/evaluate/scale.h"
#include "engine/finish/export.h"
#include "engine/finish/multipliers.h"

static const Method check_method = {.info = {.name = "check", .from_paper = true}};

/* Where the terms vanish, as for a component that is 0, the digits count against its unit. */
static int right_digits(const Driver *driver, int j, real given) {
    const Point *const nearest = driver->finish.point;
    const real error =
        quo(absolute(sub(given, nearest->x[j])), variable_size(&driver->problem, nearest, j));
    const int most = driver->job->settings->digits ? driver->job->settings->digits
                                                   : (int)(working_bits() * M_LN2 / M_LN10);
    return (int)to_double(clamp(neg(real_log10(error)), ZERO, whole(most)));
}

static void report_nearest(Driver *driver) {
    const Problem *const problem = &driver->problem;
    const Point *const given = driver->run.point;
    const Point *const point = driver->finish.point;
    Arena *const arena = driver->job->result_arena;
    Nearest *const nearest = NEW(arena, Nearest, 1);
    int *const digits = NEW(arena, int, problem->n);
    for (int j = 0; j < problem->n; j++)
        digits[j] = right_digits(driver, j, given->x[j]);
    const int count = problem->n + problem->m;
    Standing *const standings = NEW(arena, Standing, count);
    memcpy(standings, driver->judge.standing, (size_t)count * sizeof(Standing));
    *nearest = (Nearest){.x = to_values(arena, problem->n, point->x),
                         .multipliers = to_values(arena, count, driver->finish.z),
                         .standings = standings,
                         .right_digits = digits,
                         .objective = to_value(arena, objective_as_written(problem, point)),
                         .distance = to_value(arena, max_distance(problem->n, given->x, point->x)),
                         .curvature = driver->judgement.curvature};
    driver->job->result->nearest = nearest;
}

/* Leaves it in the finish. From far away Newton's method needs the default method to bring it near.
 */
static bool find_nearest(Driver *driver, const Snapshot *given) {
    Run *const run = &driver->run;
    const bool is_reached = finish_copy(driver) >= VERDICT_SADDLE;
    driver->iterations += driver->finish.steps;
    if (is_reached)
        return true;
    if (!status_is_success(run_method(driver)) || finish_copy(driver) < VERDICT_SADDLE) {
        run_note(run, "no KKT point was reached from here");
        snapshot_restore(given, run);
        return false;
    }
    run_note(run,
             "Newton's method alone reaches no KKT point from here: the nearest is what %s finds",
             driver->method->info.name);
    if (driver->finish.point == run->point) {
        run_accept(run); /* the finish keeps that point */
        run->point->serial = 0;
    }
    snapshot_restore(given, run);
    return true;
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
    if (!find_nearest(driver, &given)) {
        run->message = NULL;
        return STATUS_STOPPED;
    }
    run->message = NULL;
    start_units(driver);
    report_nearest(driver);
    driver->is_near_finish = is_near_finished_point(driver, true);
    return driver->judgement.verdict == VERDICT_OPTIMAL && driver->is_near_finish ? success(driver)
                                                                                  : STATUS_STOPPED;
}

void check_point(Driver *driver) {
    const Status status = heed_noise(driver, examine(driver));
    driver->method = &check_method;
    driver->job->result->checked = true;
    report(driver, status);
}
