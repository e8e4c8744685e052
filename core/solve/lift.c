#include "solve/lift.h"

#include "base/random.h"
#include "model/kinks.h"
#include "read/number.h"
#include "record/footprint.h"
#include "solve/chains.h"
#include "solve/constants.h"
#include "solve/long_sums.h"
#include "solve/lower.h"

#include <string.h>

/* NaN for a node that varies, or that is too small for a double. */
static const double *estimate_nodes(Arena *arena, const Job *job) {
    const Graph *const graph = &job->model->graph;
    const Arena mark = *job->workspace;
    const Constants constants = constants_of_job(job->workspace, job);
    const Value *const values = constants_of_graph(&constants, graph);
    double *const nearest = NEW(arena, double, graph->node_count);
    for (NodeId id = 0; id < graph->node_count; id++)
        nearest[id] =
            values[id].nearest != 0 || value_is_zero(values[id]) ? values[id].nearest : (double)NAN;
    arena_rewind(job->workspace, mark);
    return nearest;
}

static Estimates estimate_numbers(Arena *arena, const Job *job) {
    const Model *const model = job->model;
    const int n = model->variable_count, m = model->constraint_count;
    const Constants constants =
        constants_in_double(arena, job->settings->parameters, model->parameter_count);
    double *const lower = NEW(arena, double, n + m), *const upper = NEW(arena, double, n + m);
    for (int j = 0; j < n; j++) {
        lower[j] = constant_estimate(&constants, &model->variables[j].lower, -HUGE_VAL);
        upper[j] = constant_estimate(&constants, &model->variables[j].upper, HUGE_VAL);
    }
    for (int i = 0; i < m; i++) {
        lower[n + i] = constant_estimate(&constants, &model->constraints[i].lower, -HUGE_VAL);
        upper[n + i] = constant_estimate(&constants, &model->constraints[i].upper, HUGE_VAL);
    }
    return (Estimates){estimate_nodes(arena, job), lower, upper};
}

/* The start, with each variable moved at random by up to a small share of itself, or of 1. */
static const Value *shaken_start(Arena *arena, const Job *job) {
    const Model *const model = job->model;
    const Constants constants =
        constants_in_double(arena, job->settings->parameters, model->parameter_count);
    Value *const x = NEW(arena, Value, model->variable_count);
    Random random = {1};
    for (int j = 0; j < model->variable_count; j++) {
        const double lower = constant_estimate(&constants, &model->variables[j].lower, -HUGE_VAL);
        const double upper = constant_estimate(&constants, &model->variables[j].upper, HUGE_VAL);
        const double given = constant_estimate(&constants, start_of(job->settings, model, j), 0);
        const double start = fmin(fmax(given, lower), upper);
        const double move = 1e-7 * random_between(&random, -1000, 1000) * (start != 0 ? start : 1);
        x[j].nearest = fmin(fmax(start + move, lower), upper);
    }
    return x;
}

/* Each new variable starts at the value of the node that it replaces, if that has one. A start also
 * suggests a unit, so a value that is lost in the node's change at the `shaken` point, if there is
 * one, counts as 0: a state that has decayed to 1e-40 may still be steered by steps of 1. */
static void start_new_variables(Arena *arena, const Job *job, Lifting *lifting,
                                const Value *shaken) {
    const Value *const values = read_replaced(arena, *job, lifting, NULL).constraints;
    const Value *const moved =
        shaken ? read_replaced(arena, *job, lifting, shaken).constraints : values;
    Variable *const variables = lifting->lifted.variables + job->model->variable_count;
    for (int k = 0; values && k < lifting->count; k++)
        if (value_is_finite(values[k]) &&
            !(fabs(moved[k].nearest - values[k].nearest) > fabs(values[k].nearest)))
            variables[k].start = value_number(arena, values[k]);
    job->result->evaluations += job->hook != NULL;
}

/* A list for `written` quantities, made one for `count`. The new entries are absent, and so 0. */
static Number *lengthen(Arena *arena, NumberList *list, int written, int count) {
    if (list->count == 0)
        return NULL;
    Number *const items = NEW(arena, Number, count);
    for (int k = 0; k < written; k++)
        items[k] = *number_for(*list, k);
    *list = (NumberList){items, count};
    return items;
}

