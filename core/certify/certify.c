/* Tries precisions and active sets until a proof holds, and measures the radius. */
#include "certify/certify.h"

#include <string.h>

#include "certify/operation.h"
#include "certify/proof.h"

enum {
    FIRST_EXTRA_BITS = 128, /* beyond the result's; each further try has three times as many */
    MOST_TRIES = 3,
    LARGE_ORDER = 60, /* with more variables, the last try would take too long */
    MOST_VARIABLES = 1000,
    MOST_GUESSES = 8, /* of the active set, from one first guess */
    RADIUS_DIGITS = 3
};

typedef struct {
    Arena *arena, *workspace;
    const Model *model;
    const Settings *settings;
    const Result *result;
    double deadline;
    jmp_buf *way_out;
    Certificate certificate;
} Task;

static const Quantity *quantity(const Task *task, int k) {
    const int n = task->model->variable_count;
    return k < n ? &task->result->variables[k] : &task->result->constraints[k - n];
}

static Standing standing(const Task *task, int k) {
    return task->result->nearest ? task->result->nearest->standings[k]
                                 : quantity(task, k)->standing;
}

/* One text may stand for many numbers, by the values of its indices. */
static bool are_written_alike(const Number *a, const Number *b) {
    if (!a->formula || !b->formula)
        return !a->formula && !b->formula && strcmp(a->text, b->text) == 0;
    return a->root == b->root && graphs_are_alike(a->formula, b->formula);
}

/* Two decimals of at most L digits that differ do so by more than 2^(−4L) of their size. */
static bool are_same_number(const Proof *proof, const Number *a, const Number *b) {
    if (!a->text || !b->text)
        return false;
    if (are_written_alike(a, b))
        return true;
    Space s = proof->fine;
    s.bits += 4 * (int)(strlen(a->text) + strlen(b->text));
    Interval u = enclose_number(&s, a, proof->enclosure.parameters, NULL);
    Interval v = enclose_number(&s, b, proof->enclosure.parameters, NULL);
    if (!mpfr_equal_p(&u->left, &v->left) || !mpfr_equal_p(&u->right, &v->right))
        return false;
    return mpfr_equal_p(&u->left, &u->right) ||
           (!a->formula && !b->formula && mpfr_regular_p(&u->left) && mpfr_regular_p(&u->right));
}

static void enclose_limits(Proof *proof) {
    const Model *const model = proof->enclosure.model;
    const int n = model->variable_count, count = n + model->constraint_count;
    Interval *const lower = NEW(proof->fine.arena, Interval, count);
    Interval *const upper = NEW(proof->fine.arena, Interval, count);
    for (int k = 0; k < count; k++) {
        const Number *low = k < n ? &model->variables[k].lower : &model->constraints[k - n].lower;
        const Number *high = k < n ? &model->variables[k].upper : &model->constraints[k - n].upper;
        lower[k] = enclose_number(&proof->fine, low, proof->enclosure.parameters, "-inf");
        upper[k] = enclose_number(&proof->fine, high, proof->enclosure.parameters, "inf");
        proof->sides[k] = are_same_number(proof, low, high) ? HOLD_BOTH : HOLD_NONE;
    }
    proof->lower = lower;
    proof->upper = upper;
}

static void take_start(const Task *task, Proof *proof) {
    const Nearest *const nearest = task->result->nearest;
    const int count = task->model->variable_count + task->model->constraint_count;
    Value *const values = NEW(task->workspace, Value, count);
    Value *const multipliers = NEW(task->workspace, Value, count);
    for (int k = 0; k < count; k++) {
        values[k] = quantity(task, k)->value;
        multipliers[k] = quantity(task, k)->multiplier;
    }
    proof->x = nearest ? nearest->x : values;
    proof->multipliers = nearest ? nearest->multipliers : multipliers;
}

