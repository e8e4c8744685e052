#include "solve/lower.h"

#include "solve/engines.h"

#include <float.h>

/* A result shows this many digits beyond its tolerance. */
enum { SPARE_DIGITS = 2, FEWEST_SURE_DIGITS = 4 };

static const char magnifies_rounding[] =
    "the chain of formulas magnifies rounding; give its links variables of their own";

/* They are read as the constraints of a model that has nothing else. */
Reading read_replaced(Arena *arena, Job job, const Lifting *lifting, const Value *x) {
    Model probe = *job.model;
    probe.goal = GOAL_FEASIBLE;
    probe.objective = lifting->replaced[0];
    probe.residual_count = 0;
    probe.constraints = NEW(arena, Constraint, lifting->count);
    probe.constraint_count = lifting->count;
    for (int k = 0; k < lifting->count; k++)
        probe.constraints[k].function = lifting->replaced[k];
    job.model = &probe;
    job.result_arena = arena;
    Reading reading = {.x = x, .rounding = NEW(arena, double, lifting->count)};
    engine_at(job.settings, job.bits)->read(&job, &reading, 1);
    arena_release(job.workspace);
    return reading;
}

static void read_as_written(Job job, Reading *readings, int count) {
    job.bits = job.result->bits;
    engine_at(job.settings, job.bits)->read(&job, readings, count);
    arena_release(job.workspace);
    job.result->evaluations += job.hook ? count : 0;
}

static Reading read_point(const Job *job, const Value *x) {
    Reading reading = {.x = x,
                       .rounding = NEW(job->result_arena, double, job->model->constraint_count)};
    read_as_written(*job, &reading, 1);
    return reading;
}

/* The relative error that the result's tolerance allows, and that double can see. */
static double sure_share(const Result *result) {
    return fmax(pow(10, -fmax(result->digits - SPARE_DIGITS, FEWEST_SURE_DIGITS)), 0x1p-50);
}

/* By how much constraint i may miss a limit, and be at it. It is compared in double. */
static double allowance(const Result *result, const Reading *reading, int i) {
    const double size =
        fmax(result->constraints[i].size.nearest, fabs(reading->constraints[i].nearest));
    return sure_share(result) * size + 4 * reading->rounding[i];
}

static Standing standing_of(const Result *result, const Reading *reading, int i) {
    const double value = reading->constraints[i].nearest, margin = allowance(result, reading, i);
    const double lower = result->constraints[i].lower.nearest;
    const double upper = result->constraints[i].upper.nearest;
    if (value < lower - margin || value > upper + margin)
        return STANDING_VIOLATED;
    return lower == upper            ? STANDING_FIXED
           : value >= upper - margin ? STANDING_AT_UPPER
           : value <= lower + margin ? STANDING_AT_LOWER
                                     : STANDING_INSIDE;
}

static bool is_rewritten(const Lifting *lifting, int i) {
    return lifting->lifted.constraints[i].function != lifting->written->constraints[i].function;
}

/* The ties hold only to a tolerance, which their weights may magnify. */
static void withdraw_claim(Result *result, const char *message) {
    result->status = result->checked ? STATUS_STOPPED : STATUS_STALLED;
    result->message = message;
}

/* Where the two forms of a constraint agree, the judge's word on its standing holds. */
static void lower_constraint(const Job *job, const Reading *reading, int i) {
    Quantity *const constraint = &job->result->constraints[i];
    if (fabs(reading->constraints[i].nearest - constraint->value.nearest) >
        allowance(job->result, reading, i))
        constraint->standing = standing_of(job->result, reading, i);
    constraint->value = reading->constraints[i];
    if (constraint->standing == STANDING_VIOLATED && status_is_success(job->result->status))
        withdraw_claim(
            job->result,
            arena_format(job->result_arena,
                         "the smooth form of the problem is solved, but %s as written is violated",
                         job->model->constraints[i].name));
}

static void lower_point(const Job *job, const Lifting *lifting, const Value *x) {
    const Reading reading = read_point(job, x);
    if (job->hook && !reading.is_defined)
        return; /* it has been stopped, and the lifted values are all that there is */
    job->result->objective = reading.objective;
    job->result->feasibility = reading.feasibility;
    for (int i = 0; i < job->model->constraint_count; i++)
        if (is_rewritten(lifting, i))
            lower_constraint(job, &reading, i);
}

static void lower_trace(const Job *job) {
    Result *const result = job->result;
    Reading *const readings = NEW(job->result_arena, Reading, result->trace_count);
    for (int k = 0; k < result->trace_count; k++)
        readings[k].x = result->trace[k].x;
    read_as_written(*job, readings, result->trace_count);
    for (int k = 0; k < result->trace_count; k++)
        if (readings[k].is_defined) {
            result->trace[k].objective = readings[k].objective;
            result->trace[k].feasibility = readings[k].feasibility;
        }
}

