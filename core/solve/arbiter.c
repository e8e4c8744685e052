#include "solve/arbiter.h"

#include "base/clock.h"
#include "model/by_row.h"
#include "solve/digits.h"

enum {
    /* Enough to tell 1 from 1 + 10⁻¹⁵⁰, where a double's square underflows. */
    ARBITER_BITS = 512,
    /* What is still flat there, after a move, may be a plateau that the run has slid along. */
    CONFIRMING_BITS = 2048,
    MOST_ITERATIONS = 1500,
    FEWEST_ITERATIONS = 20,
    FEWEST_HASTY_ITERATIONS = 3,
    EVALUATIONS_PER_ITERATION = 10,
    /* Flat optima are common, and nearly all of them real. Only fits and small ones are checked. */
    MOST_FLAT_VARIABLES = 12
};

/* Operations that the arbiter may spend: a few seconds' worth. */
static const double BUDGET = 4e7;

/* On one run of a search. A true optimum is soon confirmed, and the best run that is not gets the
 * whole budget afterwards. */
static const double HASTY_BUDGET = 4e5;

/* A change of this share, in x or in f, is a different answer. */
static const double MATERIAL = 1e-6;

static const char *const doubts[] = {
    [DOUBT_CONSTANTS] = "cancellation has spoilt a constant of the problem",
    [DOUBT_LIMITS] = "rounding is not small beside the size of a constraint",
    [DOUBT_BLURRED] = "rounding blurs the solution",
    [DOUBT_FLAT] = "a flat direction may be a very narrow valley",
    [DOUBT_UNDERFLOW] = "a slope underflows",
    [DOUBT_STALLED] = "the run ended short"};

static long affordable_iterations(const Job *job, double budget) {
    const Model *const model = job->model;
    const double order = model->variable_count + model->constraint_count;
    const double n = model->variable_count;
    const double rows = has_residuals_by_row(model) ? model->data.row_count : 0;
    const double each =
        order * order * order + 30.0 * model->graph.node_count * (1 + rows) + n * n * rows;
    return (long)fmin(budget / each, MOST_ITERATIONS);
}

static long allowed_iterations(const Job *job, bool from_start) {
    return job->settings->is_hasty && !from_start
               ? FEWEST_HASTY_ITERATIONS + affordable_iterations(job, HASTY_BUDGET)
               : affordable_iterations(job, BUDGET);
}

static bool may_ask(const Job *job) {
    const Settings *const settings = job->settings;
    const Model *const model = job->model;
    return job->bits == DOUBLE_BITS && !settings->bits && !job->hook &&
           !(settings->is_hasty && job->result->doubt >= DOUBT_UNDERFLOW) &&
           !(settings->method && settings->method->from_paper) &&
           (job->result->doubt != DOUBT_FLAT || model->goal == GOAL_RESIDUALS ||
            model->variable_count <= MOST_FLAT_VARIABLES) &&
           affordable_iterations(job, BUDGET) >= FEWEST_ITERATIONS;
}

static bool differs(double a, double b) {
    return !(fabs(a - b) <= MATERIAL * fmax(fabs(a), fabs(b)));
}

static bool has_moved(const Job *job, const Result *before) {
    for (int j = 0; j < job->model->variable_count; j++)
        if (differs(before->variables[j].value.nearest, job->result->variables[j].value.nearest) &&
            fabs(before->variables[j].value.nearest - job->result->variables[j].value.nearest) >
                before->variables[j].size.nearest)
            return true;
    return false;
}

/* Returns whether it ran into a limit of its own, and not the user's. */
static bool run_again(const Job *job, int bits, long iterations, bool from_start) {
    Settings settings = *job->settings;
    const long most = job->result->iterations + iterations;
    const bool is_own_limit = settings.max_iterations < 0 || settings.max_iterations > most;
    if (is_own_limit)
        settings.max_iterations = most;
    Job again = *job;
    again.settings = &settings;
    again.bits = bits;
    again.is_arbiter = true;
    again.most_evaluations = EVALUATIONS_PER_ITERATION * iterations *
                             (settings.differences ? job->model->variable_count + 1 : 1);
    if (!from_start && !settings.checking)
        again.from = iterate_of(job, job->result);
    run_at_precision(again, false);
    return (is_own_limit || job->result->iterations < settings.max_iterations) &&
           job->result->status == STATUS_LIMIT && !time_is_up(settings.interrupted, job->deadline);
}

static void round_values(int count, const Value *values) {
    for (int k = 0; k < count && values; k++)
        ((Value *)values)[k].exact = NULL;
}

