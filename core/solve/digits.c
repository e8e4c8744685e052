/* The method runs in double, and Newton's method then climbs a ladder of precisions, each about
 * twice the last. Each step is the error of the point from the rung below, rounding of the data
 * included, and from it follows that of the next. If the climb fails, the method itself goes on
 * with more bits. */
#include "solve/digits.h"

#include "base/clock.h"
#include "model/form.h"
#include "solve/estimate.h"

enum {
    GUARD_BITS = 64,   /* against rounding and moderate ill-conditioning */
    OVERLAP_BITS = 24, /* by which a rung is more than half the next, so that one step is enough */
    MODERATE_DIGITS = 58,
    MOST_EXTRA_RUNGS = 6,
    SINGULAR_FACTOR = 16, /* a pivot that is negligible at so many times the method's bits is 0 */
    MOST_SLOW_ITERATIONS = 3000
};

const Engine *engine_for(int bits) {
    static const Engine *const engines[] = {&engine_8, &engine_64, &engine_640};
    const Engine *const *engine = engines;
    while ((*engine)->most_bits < bits && *engine != &engine_640)
        engine++;
    return *engine;
}

bool run_at_precision(Job job, bool in_double) {
    const bool admitted = (in_double ? &engine_0 : engine_for(job.bits))->run(&job);
    arena_release(job.workspace);
    return admitted;
}

static int at_most(int count, int most) {
    return count < most ? count : most;
}

int bits_for_digits(int digits) {
    return at_most((int)ceil(digits * M_LN10 / M_LN2) + GUARD_BITS, MOST_BITS);
}

static Iterate iterate_of(const Job *job, const Result *result) {
    const int n = job->model->variable_count;
    const int m = job->model->constraint_count;
    Value *const x = NEW(job->result_arena, Value, n);
    Value *const z = NEW(job->result_arena, Value, n + m);
    for (int k = 0; k < n + m; k++) {
        const Quantity *const quantity =
            k < n ? &result->variables[k] : &result->constraints[k - n];
        z[k] = value_is_finite(quantity->multiplier) ? quantity->multiplier : (Value){0};
        if (k < n)
            x[k] = quantity->value;
    }
    return (Iterate){x, z};
}

static int next_rung(int bits, int target) {
    int next = target;
    while (next / 2 + OVERLAP_BITS > bits + GUARD_BITS / 2)
        next = next / 2 + OVERLAP_BITS;
    return next;
}

static void note_freedom(const Job *job, const Rung *top) {
    if (!top->is_isolated)
        result_add_note(
            job->result_arena, job->result,
            "the solution is degenerate or not unique: x has its digits as one solution, "
            "and others may share few of them");
    if (!top->has_unique_multipliers && job->model->goal != GOAL_FEASIBLE)
        result_add_note(
            job->result_arena, job->result,
            "the active constraints are dependent, so other multipliers would do as well");
}

/* Climbs from the result's point. Returns the digits that are right in the result as it leaves it.
 */
static int climb(const Job *job) {
    const Result *const result = job->result;
    const MethodInfo *const method = result->method;
    const int method_bits = result->bits;
    const int digits = job->settings->digits;
    const int target = bits_for_digits(digits);
    Rung rung = {.reached = iterate_of(job, result), .known_bits = result->bits};
    Job stage = *job;
    stage.rung = &rung;
    /* Only twice the bits can tell a degenerate solution from a converged one. */
    stage.bits = model_is_qp(job->model) ? target : next_rung(2 * result->bits, target);
    stage.bits = at_most(
        stage.bits > 2 * result->bits ? stage.bits : 2 * result->bits + OVERLAP_BITS, MOST_BITS);
    int digits_right = method_bits < target ? digits - 1 : digits;
    for (int extra = 0; extra < MOST_EXTRA_RUNGS; extra += rung.may_finish) {
        stage.from = rung.reached;
        rung = (Rung){.known_bits = rung.known_bits,
                      .may_finish = stage.bits >= target,
                      .may_be_singular =
                          stage.bits >= at_most(SINGULAR_FACTOR * method_bits, MOST_BITS)};
        run_at_precision(stage, false);
        digits_right = at_most(digits_right, rung.digits_before);
        if (rung.outcome != RUNG_CLIMBED)
            break;
        rung.known_bits = stage.bits;
        stage.bits = at_most(stage.bits < target ? next_rung(stage.bits + OVERLAP_BITS, target)
                             : extra > 0         ? 2 * stage.bits
                                                 : stage.bits + GUARD_BITS,
                             MOST_BITS);
    }
    job->result->method = method;
    if (rung.outcome != RUNG_FINISHED && digits_right == digits)
        result_add_note(
            job->result_arena, job->result,
            "the solution is degenerate: the digits of its multipliers are not vouched for");
    if (rung.outcome != RUNG_FINISHED)
        return digits_right;
    note_freedom(job, &rung);
    return digits;
}

