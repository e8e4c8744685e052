#include "engine/drive/report.h"

#include "engine/evaluate/scale.h"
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

void trace_iterate(Driver *driver, bool is_last) {
    const TraceMode mode = driver->job->settings->trace;
    if (mode == TRACE_NONE || driver->last_traced == driver->iterations ||
        (mode == TRACE_THINNED && !is_last && !is_round(driver->iterations)))
        return;
    const Run *const run = &driver->run;
    Arena *const arena = run->job->result_arena;
    const TraceRow row = {
        .method = &driver->method->info,
        .iteration = driver->iterations,
        .x = to_values(arena, run->problem->n, run->point->x),
        .objective = to_value(arena, objective_as_written(run->problem, run->point)),
        .merit = to_value(arena, run->merit),
        .stationarity = to_value(arena, stationarity_residual(&driver->judge, run->point, run->z)),
        .feasibility = to_value(arena, feasibility_residual(run->problem, run->point)),
        .columns = to_values(arena, driver->method->info.column_count, run->columns)};
    APPEND(arena, run->job->result->trace, run->job->result->trace_count, row);
    driver->last_traced = driver->iterations;
}

void count_iteration(Driver *driver) {
    driver->iterations++;
    units_update(&driver->problem, driver->run.point->x);
    trace_iterate(driver, false);
}

static const char *violated_names(const Driver *driver) {
    const Problem *const problem = &driver->problem;
    bool *const violated = NEW(problem->arena, bool, problem->n + problem->m);
    for (int k = 0; k < problem->n + problem->m; k++)
        violated[k] = driver->judge.kkt.standing[k] == STANDING_VIOLATED;
    return list_names(problem, violated);
}

/* The inequality whose multiplier has most clearly the wrong sign; −1 for none. */
static int wrong_signed(const Driver *driver) {
    const real *const z = driver->run.z;
    const int count = driver->problem.n + driver->problem.m;
    real worst = mul(root(driver->run.tol), max_norm(count, z));
    int chosen = -1;
    for (int k = 0; k < count; k++) {
        const Standing standing = driver->judge.kkt.standing[k];
        const real pull = standing == STANDING_AT_LOWER   ? z[k]
                          : standing == STANDING_AT_UPPER ? neg(z[k])
                                                          : ZERO;
        if (gt(pull, worst)) {
            worst = pull;
            chosen = k;
        }
    }
    return chosen;
}

/* The condition of optimality that fails. */
static const char *flaw(Driver *driver, Verdict verdict) {
    const Problem *const problem = &driver->problem;
    const Run *const run = &driver->run;
    if (verdict == VERDICT_SADDLE)
        return "this is a KKT point, but the curvature is negative: it is not a minimum";
    if (verdict == VERDICT_VIOLATED)
        return arena_format(run->arena, "the limits of %s are violated, by up to %.3g",
                            violated_names(driver),
                            to_double(feasibility_residual(problem, run->point)));
    if (driver->judgement.failed == TEST_NOISE)
        return "the differences are lost in the noise of the values, so they show nothing";
    if (driver->judgement.failed == TEST_UNDERFLOW)
        return "the slope underflows to 0 here, on a plateau or on the way to an asymptote";
    const int k = wrong_signed(driver);
    if (k >= 0)
        return arena_format(run->arena, "the multiplier of %s, %.3g, has the wrong sign",
                            quantity_name(problem, k), to_double(run->z[k]));
    const int culprit = driver->judgement.quantity;
    return arena_format(run->arena, "%s is not met to --tol, first in %s",
                        driver->judgement.failed == TEST_STATIONARITY ? "stationarity"
                                                                      : "complementarity",
                        quantity_name(problem, culprit));
}

static const char *explain(Driver *driver, Status status, Verdict verdict) {
    Arena *const arena = driver->job->result_arena;
    const char *const reason = driver->run.message;
    switch (status) {
    case STATUS_OPTIMAL:
    case STATUS_FEASIBLE: return NULL;
    case STATUS_UNBOUNDED: return "the objective improves without limit among feasible points";
    case STATUS_INFEASIBLE:
        return arena_format(
            arena,
            "%s cannot be met together with the other limits. This is the point of least "
            "violation found; the verdict is local, so another start may do better",
            violated_names(driver));
    case STATUS_LIMIT:
    case STATUS_FAILED: return arena_format(arena, "%s", reason);
    default:
        if (reason && verdict == VERDICT_OPTIMAL)
            return arena_format(arena, "%s", reason);
        if (!reason && status == STATUS_STOPPED)
            return arena_format(arena, "%s", flaw(driver, verdict));
        return arena_format(arena, "%s; %s",
                            reason ? reason : "no step makes progress at this precision",
                            flaw(driver, verdict));
    }
}

static void report_quantities(Driver *driver) {
    Problem *const problem = &driver->problem;
    const Run *const run = &driver->run;
    const Point *const point = run->point;
    Arena *const arena = run->job->result_arena;
    Quantity *const all = NEW(arena, Quantity, problem->n + problem->m);
    for (int k = 0; k < problem->n + problem->m; k++) {
        const real size = !point->has_slopes ? ZERO
                          : k < problem->n   ? variable_size(problem, point, k)
                                             : constraint_terms(point, k - problem->n);
        all[k] = (Quantity){.value = to_value(arena, point->x[k]),
                            .multiplier = to_value(arena, run->z[k]),
                            .lower = to_value(arena, problem->lower[k]),
                            .upper = to_value(arena, problem->upper[k]),
                            .size = to_value(arena, size),
                            .standing = driver->judge.kkt.standing[k]};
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

void report(Driver *driver, Status status) {
    Problem *const problem = &driver->problem;
    Run *const run = &driver->run;
    const Point *const point = run->point;
    Result *const result = run->job->result;
    Arena *const arena = run->job->result_arena;
    if (status_is_success(status))
        copy(problem->n + problem->m, driver->judge.kkt.z, run->z);
    else if (point->has_slopes)
        driver->judgement = judge_point(&driver->judge, point, run->z, true);
    if (point->has_slopes)
        judge_standings(&driver->judge, point);

    const Verdict verdict = point->has_slopes ? driver->judgement.verdict : VERDICT_OPTIMAL;
    result->method = &driver->method->info;
    result->status = status;
    result->message = explain(driver, status, verdict);
    result->bits = driver->job->bits;
    result->digits = meaningful_digits(driver);
    result->printed_digits = driver->job->settings->digits;
    result->objective = to_value(arena, objective_as_written(problem, point));
    result->stationarity =
        to_value(arena, point->has_slopes ? stationarity_residual(&driver->judge, point, run->z)
                                          : not_a_number());
    result->feasibility = to_value(arena, feasibility_residual(problem, point));
    result->complementarity = to_value(arena, complementarity_residual(problem, point, run->z));
    result->curvature = driver->judgement.curvature;
    report_work(driver);
    report_quantities(driver);
    report_fit(run, status);
}