static void round_to_double(const Job *job) {
    const Model *const model = job->model;
    Result *const result = job->result;
    const int n = model->variable_count;
    for (int k = 0; k < n + model->constraint_count; k++) {
        Quantity *const q = k < n ? &result->variables[k] : &result->constraints[k - n];
        q->value.exact = q->multiplier.exact = q->lower.exact = q->upper.exact = q->size.exact =
            NULL;
    }
    for (TraceRow *row = result->trace; row < result->trace + result->trace_count; row++) {
        row->objective.exact = row->merit.exact = row->stationarity.exact = row->feasibility.exact =
            NULL;
        round_values(n, row->x);
        round_values(row->method->column_count, row->columns);
    }
    for (int k = 0; k < result->figure_count; k++)
        result->figures[k].value.exact = NULL;
    const int written = job->written_variables ? job->written_variables : n;
    round_values(written, result->standard_errors);
    if (result->covariance)
        round_values(written * written, result->covariance);
    if (result->nearest) {
        round_values(n, result->nearest->x);
        round_values(n + model->constraint_count, result->nearest->multipliers);
        round_values(1, &result->nearest->objective);
        round_values(1, &result->nearest->distance);
    }
    result->objective.exact = result->stationarity.exact = result->feasibility.exact =
        result->complementarity.exact = NULL;
    result->bits = DOUBLE_BITS;
}

static void confirm_flatness(const Job *job) {
    Result *const result = job->result;
    const Result first = *result;
    const bool is_exhausted = run_again(job, CONFIRMING_BITS, 5 * FEWEST_ITERATIONS, false);
    if (result->status == STATUS_LIMIT && !is_exhausted)
        return;
    const bool stands = status_is_success(result->status) && !has_moved(job, &first);
    go_back_to(result, first);
    if (stands)
        return;
    result->status = STATUS_STALLED;
    result->message = "the variables slide along a plateau, however fine the precision: there may "
                      "be no optimum; try a --start nearer to the answer";
    result_forget_figures(result);
}

static bool is_in_range(const Job *job) {
    for (int j = 0; j < job->model->variable_count; j++)
        if (!isfinite(job->result->variables[j].value.nearest))
            return false;
    return isfinite(job->result->objective.nearest);
}

/* Rounded to 0, such a variable may lie on a kink or a pole that the run never saw. */
static bool any_underflows(const Job *job) {
    for (int j = 0; j < job->model->variable_count; j++) {
        const Value x = job->result->variables[j].value;
        if (x.nearest == 0 && !value_is_zero(x))
            return true;
    }
    return false;
}

static void note(const Job *job, const char *doubt, const char *upshot) {
    result_add_note(job->result_arena, job->result,
                    arena_format(job->result_arena, "%s%s", doubt, upshot));
}

void settle_doubt(const Job *job) {
    Result *const result = job->result;
    const Result doubted = *result;
    const char *const doubt = doubts[result->doubt];
    if (!doubted.doubt)
        return;
    if (!may_ask(job)) {
        if (doubted.doubt < DOUBT_UNDERFLOW)
            note(job, doubt, ", and no higher precision was tried; --digits 30 would tell");
        return;
    }
    const bool from_start = doubted.doubt == DOUBT_CONSTANTS;
    const bool is_exhausted =
        run_again(job, ARBITER_BITS, allowed_iterations(job, from_start), from_start);
    if (status_is_success(result->status) && result->doubt == DOUBT_FLAT &&
        !job->settings->checking && (doubted.doubt != DOUBT_FLAT || has_moved(job, &doubted)))
        confirm_flatness(job);
    const bool is_no_better =
        is_exhausted || (result->status == STATUS_STALLED && !is_in_range(job));
    /* MPFR's range lets it work on a plateau, but only a strict optimum shows that it has left. */
    const bool is_on_plateau =
        doubted.doubt == DOUBT_UNDERFLOW && result->status != STATUS_LIMIT &&
        !(result->status == STATUS_OPTIMAL && result->curvature == CURVATURE_POSITIVE);
    const bool is_beyond_double =
        !is_in_range(job) || (!status_is_success(doubted.status) && any_underflows(job));
    if (!is_on_plateau && status_is_success(result->status) && is_beyond_double) {
        go_back_to(result, doubted);
        result->status = STATUS_STALLED;
        result->message = "the solution is beyond the range of double; --digits 30 would show it";
    } else if (is_on_plateau || (is_no_better && doubted.doubt >= DOUBT_UNDERFLOW)) {
        go_back_to(result, doubted);
    } else if (is_exhausted) {
        result->status = STATUS_STALLED;
        result->message = "what looked like an answer in double is none at a higher precision";
    }
    round_to_double(job);
    note(job, doubt,
         arena_format(job->result_arena, " in double, so the work went on at %d bits",
                      ARBITER_BITS));
}