/* Runs the method for so many digits, or with 0 in double. */
static bool run_method_for(const Job *job, int digits, const Result *from) {
    Settings settings = *job->settings;
    Job stage = *job;
    settings.digits = digits;
    if (digits < job->settings->digits)
        settings.tol = (Number){0};
    stage.settings = &settings;
    stage.bits = digits ? bits_for_digits(digits) : DOUBLE_BITS;
    if (from)
        stage.from = iterate_of(job, from);
    return run_at_precision(stage, digits == 0);
}

static bool is_cut_short(const Job *job) {
    const long most = job->settings->max_iterations;
    return (most >= 0 && job->result->iterations >= most) ||
           time_is_up(job->settings->interrupted, job->deadline);
}

/* Takes the result back to an earlier one, but for the record of the work done. */
static void go_back_to(Result *result, Result earlier) {
    earlier.iterations = result->iterations;
    earlier.evaluations = result->evaluations;
    earlier.trace = result->trace;
    earlier.trace_count = result->trace_count;
    earlier.notes = result->notes;
    earlier.note_count = result->note_count;
    *result = earlier;
}

/* The method's convergence is linear where it is needed at all, so its cost grows with the digits.
 */
static int next_digits(const Job *job, int digits, long iterations, bool solved) {
    const int asked = job->settings->digits;
    if (digits == 0)
        return asked < MODERATE_DIGITS ? asked : MODERATE_DIGITS;
    const int next = digits < asked ? asked : 2 * digits + 20;
    const bool affordable = !solved || iterations * next / digits <= MOST_SLOW_ITERATIONS;
    return affordable && next <= 7 * asked + 60 && bits_for_digits(next) < MOST_BITS ? next : 0;
}

static void state_digits(const Job *job, int digits_right) {
    Result *const result = job->result;
    const int asked = job->settings->digits;
    result_add_figure(
        job->result_arena, result,
        (Figure){"correct_digits", "correct digits, as estimated", {.nearest = digits_right}});
    result->digits = digits_right > 0 ? digits_right : 1;
    result->printed_digits = asked;
    if (digits_right == asked)
        return;
    if (is_cut_short(job)) {
        result->status = STATUS_LIMIT;
        result->message = "cut short before every digit was found";
    } else if (job->settings->tol.text &&
               number_estimate(&job->settings->tol, job->settings->parameters,
                               job->model->parameter_count) < pow(10, -digits_right - 4)) {
        result->status = STATUS_STALLED;
        result->message = "the solution is too degenerate to reach --tol";
    }
    result_add_note(
        job->result_arena, job->result,
        arena_format(job->result_arena, "%sonly %d of the %d digits of x are real",
                     is_cut_short(job) ? "" : "the solution is degenerate: ", digits_right, asked));
}

bool solve_to_digits(const Job *job) {
    Result *const result = job->result;
    Result best = {0};
    int best_digits = -1;
    bool has_point = false;
    int digits = 0;
    do {
        const long begun = result->iterations;
        const Result before = *result;
        if (!run_method_for(job, digits, has_point ? &before : NULL)) {
            if (digits > 0)
                return false;
            digits = next_digits(job, 0, 0, false); /* a number may be beyond double's range */
            continue;
        }
        const long iterations = result->iterations - begun;
        const bool solved = status_is_success(result->status);
        const int right = solved ? climb(job) : -1;
        if (right > best_digits || (solved && best.bits == DOUBLE_BITS)) {
            best = *result;
            best_digits = right;
        }
        has_point = solved || result->status == STATUS_STALLED;
        if (right == job->settings->digits || is_cut_short(job) || (digits > 0 && !has_point))
            break;
        digits = next_digits(job, digits, iterations, solved);
    } while (digits > 0);
    /* What double took for an optimum, MPFR may have shown to be none. */
    if (best_digits >= 0 && (best.bits > DOUBLE_BITS || is_cut_short(job) ||
                             (best_digits > 3 && result->status != STATUS_UNBOUNDED &&
                              result->status != STATUS_INFEASIBLE))) {
        go_back_to(result, best);
        state_digits(job, best_digits);
    }
    return true;
}