static Proof *new_proof(const Task *task, int extra_bits) {
    const Model *const model = task->model;
    const int n = model->variable_count, m = model->constraint_count;
    Proof *const proof = NEW(task->workspace, Proof, 1);
    const Space *const s = &proof->fine;
    proof->coarse = (Space){task->workspace, extra_bits, task->deadline,
                            task->settings->interrupted, task->way_out};
    proof->fine = proof->coarse;
    proof->given_bits = task->result->bits;
    proof->fine.bits += proof->given_bits;
    proof->sides = NEW(s->arena, Hold, n + m);
    Interval *const parameters = NEW(s->arena, Interval, model->parameter_count);
    for (int k = 0; k < model->parameter_count; k++)
        parameters[k] = enclose_number(s, &task->settings->parameters[k], parameters, "0");
    proof->enclosure = (Enclosure){.space = s,
                                   .model = model,
                                   .parameters = parameters,
                                   .sides = proof->sides,
                                   .value = new_intervals(s, n + m),
                                   .y = new_intervals(s, m),
                                   .g = new_intervals(s, n),
                                   .H = new_intervals(&proof->coarse, n * n),
                                   .J = new_intervals(&proof->coarse, m * n)};
    enclose_limits(proof);
    take_start(task, proof);
    return proof;
}

/* Every limit that is met; or only those that also bear a multiplier. */
static void guess_sides(const Task *task, const Proof *proof, bool all_that_are_met) {
    for (int k = 0; k < task->model->variable_count + task->model->constraint_count; k++) {
        const double multiplier = proof->multipliers[k].nearest;
        const Standing stands = standing(task, k);
        if (proof->sides[k] == HOLD_BOTH)
            continue;
        if (stands == STANDING_INSIDE ||
            (!all_that_are_met && (multiplier == 0 || task->model->goal == GOAL_FEASIBLE)))
            proof->sides[k] = HOLD_NONE;
        else if (stands == STANDING_AT_LOWER || stands == STANDING_AT_UPPER)
            proof->sides[k] = stands == STANDING_AT_LOWER ? HOLD_LOWER : HOLD_UPPER;
        else
            proof->sides[k] = multiplier > 0 ? HOLD_UPPER : HOLD_LOWER;
    }
}

static size_t sides_size(const Task *task) {
    return sizeof(Hold) * (size_t)(task->model->variable_count + task->model->constraint_count);
}

static const Hold *copy_of_sides(const Task *task, const Proof *proof) {
    return memcpy(arena_take(task->workspace, 1, sides_size(task)), proof->sides, sides_size(task));
}

/* Follows the corrections that each attempt makes. If none succeeds, the first says why, unless it
 * only found a limit that a later one shows to have no multiplier. */
static Outcome follow_guess(const Task *task, Proof *proof) {
    const Arena mark = *task->workspace;
    Outcome first = {0};
    for (int guess = 0; guess < MOST_GUESSES; guess++) {
        const Hold *const before = copy_of_sides(task, proof);
        const Outcome outcome = attempt_proof(proof);
        const bool corrected = memcmp(before, proof->sides, sides_size(task)) != 0;
        arena_rewind(task->workspace, mark);
        if (guess == 0 || outcome.finding == FINDING_PROVED ||
            outcome.finding == FINDING_ZERO_MULTIPLIER)
            first = outcome;
        if (!corrected)
            break;
    }
    return first;
}

static Outcome search_active_sets(const Task *task, Proof *proof) {
    guess_sides(task, proof, true);
    const Hold *const met = copy_of_sides(task, proof);
    const Outcome first = follow_guess(task, proof);
    if (first.finding == FINDING_PROVED)
        return first;
    guess_sides(task, proof, false);
    if (memcmp(met, proof->sides, sides_size(task)) == 0)
        return first;
    const Outcome second = follow_guess(task, proof);
    return second.finding == FINDING_PROVED ? second : first;
}

static Interval printed_value(const Space *s, Value value, int digits) {
    return iv_decimal(s, value_text(s->arena, value, digits));
}

