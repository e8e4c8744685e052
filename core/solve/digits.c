/* The method runs in double, and Newton's method then climbs a ladder of precisions, each about
 * twice the last, until a bound on the error of the point is below the last digit: see
 * finish/accuracy.h. If the climb fails, the method itself goes on with more bits. The bits that
 * the problem's formulas lose to cancellation are added at every stage. */
#include "solve/digits.h"

#include "base/clock.h"
#include "base/watch.h"
#include "model/form.h"
#include "solve/constants.h"

enum {
    GUARD_BITS = 64,   /* against rounding and moderate ill-conditioning */
    OVERLAP_BITS = 24, /* by which a rung is more than half the next, so that one step is enough */
    MODERATE_DIGITS = 58,
    MOST_EXTRA_RUNGS = 6,
    SINGULAR_FACTOR = 16, /* a pivot that is negligible at so many times the method's bits is 0 */
    MOST_SLOW_ITERATIONS = 3000,
    FEW_DIGITS = 3,           /* so few may be right by chance */
    HARMLESS_LOSS_BITS = 24,  /* which double and the guard bits can spare */
    MOST_CONSTANT_BITS = 8192 /* a constant that even these cannot tell from 0 is taken to be 0 */
};

/* A job, and the bits that its formulas lose. */
typedef struct {
    const Job *job;
    int lost_bits;
} Ladder;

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

static void find_lost_bits(void *context) {
    Ladder *const ladder = context;
    Job trial = *ladder->job;
    for (trial.bits = 2 * GUARD_BITS; trial.bits <= MOST_CONSTANT_BITS; trial.bits *= 2) {
        const int lost = trial.bits - engine_for(trial.bits)->surviving_bits(&trial);
        arena_release(trial.workspace);
        if (trial.bits - lost > HARMLESS_LOSS_BITS) {
            ladder->lost_bits = lost > HARMLESS_LOSS_BITS ? lost : 0;
            return;
        }
    }
}

static int bits_needed(Ladder ladder, int digits) {
    return at_most(bits_for_digits(digits) + ladder.lost_bits, MOST_BITS);
}

Iterate iterate_of(const Job *job, const Result *result) {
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

/* Only twice the method's bits can tell a degenerate solution from a converged one. */
static int first_rung(const Job *job, int target) {
    const int twice = 2 * job->result->bits;
    const int bits = model_is_qp(job->model) ? target : next_rung(twice, target);
    return at_most(bits > twice ? bits : twice + OVERLAP_BITS, MOST_BITS);
}

/* Past the target, a few more bits are tried first, and then twice as many each time. */
static int rung_after(int bits, int target, int extra_rungs) {
    if (bits < target)
        return next_rung(bits + OVERLAP_BITS, target);
    return at_most(extra_rungs == 0 ? bits + GUARD_BITS : 2 * bits, MOST_BITS);
}

/* Returns the last rung, and the first in `first`. */
static Rung climb_rungs(const Job *job, int target, Rung *first) {
    const int singular_bits = at_most(SINGULAR_FACTOR * job->result->bits, MOST_BITS);
    Rung rung = {.outcome = RUNG_CLIMBED, .reached = iterate_of(job, job->result)};
    Job stage = *job;
    stage.rung = &rung;
    stage.bits = first_rung(job, target);
    for (int count = 0, extra = 0; rung.outcome == RUNG_CLIMBED && extra < MOST_EXTRA_RUNGS;
         count++) {
        stage.from = rung.reached;
        rung = (Rung){.is_first = count == 0,
                      .may_finish = stage.bits >= target,
                      .may_be_singular = stage.bits >= singular_bits};
        run_at_precision(stage, false);
        if (rung.is_first)
            *first = rung;
        stage.bits = rung_after(stage.bits, target, extra);
        extra += rung.may_finish;
    }
    return rung;
}

/* The method's own point stays in the result. Returns its digits. */
static int settle_for_method(const Job *job, int target, const Rung *first) {
    Result *const result = job->result;
    const int asked = job->settings->digits;
    const int right = at_most(first->digits_before, result->bits < target ? asked - 1 : asked);
    if (right < asked)
        return right;
    for (int j = 0; first->vanishes && j < job->model->variable_count; j++)
        if (first->vanishes[j])
            result->variables[j].value = (Value){0};
    result_add_note(
        job->result_arena, result,
        "the solution is degenerate: the digits of its multipliers are not vouched for");
    return right;
}

/* Climbs from the result's point. Returns the digits that are right in the result as it leaves it.
 */
static int climb(Ladder ladder) {
    const Job *const job = ladder.job;
    const MethodInfo *const method = job->result->method;
    const int target = bits_needed(ladder, job->settings->digits);
    Rung first = {0};
    const Rung top = climb_rungs(job, target, &first);
    job->result->method = method;
    if (top.outcome != RUNG_FINISHED)
        return settle_for_method(job, target, &first);
    note_freedom(job, &top);
    return job->settings->digits;
}

/* Runs the method for so many digits, or with 0 in double; from the result's point if `resumes`. */
static bool run_method_for(Ladder ladder, int digits, bool resumes) {
    const Job *const job = ladder.job;
    Settings settings = *job->settings;
    Job stage = *job;
    settings.digits = digits;
    if (digits < job->settings->digits)
        settings.tol = (Number){0};
    stage.settings = &settings;
    stage.bits = digits ? bits_needed(ladder, digits) : DOUBLE_BITS;
    if (resumes)
        stage.from = iterate_of(job, job->result);
    return run_at_precision(stage, digits == 0);
}

static bool is_cut_short(const Job *job) {
    const long most = job->settings->max_iterations;
    return (most >= 0 && job->result->iterations >= most) ||
           time_is_up(job->settings->interrupted, job->deadline);
}

void go_back_to(Result *result, Result earlier) {
    earlier.iterations = result->iterations;
    earlier.evaluations = result->evaluations;
    earlier.trace = result->trace;
    earlier.trace_count = result->trace_count;
    earlier.notes = result->notes;
    earlier.note_count = result->note_count;
    *result = earlier;
}

static int first_digits_on_mpfr(const Job *job) {
    return at_most(job->settings->digits, MODERATE_DIGITS);
}

/* For the method's next run; 0 for none. Its convergence is linear where it is needed at all, so
 * its cost grows with the digits. */
static int next_digits(const Job *job, int digits, long iterations, bool solved) {
    const int asked = job->settings->digits;
    if (digits == 0)
        return first_digits_on_mpfr(job);
    const int next = digits < asked ? asked : 2 * digits + 20;
    const bool affordable = !solved || iterations * next / digits <= MOST_SLOW_ITERATIONS;
    const bool in_range = next <= 7 * asked + 60 && bits_for_digits(next) < MOST_BITS;
    return affordable && in_range ? next : 0;
}

static bool misses_tolerance(const Job *job, int digits_right) {
    const Settings *const settings = job->settings;
    return settings->tol.text &&
           number_estimate(&settings->tol, settings->parameters, job->model->parameter_count) <
               pow(10, -digits_right - 4);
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
    } else if (digits_right == 0) {
        result->status = STATUS_STALLED;
        result->message =
            "cancellation or degeneracy leaves no digit certain; more --digits may help";
    } else if (misses_tolerance(job, digits_right)) {
        result->status = STATUS_STALLED;
        result->message = "the solution is too degenerate to reach --tol";
    }
    result_add_note(
        job->result_arena, job->result,
        arena_format(job->result_arena, "%sonly %d of the %d digits of x are real",
                     is_cut_short(job) ? "" : "the solution is degenerate or ill-conditioned: ",
                     digits_right, asked));
}

