/* One precision cannot tell a small multiplier, pivot or derivative from 0. So the engine finds the
 * derivatives at rising precisions, until two agree on each to the last bit wanted. A large problem
 * is spared that where the precision of its solve shows it to be regular. */
#include "solve/sensitivity.h"

#include "base/watch.h"
#include "record/derivatives.h"
#include "solve/digits.h"
#include "solve/engines.h"

enum {
    GUARD_BITS = 64,
    RUNG_BITS = 340, /* a hundred digits: what falls by half of them with each rung is 0 */
    MOST_RUNGS = 5,
    MOST_REFUSALS = 2,
    SMALL_ORDER = 100, /* variables and constraints */
    SMALL_GRAPH = 50000,
    LARGEST_ON_MPFR = 3000000 /* nodes, unless the solve itself was on MPFR */
};

typedef struct {
    const Job *job;
    const Model *written;
    Arena arena;
    bool *varies;
    const char **faults; /* for each parameter */
    const Varied *varied;
    int length; /* of the slopes by one parameter */
    int wanted_bits;
    Value **slopes; /* by each parameter: the latest, or as they were when they settled */
    bool **settled;
    const Value *values;
    const char *obstacle, *remark;
} Study;

static bool take_faults(Study *study, const char *const *faults) {
    for (int p = 0; faults && p < study->written->parameter_count; p++)
        if (faults[p]) {
            study->faults[p] = faults[p];
            study->varies[p] = false;
            study->varied = NULL;
        }
    return faults != NULL;
}

/* A parameter that is at fault is held still, lest it spoil the derivatives by the others. */
static Derivation derive_at(Study *study, int bits) {
    Job job = *study->job;
    Derivation derivation;
    job.bits = bits < MOST_BITS ? bits : MOST_BITS;
    do {
        if (!study->varied)
            study->varied =
                vary_parameters(&study->arena, job.model, job.settings->parameters, study->varies);
        derivation = (Derivation){study->varied, study->varies, study->written->constraint_count,
                                  .arena = &study->arena};
        engine_at(job.settings, job.bits)->derive(&job, &derivation);
        arena_release(job.workspace);
        arena_release(job.scratch);
    } while (take_faults(study, derivation.faults));
    study->obstacle = derivation.obstacle;
    study->values = derivation.values;
    study->remark = derivation.remark;
    return derivation;
}

/* Whether |a| < |b|·2^−bits, roughly. Both are on MPFR, or 0. */
static bool is_far_below(Value a, Value b, int bits) {
    return value_is_zero(a) ||
           (!value_is_zero(b) && mpfr_get_exp(a.exact) < mpfr_get_exp(b.exact) - bits);
}

static bool settles(Study *study, Value *kept, Value next) {
    const Value before = *kept;
    if (!value_is_finite(before) || !value_is_finite(next))
        return !value_is_finite(before);
    const bool vanishes = is_far_below(next, before, RUNG_BITS / 2);
    *kept = vanishes ? (Value){0} : next;
    if (vanishes || value_is_zero(before))
        return vanishes;
    return is_far_below(value_distance(&study->arena, before, next), next, study->wanted_bits);
}

/* Returns whether all have settled. */
static bool take_slopes(Study *study, const Value *const *slopes) {
    bool all = true;
    for (int p = 0; p < study->written->parameter_count; p++) {
        if (!study->varies[p])
            continue;
        const bool is_first = !study->slopes[p];
        if (is_first) {
            study->slopes[p] = NEW(&study->arena, Value, study->length);
            study->settled[p] = NEW(&study->arena, bool, study->length);
        }
        for (int k = 0; k < study->length; k++) {
            if (is_first)
                study->slopes[p][k] = slopes[p][k];
            else if (!study->settled[p][k])
                study->settled[p][k] = settles(study, &study->slopes[p][k], slopes[p][k]);
            all &= study->settled[p][k];
        }
    }
    return all;
}

static void climb(Study *study, int most_refusals) {
    for (int rung = 0, refusals = 0; rung < MOST_RUNGS; rung++) {
        const Derivation found =
            derive_at(study, study->wanted_bits + GUARD_BITS + rung * RUNG_BITS);
        if (found.obstacle ? ++refusals >= most_refusals : take_slopes(study, found.slopes))
            return;
    }
    if (!study->obstacle)
        study->obstacle = "the derivatives do not settle as the precision rises";
}

static double graph_size(const Model *model) {
    double size = model->graph.term_count;
    for (NodeId id = 0; id < model->graph.node_count; id++)
        size += model->graph.nodes[id].by_row ? model->data.row_count : 1;
    return size;
}

static void run_study(void *context) {
    Study *const study = context;
    const Job *const job = study->job;
    const Model *const model = job->model;
    const double size = graph_size(model);
    const bool is_small =
        model->variable_count + model->constraint_count <= SMALL_ORDER && size <= SMALL_GRAPH;
    if (is_small || job->settings->digits) {
        climb(study, MOST_REFUSALS);
        return;
    }
    const int bits = job->result->bits;
    const Derivation found = derive_at(study, bits > DOUBLE_BITS ? bits : DOUBLE_BITS);
    if (!found.obstacle)
        take_slopes(study, found.slopes);
    else if (size <= LARGEST_ON_MPFR)
        climb(study, 1);
    else
        study->obstacle =
            arena_format(&study->arena, "as far as %d bits can tell, %s", bits, study->obstacle);
}