/* Component j as programs are given it and, for a checked point, also as it was typed. */
static Interval stated_value(const Task *task, const Proof *proof, int j) {
    const Space *const s = &proof->fine;
    Interval printed =
        printed_value(s, task->result->variables[j].value, task->result->printed_digits);
    if (!task->result->checked)
        return printed;
    mpfi_ptr both = new_intervals(s, 1);
    mpfi_union(
        both, printed,
        enclose_number(s, number_for(task->settings->start, j), proof->enclosure.parameters, "0"));
    return both;
}

static bool is_feasible_as_stated(const Task *task, Proof *proof) {
    for (int j = 0; j < task->model->variable_count; j++)
        mpfi_set(&proof->enclosure.value[j], stated_value(task, proof, j));
    return box_is_feasible(proof);
}

/* The decimal is rounded up. */
static Certificate proved_within(Arena *arena, mpfr_srcptr radius) {
    if (mpfr_zero_p(radius))
        return (Certificate){.radius = "0"};
    char digits[RADIUS_DIGITS + 8];
    mpfr_exp_t point = 0;
    mpfr_get_str(digits, &point, 10, RADIUS_DIGITS, radius, MPFR_RNDU);
    return (Certificate){.radius =
                             arena_format(arena, "%c.%se%+03ld", digits[0], digits + 1, point - 1)};
}

/* The greatest distance from the stated point to the box. */
static Certificate measure_radius(const Task *task, const Proof *proof) {
    mpfr_ptr radius = new_numbers(&proof->coarse, 1), distance = new_numbers(&proof->coarse, 1);
    for (int j = 0; j < task->model->variable_count; j++) {
        Interval gap =
            iv_sub(&proof->fine, stated_value(task, proof, j), &proof->enclosure.value[j]);
        if (!iv_is_bounded(gap))
            return (Certificate){.reason = "the given point cannot be enclosed"};
        mpfi_mag(distance, gap);
        mpfr_max(radius, radius, distance, MPFR_RNDU);
    }
    return proved_within(task->arena, radius);
}

static const char *limit_name(const Task *task, int k) {
    const int n = task->model->variable_count;
    return k < n ? arena_format(task->workspace, "the bound on %s", task->model->variables[k].name)
                 : arena_format(task->workspace, "the constraint %s",
                                task->model->constraints[k - n].name);
}

static const char *fault_reason(Arena *arena, Op op) {
    const char *const name = op_name(op);
    if (!name)
        return "a number in the problem is not finite, or cannot be enclosed";
    if (!has_interval_rule(op))
        return arena_format(arena, "there is no interval rule for '%s'", name);
    if (op == OP_LGAMMA || op == OP_GAMMA)
        return arena_format(
            arena, "'%s' is enclosed only for a positive argument, short of overflow", name);
    return arena_format(arena, "'%s' has %s at or very near the point", name,
                        op == OP_ABS || op == OP_HYPOT || op == OP_MIN || op == OP_MAX ? "a kink"
                        : op_is_piecewise(op) || op == OP_ATAN2
                            ? "a jump"
                            : "the edge of its domain, or overflows,");
}

static const char *reason_for(const Task *task, Outcome outcome) {
    Arena *const arena = task->arena;
    const char *const limit = limit_name(task, outcome.culprit);
    switch (outcome.finding) {
    case FINDING_NOT_SMOOTH: return fault_reason(arena, outcome.fault);
    case FINDING_DEPENDENT:
        return "the gradients of the active constraints and bounds are dependent, or nearly so";
    case FINDING_SINGULAR:
        return task->model->goal == GOAL_FEASIBLE
                   ? "Krawczyk's test finds no regular solution of the active constraints nearby"
                   : "Krawczyk's test finds no isolated KKT point nearby: the curvature vanishes "
                     "in some direction, or nearly so";
    case FINDING_VIOLATED:
        return arena_format(arena, "%s is violated where the other conditions hold exactly", limit);
    case FINDING_TOUCHED:
        return arena_format(arena, "%s is too near its limit to be shown to hold", limit);
    case FINDING_WRONG_SIGN:
        return arena_format(arena, "the multiplier of %s has the wrong sign", limit);
    case FINDING_ZERO_MULTIPLIER:
        return arena_format(arena, "the multiplier of %s is zero, or too small to have a sign",
                            limit);
    default: return "the curvature at the KKT point is not positive, or too small to tell";
    }
}

