#include "engine/drive/report.h"

#include "engine/drive/explain.h"
#include "engine/evaluate/constant_error.h"
#include "engine/evaluate/scale.h"
#include "engine/evaluate/structure.h"
#include "engine/finish/export.h"
#include "engine/finish/fit.h"

enum { UNTHINNED_ITERATIONS = 100 };

static bool is_round(long iteration) {
    if (iteration <= UNTHINNED_ITERATIONS)
        return true;
    while (iteration % 10 == 0)
        iteration /= 10;
    return iteration < 10;
}

static Value rounded(real x) {
    return (Value){.nearest = to_double(x)};
}

static void notify_observer(const Driver *driver, const Point *point, const real *z) {
    const Observer observer = driver->job->settings->observer;
    if (!observer.notify)
        return;
    const Run *const run = &driver->run;
    Value columns[MOST_METHOD_COLUMNS];
    for (int k = 0; k < driver->method->info.column_count; k++)
        columns[k] = rounded(run->columns[k]);
    const TraceRow row = {
        .method = &driver->method->info,
        .iteration = driver->iterations,
        .objective = rounded(objective_as_written(run->problem, point)),
        .merit = rounded(run->merit),
        .stationarity = rounded(
            point->has_slopes ? stationarity_residual(run->problem, point, z, driver->screen.slope)
                              : not_a_number()),
        .feasibility = rounded(feasibility_residual(run->problem, point)),
        .columns = columns};
    observer.notify(observer.context, &row);
}

static void trace_point(Driver *driver, const Point *point, const real *z, bool is_last) {
    notify_observer(driver, point, z);
    const TraceMode mode = driver->job->settings->trace;
    if (mode == TRACE_NONE || driver->last_traced == driver->iterations ||
        (mode == TRACE_THINNED && !is_last && !is_round(driver->iterations)))
        return;
    const Run *const run = &driver->run;
    Arena *const arena = run->job->result_arena;
    const TraceRow row = {
        .method = &driver->method->info,
        .iteration = driver->iterations,
        .x = run->job->settings->trace_omits_x ? NULL : to_values(arena, run->problem->n, point->x),
        .objective = to_value(arena, objective_as_written(run->problem, point)),
        .merit = to_value(arena, run->merit),
        .stationarity =
            to_value(arena, stationarity_residual(run->problem, point, z, driver->screen.slope)),
        .feasibility = to_value(arena, feasibility_residual(run->problem, point)),
        .columns = to_values(arena, driver->method->info.column_count, run->columns)};
    APPEND(arena, run->job->result->trace, run->job->result->trace_count, row);
    driver->last_traced = driver->iterations;
}

void trace_iterate(Driver *driver, bool is_last) {
    trace_point(driver, driver->run.point, driver->run.z, is_last);
}

void count_iteration(Driver *driver) {
    driver->iterations++;
    units_update(&driver->problem, driver->run.point->x);
    trace_iterate(driver, false);
}

void count_move(Driver *driver) {
    clear_columns(driver);
    driver->run.merit = not_a_number();
    count_iteration(driver);
}

/* The first column of every general method is the length of its step. */
void count_newton_step(Driver *driver) {
    driver->iterations++;
    clear_columns(driver);
    driver->run.columns[0] = max_norm(driver->problem.n, driver->finish.last_step);
    driver->run.merit = not_a_number();
    trace_point(driver, driver->finish.point, driver->finish.z, false);
}

/* Below the last digit of this, quantity k is not known. A finished point is right to rounding, and
 * any other to the tolerance. Where a constraint is violated its slopes may vanish, and then the
 * judge's size, which is its terms over a slope, says nothing of the variable. */
static real known_size(const Driver *driver, int k, bool is_finished) {
    const Point *const point = driver->run.point;
    const int n = driver->problem.n;
    if (!point->has_slopes)
        return ZERO;
    real size = k < n ? driver->judge.size[k] : constraint_terms(point, k - n);
    if (k < n && driver->judgement.verdict == VERDICT_VIOLATED)
        size = smaller(size, larger(absolute(point->x[k]), driver->problem.unit[k]));
    return is_finished ? mul(size, smaller(ONE, quo(times(10000, epsilon()), driver->run.tol)))
                       : size;
}

static void report_quantities(Driver *driver, bool is_finished) {
    Problem *const problem = &driver->problem;
    const Run *const run = &driver->run;
    const Point *const point = run->point;
    Arena *const arena = run->job->result_arena;
    Quantity *const all = NEW(arena, Quantity, problem->n + problem->m);
    for (int k = 0; k < problem->n + problem->m; k++) {
        all[k] = (Quantity){.value = to_value(arena, point->x[k]),
                            .multiplier = to_value(arena, run->z[k]),
                            .lower = to_value(arena, problem->lower[k]),
                            .upper = to_value(arena, problem->upper[k]),
                            .size = to_value(arena, known_size(driver, k, is_finished)),
                            .standing = driver->judge.standing[k]};
    }
    run->job->result->variables = all;
    run->job->result->constraints = all + problem->n;
}

static int meaningful_digits(const Driver *driver) {
    const int all = (int)(driver->job->bits * M_LN2 / M_LN10);
    const int by_tolerance = (int)lround(-to_double(real_log10(driver->run.tol))) + 2;
    const int asked = driver->job->settings->digits;
    if (asked)
        return driver->problem.box && by_tolerance < asked ? by_tolerance : asked;
    return by_tolerance > all ? all : by_tolerance < 6 ? (all < 6 ? all : 6) : by_tolerance;
}

void report_work(Driver *driver) {
    Result *const result = driver->job->result;
    result->iterations = driver->iterations;
    result->evaluations = driver->earlier_evaluations + problem_evaluations(&driver->problem);
}

