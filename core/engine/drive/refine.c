#include "engine/drive/refine.h"

#include "engine/drive/report.h"
#include "engine/drive/start.h"
#include "engine/evaluate/constant_error.h"
#include "engine/evaluate/scale.h"
#include "engine/evaluate/structure.h"
#include "engine/finish/accuracy.h"
#include "engine/finish/export.h"

enum { MOST_STEPS = 12 };

/* No precision can show that a computed number is 0. One that cannot be told from 0 passes for it
 * once its error is so many digits beyond those asked for. */
enum { ZERO_DIGITS = 100 };

/* Short of a simple root the steps shrink by a fixed ratio, and add up to several times the first.
 */
enum { STEPS_IN_ONE = 16 };

static const Column columns[] = {{"bits", true}};

static const Method refinement = {.info = {.name = "refinement",
                                           .merit = "error",
                                           .columns = columns,
                                           .column_count = COUNT_OF(columns)}};

static real relative(real change, real value) {
    return quo(absolute(change), larger(absolute(value), ONE));
}

/* The length of the step in x, the objective and the multipliers. It steers the iteration, and
 * vouches for nothing. */
static real step_length(const Newton *newton) {
    const Problem *const problem = newton->problem;
    const Point *const point = newton->balance.point;
    real length = larger(newton->length, relative(dot(problem->n, point->g, newton->d), point->f));
    for (int k = 0; k < problem->n + problem->m; k++)
        if (newton->side[k])
            length =
                larger(length, relative(sub(newton->z[k], newton->balance.z[k]), newton->z[k]));
    return length;
}

/* One is held back, for STEPS_IN_ONE. */
static int digits_right(real error) {
    const int digits = (int)(-(binary_exponent(error) + 1) * M_LN2 / M_LN10) - 1;
    return is_zero(error) ? MOST_DIGITS + 1 : !is_finite(error) || digits < 0 ? 0 : digits;
}

static bool may_be_zero(real value, real error) {
    return le(absolute(value), times(STEPS_IN_ONE, error));
}

/* The significant digits of a value; or if it may be 0, those of its error against `unit`. */
static int digits_of(real value, real error, real unit) {
    return digits_right(quo(error, may_be_zero(value, error) ? unit : absolute(value)));
}

static int fewer(int a, int b) {
    return a < b ? a : b;
}

/* A constraint that rounding has wiped out has no slope either, so its doubt never reaches x. */
static int digits_of_constraints(const Run *run, const Accuracy *error, real unit) {
    int digits = MOST_DIGITS + 1;
    for (int i = 0; i < run->problem->m; i++) {
        const real terms = row_absolute_dot(matrix_row(&run->point->J, i), run->point->x);
        digits = fewer(digits, digits_of(terms, error->c[i], unit));
    }
    return digits;
}

/* Those of every number that the result would state. */
static int digits_of_solution(const Run *run, const Accuracy *error) {
    const real unit = ten_to(-ZERO_DIGITS);
    int digits =
        fewer(digits_of(run->point->f, error->f, unit), digits_of_constraints(run, error, unit));
    for (int j = 0; j < run->problem->n; j++)
        digits = fewer(digits, digits_of(run->point->x[j], error->x[j], unit));
    for (int k = 0; k < run->problem->n + run->problem->m; k++)
        digits = fewer(digits, digits_of(run->z[k], error->z[k], unit));
    return digits;
}

/* What can be said of the point from below, should the climb fail. Convergence is then linear, and
 * ZERO_DIGITS out of reach: a variable that may be 0 is measured against its unit. */
static void assess_point_from_below(Driver *driver, const Accuracy *error) {
    const Run *const run = &driver->run;
    Rung *const rung = driver->job->rung;
    bool *const vanishes = NEW(run->job->result_arena, bool, run->problem->n);
    rung->digits_before =
        fewer(digits_of(run->point->f, error->f, ONE), digits_of_constraints(run, error, ONE));
    for (int j = 0; j < run->problem->n; j++) {
        const real x = run->point->x[j];
        vanishes[j] = may_be_zero(x, error->x[j]) && is_zero(excess(run->problem, j, ZERO));
        rung->digits_before =
            fewer(rung->digits_before,
                  digits_of(x, error->x[j], variable_size(run->problem, run->point, j)));
    }
    rung->vanishes = vanishes;
}

/* The step is not evaluated here, since the next rung starts by doing that. */
static void hand_over(Driver *driver, const Newton *newton) {
    Run *const run = &driver->run;
    const int n = run->problem->n;
    for (int j = 0; j < n; j++)
        run->trial->x[j] = newton->side[j] ? side_limit(run->problem, j, newton->side[j])
                                           : add(run->point->x[j], newton->d[j]);
    keep_within_bounds(run->problem, run->trial->x);
    driver->job->rung->reached =
        (Iterate){to_values(run->job->result_arena, n, run->trial->x),
                  to_values(run->job->result_arena, n + run->problem->m, newton->z)};
    driver->job->rung->outcome = RUNG_CLIMBED;
    driver->iterations++;
}

static void clear_if_noise(Value *stated, real value, real error) {
    if (may_be_zero(value, error))
        *stated = (Value){0};
}

