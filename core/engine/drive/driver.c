#include "engine/drive/driver.h"

#include <limits.h>

#include "engine/evaluate/constant.h"

/* 1e-8 in double, and likewise half the digits of any other mantissa; but fewer than three would
 * make "optimal" mean nothing. */
static real default_tolerance(const Job *job) {
    const int digits = job->settings->digits;
    const int bits = job->is_arbiter ? DOUBLE_BITS : job->bits;
    if (digits && job->settings->checking) /* a point that is rounded to those digits must pass */
        return ten_to(digits > 16 ? 8 - digits : -(digits + 1) / 2);
    if (digits)
        return ten_to(-digits - 4);
    const int half_the_digits = (int)lround(bits * M_LN2 / M_LN10 / 2);
    return ten_to(half_the_digits > 3 ? -half_the_digits : -3);
}

void prepare_driver(Driver *driver) {
    const Job *const job = driver->job;
    const Settings *const settings = job->settings;
    Problem *const problem = &driver->problem;
    Arena *const arena = problem->arena;
    real *const z = NEW(arena, real, problem->n + problem->m);
    driver->run = (Run){
        .arena = arena,
        .problem = problem,
        .options = settings->options,
        .tol = number_value(arena, &settings->tol, problem->parameters, default_tolerance(job)),
        .point = point_new(problem),
        .trial = point_new(problem),
        .z = z,
        .y = z + problem->n,
        .columns = NEW(arena, real, MOST_METHOD_COLUMNS),
        .job = job};
    const real tol = driver->run.tol;
    driver->screen = screen_new(problem);
    driver->judge = judge_new(problem, tol, settings->tol.text ? tol : mul(tol, root(tol)));
    driver->finish = finish_new(&driver->judge);
    driver->finish.most_violation = from_double(settings->wishes.constr_viol_tol);
    const Result *const before = job->result;
    driver->iterations = before->iterations;
    driver->earlier_evaluations = before->evaluations;
    driver->last_traced =
        before->trace_count ? before->trace[before->trace_count - 1].iteration : -1;
    driver->iteration_limit = settings->max_iterations >= 0 ? settings->max_iterations : LONG_MAX;
}

const char *exhausted_limit(const Driver *driver) {
    const char *const cut = run_cut_short(&driver->run);
    const long most_evaluations = driver->job->most_evaluations;
    const bool is_spent =
        driver->iterations >= driver->iteration_limit ||
        (most_evaluations && problem_evaluations(&driver->problem) >= most_evaluations);
    return !cut && is_spent ? out_of_iterations : cut;
}

void clear_columns(Driver *driver) {
    for (int k = 0; k < MOST_METHOD_COLUMNS; k++)
        driver->run.columns[k] = not_a_number();
}

Status success(const Driver *driver) {
    return driver->problem.sense ? STATUS_OPTIMAL : STATUS_FEASIBLE;
}

Verdict judge_iterate(Driver *driver) {
    Run *const run = &driver->run;
    while (sharpen(run->problem, run->point))
        continue;
    driver->judgement = judge_point(&driver->judge, run->point, run->z);
    return driver->judgement.verdict;
}