static void watch_study(void *context) {
    Study *const study = context;
    const Job *const job = study->job;
    if (watch_over(run_study, study, job->settings->interrupted, job->deadline))
        study->obstacle = "the run was cut short before the derivatives were found";
}

/* In the result's arena, and at its precision. */
static const Value *keep_values(const Job *job, const Value *values, int count) {
    Value *const kept = NEW(job->result_arena, Value, count);
    const bool in_double = job->result->bits == DOUBLE_BITS && !job->settings->digits;
    for (int k = 0; k < count; k++) {
        kept[k].nearest = values[k].nearest;
        if (in_double || !values[k].exact)
            continue;
        mpfr_t rounded;
        mpfr_init2(rounded,
                   job->settings->digits ? mpfr_get_prec(values[k].exact) : job->result->bits);
        mpfr_set(rounded, values[k].exact, MPFR_RNDN);
        kept[k] = value_from_mpfr(job->result_arena, rounded);
        mpfr_clear(rounded);
    }
    return kept;
}

static Derivatives derivatives_by(const Study *study, int p) {
    const Job *const job = study->job;
    const int n = job->model->variable_count;
    Derivatives by = {study->written->parameters[p].name,
                      .value = *keep_values(job, &study->values[p], 1)};
    if (!study->varies[p]) {
        result_add_note(
            job->result_arena, job->result,
            arena_format(job->result_arena, "no sensitivity to %s: %s", by.name, study->faults[p]));
        return by;
    }
    by.x = keep_values(job, study->slopes[p], study->length);
    by.bound_multipliers = by.x + n;
    by.multipliers = by.bound_multipliers + n;
    by.objective = by.x[study->length - 1];
    return by;
}

static void report_study(void *context) {
    const Study *const study = context;
    const Job *const job = study->job;
    Sensitivity *const sensitivity = NEW(job->result_arena, Sensitivity, 1);
    Derivatives *by = NULL;
    for (int p = 0; !study->obstacle && p < study->written->parameter_count; p++)
        if (parameter_is_continuous(&study->written->parameters[p]))
            APPEND(job->result_arena, by, sensitivity->count, derivatives_by(study, p));
    sensitivity->by = by;
    job->result->sensitivity = sensitivity;
    if (study->remark && !study->obstacle)
        result_add_note(job->result_arena, job->result,
                        arena_format(job->result_arena, "%s", study->remark));
    if (study->obstacle)
        result_add_note(job->result_arena, job->result,
                        arena_format(job->result_arena, "no sensitivity: %s", study->obstacle));
}

static const char *plain_obstacle(const Job *job) {
    const Model *const model = job->model;
    bool any = false;
    for (int p = 0; p < model->parameter_count; p++)
        any |= parameter_is_continuous(&model->parameters[p]);
    if (!any)
        return "the problem has no parameter that is one number and no size";
    if (model->hook.output_count > 0)
        return "a hook has no exact derivatives";
    if (job->settings->differences)
        return "--derivatives finite rules out exact derivatives";
    return job->result->status == STATUS_FEASIBLE && model->goal != GOAL_FEASIBLE
               ? "the method ignored the objective"
               : NULL;
}

static void begin_study(void *context) {
    Study *const study = context;
    const int count = study->written->parameter_count;
    study->varies = NEW(&study->arena, bool, count);
    study->faults = NEW(&study->arena, const char *, count);
    study->slopes = NEW(&study->arena, Value *, count);
    study->settled = NEW(&study->arena, bool *, count);
    for (int p = 0; p < count; p++)
        study->varies[p] = parameter_is_continuous(&study->written->parameters[p]);
    watch_study(study);
}

void find_sensitivity(const Job *job, const Model *written) {
    if (!job->settings->sensitivity || !status_is_success(job->result->status))
        return;
    const int digits = job->settings->digits;
    Study study = {
        job, written, .length = 2 * job->model->variable_count + job->model->constraint_count + 1,
        .wanted_bits = digits ? bits_for_digits(digits) - GUARD_BITS / 2 : job->result->bits,
        .obstacle = plain_obstacle(job)};
    if (!study.obstacle && !arena_guard(begin_study, &study))
        study.obstacle = "there is not enough memory";
    arena_release(job->workspace);
    arena_release(job->scratch);
    const bool had_memory = arena_guard(report_study, &study);
    arena_release(&study.arena);
    if (!had_memory)
        arena_abandon();
}

void confirm_sensitivity(const Job *job) {
    static const Sensitivity none = {0};
    if (!job->settings->sensitivity || status_is_success(job->result->status))
        return;
    job->result->sensitivity = &none;
    result_add_note(job->result_arena, job->result, "no sensitivity: the point is no solution");
}
