#include "engine/drive/abandon.h"

#include <float.h>

#include "engine/evaluate/constant.h"
#include "engine/finish/export.h"

static const Value unknown = {.nearest = (double)NAN};

static Value written(const Job *job, const real *parameters, const Number *number, real absent) {
    return to_value(job->result_arena, number_value(job->workspace, number, parameters, absent));
}

static Quantity unevaluated(const Job *job, const real *parameters, const Number *lower,
                            const Number *upper) {
    return (Quantity){.value = unknown,
                      .multiplier = unknown,
                      .lower = written(job, parameters, lower, neg(infinite())),
                      .upper = written(job, parameters, upper, infinite())};
}

/* From the model alone. */
static void state_start(const Job *job) {
    const Model *const model = job->model;
    const real *const parameters =
        parameter_values(job->workspace, job->settings->parameters, model->parameter_count);
    Result *const result = job->result;
    result->variables =
        NEW(job->result_arena, Quantity, model->variable_count + model->constraint_count);
    result->constraints = result->variables + model->variable_count;
    for (int j = 0; j < model->variable_count; j++) {
        const Variable *const variable = &model->variables[j];
        result->variables[j] = unevaluated(job, parameters, &variable->lower, &variable->upper);
        result->variables[j].value =
            written(job, parameters, start_of(job->settings, model, j), ZERO);
    }
    for (int i = 0; i < model->constraint_count; i++)
        result->constraints[i] = unevaluated(job, parameters, &model->constraints[i].lower,
                                             &model->constraints[i].upper);
    result->objective = result->stationarity = result->feasibility = result->complementarity =
        unknown;
    result->curvature = CURVATURE_UNKNOWN;
    result->bits = job->bits;
    result->digits = DBL_DIG;
    result->printed_digits = job->settings->digits;
}

static void state_point(const Driver *driver, const Point *point, const real *z) {
    const Problem *const problem = &driver->problem;
    Result *const result = driver->job->result;
    Arena *const arena = driver->job->result_arena;
    real violation = ZERO;
    for (int k = 0; k < problem->n + problem->m; k++) {
        Quantity *const quantity = &result->variables[k];
        const real gap = absolute(excess(problem, k, point->x[k]));
        quantity->value = to_value(arena, point->x[k]);
        quantity->multiplier = to_value(arena, z[k]);
        quantity->standing = gt(gap, driver->run.tol) ? STANDING_VIOLATED : STANDING_INSIDE;
        violation = larger(violation, gap);
    }
    result->objective = to_value(arena, objective_as_written(problem, point));
    result->feasibility = to_value(arena, violation);
}

/* A point that has been given slopes, or is being given them, has all its values. */
static Snapshot best_evaluated(const Driver *driver) {
    const Run *const run = &driver->run;
    if (driver->best.point && driver->best.point->serial)
        return driver->best;
    return run->point && run->point->has_slopes ? (Snapshot){run->point, run->z} : (Snapshot){0};
}

void report_abandoned(Driver *driver, const char *reason) {
    const Job *const job = driver->job;
    Result *const result = job->result;
    const Snapshot best = best_evaluated(driver);
    /* With no point of its own, a run leaves that of an earlier precision. */
    if (best.point || !result->variables)
        state_start(job);
    if (best.point) {
        state_point(driver, best.point, best.z);
        result->iterations = driver->iterations;
        result->evaluations = driver->earlier_evaluations + problem_evaluations(&driver->problem);
    }
    result_forget_figures(result);
    result->method = driver->method          ? &driver->method->info
                     : job->settings->method ? job->settings->method
                                             : &sqp_method.info;
    result->status = STATUS_LIMIT;
    result->message = reason;
}