static const Settings *lifted_settings(Arena *arena, const Job *job, const Model *lifted) {
    const int n = job->model->variable_count;
    Settings *const settings = NEW(arena, Settings, 1);
    *settings = *job->settings;
    Number *const start = lengthen(arena, &settings->start, n, lifted->variable_count);
    for (int j = n; start && j < lifted->variable_count; j++)
        start[j] = lifted->variables[j].start;
    lengthen(arena, &settings->start_bound_multipliers, n, lifted->variable_count);
    lengthen(arena, &settings->start_multipliers, job->model->constraint_count,
             lifted->constraint_count);
    return settings;
}

/* A paper's method is followed on the problem as written, and least-squares takes no ties. */
static bool takes_lifting(const MethodInfo *method) {
    return !method || (!method->from_paper && strcmp(method->name, "least-squares") != 0);
}

bool job_may_cut_chains(const Job *job) {
    return may_cut_chains(job->model) && !stays_dense(job);
}

static bool is_within_limits(Job job, const Model *model, Gauge *gauge) {
    Error unreported;
    job.model = model;
    job.error = &unreported;
    return check_matrices(&job) && (job_may_cut_chains(&job) || check_derivatives(&job, gauge));
}

/* The note is the count of the new variables, between two texts. */
static const Lifting *adopt_lifting(Arena *arena, Job *job, Lifting *lifting, const char *before,
                                    const char *after) {
    result_add_note(job->result_arena, job->result,
                    arena_format(job->result_arena, "%s%d%s", before, lifting->count, after));
    job->settings = lifted_settings(arena, job, &lifting->lifted);
    if (!job->written_variables)
        job->written_variables = job->model->variable_count;
    job->model = &lifting->lifted;
    return lifting;
}

static const char *more_variables(const Lifting *lifting) {
    return lifting->count == 1 ? " more variable" : " more variables";
}

const Lifting *lift_job_kinks(Arena *arena, Job *job, Gauge *gauge) {
    if (!takes_lifting(job->settings->method) || !has_kinks(job->model))
        return NULL;
    Lifting *const lifting = lift_kinks(arena, job->model, estimate_numbers(arena, job));
    if (!lifting || !is_within_limits(*job, &lifting->lifted, gauge))
        return NULL;
    start_new_variables(arena, job, lifting, NULL);
    return adopt_lifting(arena, job, lifting,
                         "the kinks of abs, max or min were solved as a smooth problem, with ",
                         more_variables(lifting));
}

const Lifting *lift_job_chains(Arena *arena, Job *job, Gauge *gauge) {
    Lifting *const lifting =
        job_may_cut_chains(job)
            ? lift_chains(arena, job->workspace, job->model, gauge_census(gauge, job->model))
            : NULL;
    if (!lifting)
        return NULL;
    start_new_variables(arena, job, lifting, shaken_start(arena, job));
    return adopt_lifting(
        arena, job, lifting,
        "a long chain of formulas was cut into pieces, to keep the derivatives sparse, with ",
        more_variables(lifting));
}

/* With ties, a fit would lose the least-squares method. */
static bool gains_by_sparsity(const Job *job) {
    return job->model->variable_count >= FEWEST_FOR_LONG_SUMS && !stays_dense(job) &&
           (job->model->goal != GOAL_RESIDUALS || !dense_algebra_fits(job->model, job->bits));
}

const Lifting *lift_job_sums(Arena *arena, Job *job, Gauge *gauge) {
    Lifting *const lifting =
        gains_by_sparsity(job)
            ? lift_long_sums(arena, job->workspace, job->model, gauge_census(gauge, job->model))
            : NULL;
    if (!lifting)
        return NULL;
    start_new_variables(arena, job, lifting, NULL);
    return adopt_lifting(
        arena, job, lifting, "",
        lifting->count == 1
            ? " long sum was given a variable of its own, to keep the Hessian sparse"
            : " long sums were each given a variable of its own, to keep the Hessian sparse");
}