/* What passes for 0 is stated as 0, and the digits of the rest are their own, beside no size. */
static void state_zeros(const Run *run, const Accuracy *error) {
    Result *const result = run->job->result;
    const int n = run->problem->n;
    clear_if_noise(&result->objective, run->point->f, error->f);
    for (int j = 0; j < n; j++) {
        clear_if_noise(&result->variables[j].value, run->point->x[j], error->x[j]);
        clear_if_noise(&result->variables[j].multiplier, run->z[j], error->z[j]);
        result->variables[j].size = (Value){0};
    }
    for (int i = 0; i < run->problem->m; i++)
        clear_if_noise(&result->constraints[i].multiplier, run->y[i], error->z[n + i]);
}

static bool finish(Driver *driver, const Accuracy *error) {
    Run *const run = &driver->run;
    if (digits_of_solution(run, error) <= driver->job->settings->digits ||
        judge_iterate(driver) != VERDICT_OPTIMAL)
        return false;
    trace_iterate(driver, true);
    result_forget_figures(run->job->result);
    report(driver, success(driver));
    state_zeros(run, error);
    driver->job->rung->outcome = RUNG_FINISHED;
    return true;
}

static bool may_finish_here(const Driver *driver, const Newton *newton) {
    const Rung *const rung = driver->job->rung;
    return rung->may_finish && (newton->is_regular || rung->may_be_singular);
}

static bool is_short_enough(const Driver *driver, real length) {
    return digits_right(length) > driver->job->settings->digits;
}

/* Whether the step, and not its rounding, carries a variable away from 0: then that is no 0. */
static bool leaves_zero(const Newton *newton, const Accuracy *error) {
    for (int j = 0; j < newton->problem->n; j++) {
        const real step = absolute(newton->d[j]);
        if (gt(step, half(error->x[j])) &&
            gt(step, times(2, absolute(newton->balance.point->x[j]))))
            return true;
    }
    return false;
}

/* The accuracy costs several evaluations, so it is found only where it can decide something. */
static bool finishes_here(Driver *driver, const Newton *newton, bool is_from_below) {
    const bool is_candidate =
        may_finish_here(driver, newton) && is_short_enough(driver, driver->run.merit);
    if (!is_candidate && !is_from_below)
        return false;
    const Accuracy error = accuracy_of(newton);
    if (is_from_below)
        assess_point_from_below(driver, &error);
    return is_candidate && !leaves_zero(newton, &error) && finish(driver, &error);
}

/* A long step from a solution has the wrong limits. Among thousands, the next will have worse. */
static bool has_gone_astray(const Newton *newton) {
    return problem_is_large(newton->problem) && !lt(newton->length, ratio(1, 10));
}

static void step_until_converged(Driver *driver, Newton *newton) {
    Rung *const rung = driver->job->rung;
    Run *const run = &driver->run;
    const int count = run->problem->n + run->problem->m;
    const real converged = two_to(8 - working_bits() / 2);
    real before = infinite();
    for (int k = 0; k < MOST_STEPS && !exhausted_limit(driver); k++) {
        newton_find(newton, run->point, run->z);
        copy(count, newton->balance.z, run->z);
        const bool changed = newton_respect_limits(newton);
        const real length = driver->run.merit = step_length(newton);
        trace_iterate(driver, false);
        rung->is_isolated = newton->is_regular;
        rung->has_unique_multipliers = newton->independent;
        if (finishes_here(driver, newton, k == 0 && rung->is_first))
            return;
        const bool shrinks = lt(length, over(before, 8));
        const bool next_may_finish =
            shrinks && may_finish_here(driver, newton) && gt(length, two_to(16 - working_bits()));
        if (le(length, converged) && !next_may_finish) {
            hand_over(driver, newton);
            return;
        }
        if (!(shrinks || changed) || !is_finite(length) || has_gone_astray(newton) ||
            !take_newton_step(newton, run->point, newton->d, run->trial))
            return;
        run_accept(run);
        copy(count, newton->z, run->z);
        driver->iterations++;
        before = changed ? infinite() : length;
    }
}

/* Bits that the functions lose at the start may be only the doing of the start, unless double has
 * none left. */
int surviving_bits(const Job *job) {
    use_precision(job->bits);
    const Number *const parameters = job->settings->parameters;
    const real at_start = model_start_error(job->workspace, job->model, parameters);
    const real error = larger(model_constants_error(job->workspace, job->model, parameters),
                              gt(at_start, two_to(DOUBLE_BITS - job->bits)) ? at_start : ZERO);
    return is_zero(error) ? job->bits : lt(error, ONE) ? -binary_exponent(error) - 1 : 0;
}

void refine(Driver *driver) {
    Run *const run = &driver->run;
    driver->method = &refinement;
    run->columns[0] = whole(working_bits());
    keep_within_bounds(run->problem, run->point->x);
    if (evaluate(run->problem, run->point) && differentiate(run->problem, run->point)) {
        start_units(driver);
        Newton *const newton = newton_new(run->problem);
        /* The point comes with half the bits right, and a pivot below that may be a 0. */
        newton->blur = two_to(16 - working_bits() / 2);
        step_until_converged(driver, newton);
    }
    report_work(driver);
}