/* A point that is only near the one judged takes its standings and multipliers from that. */
static void take_from_finished_point(Driver *driver) {
    Run *const run = &driver->run;
    for (int k = 0; k < run->problem->n + run->problem->m; k++)
        if (is_zero(driver->finish.z[k]) || k < run->problem->n || driver->job->settings->checking)
            run->z[k] = driver->finish.z[k];
}

/* An iterate that has not been finished is on a limit if it is within the tolerance of it. */
static void widen_standings(Driver *driver) {
    Problem *const problem = &driver->problem;
    const Point *const point = driver->run.point;
    for (int k = 0; k < problem->n + problem->m; k++)
        for (Side side = SIDE_LOWER; side <= SIDE_UPPER; side += 2)
            if (driver->judge.standing[k] == STANDING_INSIDE &&
                gap_is_negligible(problem, point, k, sub(point->x[k], side_limit(problem, k, side)),
                                  driver->run.tol, false))
                driver->judge.standing[k] =
                    side == SIDE_LOWER ? STANDING_AT_LOWER : STANDING_AT_UPPER;
}

/* The judge's workspace may be of another point by now. A success keeps its judgement, and so does
 * a failure in the second order, which a look at the first cannot repeat. */
static void look_again(Driver *driver, Status status) {
    Run *const run = &driver->run;
    run->job->result->caveat = NULL;
    if (status == STATUS_OPTIMAL && is_positive(driver->central_gap)) {
        widen_standings(driver);
        run->job->result->caveat = arena_format(
            run->job->result_arena,
            "the objective is within about %.1e of a local optimum's, but Newton's finish did "
            "not settle which limits are met: a variable that hardly affects the objective may "
            "be far from its best value, and flat directions were not probed",
            to_double(driver->central_gap));
        return;
    }
    if (driver->is_near_finish) {
        take_from_finished_point(driver);
        return;
    }
    if (status_is_success(status) && balance_is_of(&driver->judge.newton->balance, run->point)) {
        copy(run->problem->n + run->problem->m, driver->judge.newton->balance.z, run->z);
        return;
    }
    const Judgement before = driver->judgement;
    driver->judgement = judge_first_order(&driver->judge, run->point, run->z);
    if (status_is_success(status) || (!driver->judgement.failed && before.failed >= TEST_POLE))
        driver->judgement = before;
    else if (driver->judgement.failed == TEST_FEASIBILITY && !driver->job->settings->checking)
        driver->judgement.curvature = CURVATURE_UNKNOWN;
    if (driver->method->info.from_paper)
        widen_standings(driver);
}

/* Far out, the slope of x/(1 + x) cancels to 0, and its curvature too. */
static bool may_be_on_asymptote(const Driver *driver) {
    const Problem *const problem = &driver->problem;
    const Run *const run = &driver->run;
    return has_objective(problem) && !problem->is_qp && run->start &&
           (driver->judgement.curvature == CURVATURE_FLAT ||
            problem->model->goal == GOAL_RESIDUALS) &&
           gt(max_norm(problem->n, run->point->x),
              quo(larger(max_norm(problem->n, run->start->x), ONE), root(epsilon())));
}

/* A constant that has lost all but these digits is no longer the one that was written. */
static Doubt doubt_about(Driver *driver, Status status) {
    if ((exhausted_limit(driver) || driver->tol_is_too_fine) && !status_is_success(status))
        return DOUBT_NONE;
    if (!driver->job->is_arbiter && !driver->job->settings->digits &&
        gt(constants_error(&driver->problem), root(epsilon())))
        return DOUBT_CONSTANTS;
    if (status_is_success(status))
        return !driver->judgement.doubt && may_be_on_asymptote(driver) ? DOUBT_FLAT
                                                                       : driver->judgement.doubt;
    if (status == STATUS_INFEASIBLE && driver->conflict == CONFLICT_LOCAL && driver->problem.box)
        return DOUBT_LIMITS;
    if (status != STATUS_STALLED && status != STATUS_LIMIT)
        return DOUBT_NONE;
    return driver->judgement.failed == TEST_UNDERFLOW ? DOUBT_UNDERFLOW : DOUBT_STALLED;
}

void report(Driver *driver, Status status) {
    Problem *const problem = &driver->problem;
    Run *const run = &driver->run;
    const Point *const point = run->point;
    Result *const result = run->job->result;
    Arena *const arena = run->job->result_arena;
    const bool is_finished =
        !driver->method->info.from_paper && !problem->box && is_zero(driver->central_gap);
    if (point->has_slopes)
        look_again(driver, status);
    result->method = &driver->method->info;
    result->status = status;
    result->message = explain(driver, status);
    result->bits = driver->job->bits;
    result->digits = meaningful_digits(driver);
    result->printed_digits = driver->job->settings->digits;
    result->objective = to_value(arena, objective_as_written(problem, point));
    result->stationarity =
        to_value(arena, point->has_slopes
                            ? stationarity_residual(problem, point, run->z, driver->screen.slope)
                            : not_a_number());
    result->feasibility = to_value(arena, feasibility_residual(problem, point));
    result->complementarity = to_value(arena, complementarity_residual(problem, point, run->z));
    result->curvature = driver->judgement.curvature;
    if (status == STATUS_OPTIMAL && result->curvature == CURVATURE_FLAT &&
        problem_is_large(problem) && has_objective(problem) && !problem->is_qp)
        run_note(
            run,
            "the curvature is flat, and in so large a problem only two such directions are probed");
    result->doubt = doubt_about(driver, status);
    report_work(driver);
    report_quantities(driver, is_finished);
    report_fit(run, status);
}