/* The solution with the most digits so far. */
typedef struct {
    Result result;
    int digits; /* −1 for none */
} Best;

/* Any solution on MPFR is to be trusted before one in double. */
static void keep_if_better(Best *best, const Result *result, int digits) {
    if (digits > best->digits || best->result.bits == DOUBLE_BITS)
        *best = (Best){*result, digits};
}

/* What double took for an optimum, MPFR may have shown to be none. */
static bool still_stands(const Job *job, const Best *best) {
    if (best->digits < 0)
        return false;
    if (best->result.bits > DOUBLE_BITS || is_cut_short(job))
        return true;
    const Status last = job->result->status;
    return best->digits > FEW_DIGITS && last != STATUS_UNBOUNDED && last != STATUS_INFEASIBLE;
}

/* Runs the method at rising precisions, and climbs from each solution. False if it is refused. */
static bool seek_digits(Ladder ladder, Best *best) {
    const Job *const job = ladder.job;
    Result *const result = job->result;
    int digits = ladder.lost_bits ? first_digits_on_mpfr(job) : 0;
    bool has_point = false;
    do {
        const bool in_double = digits == 0;
        const long begun = result->iterations;
        if (!run_method_for(ladder, digits, has_point)) {
            if (!in_double)
                return false;
            digits = first_digits_on_mpfr(job); /* a number may be beyond double's range */
            continue;
        }
        const long iterations = result->iterations - begun;
        const bool solved = status_is_success(result->status);
        if (solved)
            keep_if_better(best, result, climb(ladder));
        has_point = solved || result->status == STATUS_STALLED;
        const bool is_hopeless = !has_point && !in_double;
        if (best->digits == job->settings->digits || is_hopeless || is_cut_short(job))
            break;
        digits = next_digits(job, digits, iterations, solved);
    } while (digits > 0);
    return true;
}

bool solve_to_digits(const Job *job) {
    Best best = {.digits = -1};
    Ladder ladder = {.job = job};
    watch_over(find_lost_bits, &ladder, job->settings->interrupted, job->deadline);
    if (!seek_digits(ladder, &best))
        return false;
    if (still_stands(job, &best)) {
        go_back_to(job->result, best.result);
        state_digits(job, best.digits);
    }
    return true;
}
