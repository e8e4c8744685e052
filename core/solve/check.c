/* Judges a point that the user gives, and finds the KKT point that it stands for. */
#include "evaluate/fault.h"
#include "evaluate/scale.h"
#include "solve/driver.h"
#include "solve/multipliers.h"
#include "solve/newton.h"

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
    Arena *const arena = driver->run.result_arena;
    Nearest *const nearest = NEW(arena, Nearest, 1);
    int *const digits = NEW(arena, int, problem->n);
    for (int j = 0; j < problem->n; j++)
        digits[j] = right_digits(driver, j, given->x[j]);
    *nearest = (Nearest){.x = to_values(arena, problem->n, point->x),
                         .right_digits = digits,
                         .objective = to_value(arena, objective_as_written(problem, point)),
                         .distance = to_value(arena, max_distance(problem->n, given->x, point->x)),
                         .curvature = driver->judge.curvature};
    driver->run.result->nearest = nearest;
}

static void go_to(Driver *driver, const Point *point, const real *z) {
    point_copy(&driver->problem, point, driver->run.point);
    differentiate(&driver->problem, driver->run.point);
    copy(driver->problem.n + driver->problem.m, z, driver->run.z);
}

static Verdict verdict_here(Driver *driver) {
    return judge_point(&driver->judge, driver->run.point, driver->run.z, true);
}

static bool newton_reaches_kkt_point(Driver *driver, Newton *newton) {
    newton_choose(newton);
    return newton_converge(newton, &driver->iterations) && verdict_here(driver) >= VERDICT_SADDLE;
}

/* From far away Newton's method needs the default method to bring it near. */
static bool find_nearest(Driver *driver, const Point *given, const real *z) {
    Run *const run = &driver->run;
    Newton *const newton = newton_new(run);
    if (newton_reaches_kkt_point(driver, newton))
        return true;
    go_to(driver, given, z);
    if (!status_is_success(run_method(driver))) {
        run_note(run, "no KKT point was reached from here");
        return false;
    }
    run_note(run,
             "Newton's method alone reaches no KKT point from here: the nearest is what %s finds",
             driver->method->info.name);
    real *const solution_z = NEW(run->arena, real, run->problem->n + run->problem->m);
    Point *const solution = point_new(run->problem);
    point_copy(run->problem, run->point, solution);
    copy(run->problem->n + run->problem->m, run->z, solution_z);
    if (!newton_reaches_kkt_point(driver, newton))
        go_to(driver, solution, solution_z);
    return verdict_here(driver) >= VERDICT_SADDLE;
}

/* Least squares may miss multipliers that pass, where terms differ widely in size. The nearest
 * point's then serve. */
static Status judge_given(Driver *driver, const Point *given, const real *z) {
    const int count = driver->problem.n + driver->problem.m;
    real *const nearest_z = NEW(driver->run.arena, real, count);
    copy(count, driver->run.z, nearest_z);
    const real *const candidates[] = {z, nearest_z};
    for (int k = 0; k < COUNT_OF(candidates); k++) {
        go_to(driver, given, candidates[k]);
        if (verdict_here(driver) == VERDICT_OPTIMAL)
            return success(driver);
    }
    go_to(driver, given, z);
    return STATUS_STOPPED;
}

static Status examine(Driver *driver) {
    Run *const run = &driver->run;
    Problem *const problem = run->problem;
    if (!evaluate(problem, run->point) || !differentiate(problem, run->point)) {
        run_end(run, STEP_FAILED, "at this point, %s", fault_text(problem, run->point));
        return STATUS_FAILED;
    }
    Point *const given = point_new(problem);
    real *const z = NEW(run->arena, real, problem->n + problem->m);
    point_copy(problem, run->point, given);
    start_units(driver);
    allow_for_noise(driver);
    least_squares_multipliers(problem, run->point, z);
    copy(problem->n + problem->m, z, run->z);
    if (find_nearest(driver, given, z))
        report_nearest(driver, given);
    run->message = NULL;
    start_units(driver);
    return judge_given(driver, given, z);
}

void check_point(Driver *driver) {
    const Status status = heed_black_box(driver, examine(driver));
    driver->method = &check_method;
    driver->run.result->checked = true;
    report(driver, status);
    if (status == STATUS_STOPPED && driver->problem.sense &&
        driver->run.result->curvature == CURVATURE_UNKNOWN)
        driver->run.result->curvature =
            judge_curvature(&driver->judge, driver->run.point, driver->run.z);
}