static void try_precisions(Task *task) {
    const int tries = MOST_TRIES - (task->model->variable_count > LARGE_ORDER);
    for (int k = 0, bits = FIRST_EXTRA_BITS; k < tries; k++, bits *= 3) {
        arena_release(task->workspace);
        Proof *const proof = new_proof(task, bits);
        if (task->model->goal == GOAL_FEASIBLE && is_feasible_as_stated(task, proof)) {
            task->certificate = (Certificate){.radius = "0"};
            return;
        }
        const Outcome outcome = search_active_sets(task, proof);
        if (outcome.finding == FINDING_PROVED) {
            task->certificate = measure_radius(task, proof);
            return;
        }
        task->certificate.reason = reason_for(task, outcome);
    }
}

static void try_while_there_is_time(void *context) {
    Task *const task = context;
    if (setjmp(*task->way_out))
        task->certificate =
            (Certificate){.reason = "the proof was interrupted, or ran out of time"};
    else
        try_precisions(task);
}

/* Why no proof is even tried; or NULL. */
static const char *obstacle(Arena *arena, const Model *model, const Result *result) {
    if (model->hook.output_count > 0)
        return "a hook cannot be evaluated in interval arithmetic";
    if (!status_is_success(result->status) && !result->nearest)
        return result->checked ? "no KKT point was reached from the given point"
                               : arena_format(arena, "the run found no solution: its status is %s",
                                              status_name(result->status));
    if (result->status == STATUS_FEASIBLE && model->goal != GOAL_FEASIBLE)
        return "the method ignores the objective, so it sought no optimum";
    if (model->variable_count > MOST_VARIABLES)
        return arena_format(arena, "a proof is tried for at most %d variables", MOST_VARIABLES);
    return NULL;
}

Certificate certify(Arena *arena, const Model *model, const Settings *settings,
                    const Result *result, double deadline) {
    Arena workspace = {0};
    jmp_buf way_out;
    Task task = {
        arena,  &workspace, model,    settings,
        result, deadline,   &way_out, .certificate.reason = obstacle(arena, model, result)};
    if (!task.certificate.reason && !arena_guard(try_while_there_is_time, &task))
        task.certificate = (Certificate){.reason = "there is not enough memory for the proof"};
    arena_release(&workspace);
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
    return task.certificate;
}

/* From a number as it is printed to its nearest double, and to the shortest decimal of that. */
static Interval shift_to_double(const Space *s, Value value, int printed_digits) {
    mpfi_ptr rounded = new_intervals(s, 1);
    mpfi_set(rounded, printed_value(s, (Value){value.nearest, NULL}, 0));
    mpfi_put_d(rounded, value.nearest);
    return iv_sub(s, rounded, printed_value(s, value, printed_digits));
}

Certificate certificate_for_doubles(Arena *arena, const Model *model, const Result *result) {
    if (!result->certificate.radius)
        return result->certificate;
    const Space s = {arena, .bits = result->bits + FIRST_EXTRA_BITS};
    mpfr_ptr radius = new_numbers(&s, 1), distance = new_numbers(&s, 1);
    for (int j = 0; j < model->variable_count; j++) {
        Interval shift = shift_to_double(&s, result->variables[j].value, result->printed_digits);
        if (!iv_is_bounded(shift))
            return (Certificate){.reason = "the solution is beyond the range of a double"};
        mpfi_mag(distance, shift);
        mpfr_max(radius, radius, distance, MPFR_RNDU);
    }
    mpfr_add(radius, radius, &iv_decimal(&s, result->certificate.radius)->right, MPFR_RNDU);
    return proved_within(arena, radius);
}