static void lower_nearest(const Job *job, const Lifting *lifting, const Value *given) {
    const int n = job->model->variable_count, m = job->model->constraint_count;
    Arena *const arena = job->result_arena;
    Nearest *const nearest = NEW(arena, Nearest, 1);
    Value *const multipliers = NEW(arena, Value, n + m);
    Standing *const standings = NEW(arena, Standing, n + m);
    *nearest = *job->result->nearest;
    const Reading reading = read_point(job, nearest->x);
    for (int k = 0; k < n + m; k++) {
        const int lifted = k < n ? k : k + lifting->count;
        multipliers[k] = nearest->multipliers[lifted];
        standings[k] = nearest->standings[lifted];
        if (k >= n && is_rewritten(lifting, k - n) && value_is_zero(multipliers[k]))
            standings[k] = standing_of(job->result, &reading, k - n);
    }
    nearest->multipliers = multipliers;
    nearest->standings = standings;
    nearest->distance = (Value){0};
    for (int j = 0; j < n; j++) {
        const Value distance = value_distance(arena, given[j], nearest->x[j]);
        if (distance.nearest > nearest->distance.nearest || value_is_zero(nearest->distance))
            nearest->distance = distance;
    }
    job->result->nearest = nearest;
}

static const Value *point_of_result(const Job *job) {
    Value *const x = NEW(job->result_arena, Value, job->model->variable_count);
    for (int j = 0; j < job->model->variable_count; j++)
        x[j] = job->result->variables[j].value;
    return x;
}

void lower_result(const Job *job, const Lifting *lifting) {
    const Result *const result = job->result;
    const Value *const x = point_of_result(job);
    if (job->hook && result->status == STATUS_FAILED && !result->nearest)
        return; /* it may hang again */
    lower_point(job, lifting, x);
    if (result->trace_count > 0 && !job->settings->trace_omits_x)
        lower_trace(job);
    if (result->nearest)
        lower_nearest(job, lifting, x);
}

/* Each link as written must be near its variable, but for the rounding that it inherits from larger
 * links before it. It may drift farther if the objective, which is level at a solution, does not.
 */
static bool chains_hold(Job job, const Lifting *lifting, double objective_in_pieces) {
    const Result *const result = job.result;
    job.bits = result->bits;
    const Value *const links =
        read_replaced(job.result_arena, job, lifting, point_of_result(&job)).constraints;
    const double share = sure_share(result);
    const bool objective_holds =
        fabs(result->objective.nearest - objective_in_pieces) <= share * fabs(objective_in_pieces);
    double largest = 0;
    for (int k = 0; k < lifting->count; k++) {
        const Quantity *const link = &result->variables[job.model->variable_count + k];
        const double size = fmax(fabs(link->value.nearest), link->size.nearest);
        largest = fmax(largest, size);
        const double allowed =
            objective_holds ? sqrt(share) * largest : share * size + 0x1p-40 * largest;
        if (!(fabs(links[k].nearest - link->value.nearest) <= allowed))
            return false;
    }
    return true;
}

static bool violates_any(const Job *job) {
    for (int i = 0; i < job->model->constraint_count; i++)
        if (job->result->constraints[i].standing == STANDING_VIOLATED)
            return true;
    return false;
}

void lower_chains(const Job *job, const Lifting *lifting) {
    Result *const result = job->result;
    const double in_pieces = result->objective.nearest;
    lower_result(job, lifting);
    if (status_is_success(result->status) && !chains_hold(*job, lifting, in_pieces))
        withdraw_claim(result, magnifies_rounding);
    else if (result->status == STATUS_INFEASIBLE && !violates_any(job))
        withdraw_claim(result, "the pieces of the chain of formulas could not be joined; try "
                               "another --start");
}

void doubt_uncut_chains(Job job, const Lifting *lifting) {
    if (!status_is_success(job.result->status))
        return;
    job.bits = job.result->bits;
    const Reading links = read_replaced(job.result_arena, job, lifting, point_of_result(&job));
    double size = links.rounding[0] / DBL_EPSILON, rounding = 0; /* the first may cancel to 0 */
    for (int k = 0; k < lifting->count; k++) {
        size = fmax(size, fabs(links.constraints[k].nearest));
        rounding = fmax(rounding, links.rounding[k]);
    }
    if (rounding > sqrt(sure_share(job.result)) * size)
        withdraw_claim(job.result, magnifies_rounding);
}
