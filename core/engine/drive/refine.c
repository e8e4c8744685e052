#include "engine/drive/refine.h"

#include "engine/drive/report.h"
#include "engine/drive/start.h"
#include "engine/evaluate/scale.h"
#include "engine/finish/export.h"
#include "engine/finish/newton.h"

enum { MOST_STEPS = 12 };

static const Column columns[] = {{"bits", true}};

static const Method refinement = {.info = {.name = "refinement",
                                           .merit = "error",
                                           .columns = columns,
                                           .column_count = COUNT_OF(columns)}};

static real relative(real change, real value) {
    return quo(absolute(change), larger(absolute(value), ONE));
}

/* The Newton step is the error of the point that it starts from: here, the largest in x and the
 * objective, each against max(1, its size). */
static real primal_error(const Newton *newton) {
    const Point *const point = newton->run->point;
    return larger(newton->x_length,
                  relative(dot(newton->run->problem->n, point->g, newton->d), point->f));
}

/* And in the multipliers too. */
static real whole_error(const Newton *newton) {
    real error = primal_error(newton);
    for (int k = 0; k < newton->run->problem->n + newton->run->problem->m; k++)
        if (newton->side[k])
            error = larger(error, relative(newton->dz[k], newton->z[k]));
    return error;
}

/* The part of the error below that came from rounding, of the data too, shrinks with every bit
 * added. The rest is squared by the step, give or take a constant; in a QP it is wiped out. */
static real error_after_step(const Driver *driver, real error) {
    const real of_rounding = mul(error, two_to(driver->job->rung->known_bits - working_bits()));
    return driver->problem.is_qp ? of_rounding
                                 : larger(of_rounding, mul(square(error), two_to(32)));
}

/* What the step cannot show: cancellation in the objective's own value. */
static real objective_error(Run *run) {
    return relative(mul(epsilon(), objective_rounding(run->problem, run->point)), run->point->f);
}

/* Short of a simple root the steps shrink by a fixed ratio, and add up to several times the first.
 */
static int digits_right(real error) {
    const int digits = (int)(-(binary_exponent(error) + 1) * M_LN2 / M_LN10) - 1;
    return is_zero(error) ? MOST_DIGITS + 1 : !is_finite(error) || digits < 0 ? 0 : digits;
}

/* The step is not evaluated here, since the next rung starts by doing that. */
static void hand_over(Driver *driver, const Newton *newton) {
    Run *const run = &driver->run;
    const int n = run->problem->n;
    newton_place_trial(newton);
    driver->job->rung->reached =
        (Iterate){to_values(run->job->result_arena, n, run->trial->x),
                  to_values(run->job->result_arena, n + run->problem->m, newton->z)};
    driver->job->rung->outcome = RUNG_CLIMBED;
    driver->iterations++;
}

static bool has_the_digits(const Driver *driver, real error) {
    return digits_right(error) > driver->job->settings->digits;
}

static bool finish(Driver *driver) {
    Run *const run = &driver->run;
    if (!has_the_digits(driver, objective_error(run)) ||
        judge_iterate(driver, true) != VERDICT_OPTIMAL)
        return false;
    trace_iterate(driver, true);
    result_forget_figures(run->job->result);
    report(driver, success(driver));
    driver->job->rung->outcome = RUNG_FINISHED;
    return true;
}

/* Returns whether the rung is done with. */
static bool first_step_serves(Driver *driver, Newton *newton, real error) {
    Rung *const rung = driver->job->rung;
    if (!rung->may_finish || !(newton->is_regular || rung->may_be_singular))
        return false;
    if (has_the_digits(driver, error) && finish(driver))
        return true;
    const real next = error_after_step(driver, error);
    if (!newton->is_regular || !has_the_digits(driver, next))
        return false;
    if (!newton_move(newton))
        return true;
    driver->iterations++;
    driver->run.merit = next;
    if (!newton_review(newton) && finish(driver))
        return true;
    newton_direction(newton);
    return false;
}

static void step_until_converged(Driver *driver, Newton *newton) {
    Rung *const rung = driver->job->rung;
    const real converged = two_to(8 - working_bits() / 2);
    real before = infinite();
    for (int k = 0; k < MOST_STEPS && !exhausted_limit(driver); k++) {
        newton_direction(newton);
        driver->run.merit = whole_error(newton);
        trace_iterate(driver, false);
        rung->is_isolated = newton->is_regular;
        rung->has_unique_multipliers = newton->independent;
        if (k == 0)
            rung->digits_before = digits_right(primal_error(newton));
        if (k == 0 && first_step_serves(driver, newton, driver->run.merit))
            return;
        const real error = whole_error(newton);
        if (le(error, converged)) {
            hand_over(driver, newton);
            return;
        }
        if (!lt(error, over(before, 8)) || !newton_move(newton))
            return;
        driver->iterations++;
        before = newton_review(newton) ? infinite() : error;
    }
}

void refine(Driver *driver) {
    Run *const run = &driver->run;
    driver->method = &refinement;
    run->columns[0] = whole(working_bits());
    keep_within_bounds(run->problem, run->point->x);
    if (evaluate(run->problem, run->point) && differentiate(run->problem, run->point)) {
        start_units(driver);
        Newton *const newton = newton_new(run);
        /* The point comes with half the bits right, and a pivot below that may be a 0. */
        newton->negligible = two_to(16 - working_bits() / 2);
        newton_choose(newton);
        step_until_converged(driver, newton);
    }
    report_work(driver);
}
