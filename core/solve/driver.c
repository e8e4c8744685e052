#include "solve/driver.h"

#include "evaluate/constant.h"
#include "evaluate/scale.h"

enum { MOST_ESCAPES = 6, MOST_RESUMPTIONS = 3 };

/* 1e-8 in double, and likewise half the digits of any other mantissa; but fewer than three would
 * make "optimal" mean nothing. */
static real default_tolerance(const Job *job) {
    const int digits = job->settings->digits;
    if (digits && job->settings->checking) /* a point that is rounded to those digits must pass */
        return ten_to(digits > 16 ? 8 - digits : -(digits + 1) / 2);
    if (digits)
        return ten_to(-digits - 4);
    const int half_the_digits = (int)lround(job->bits * M_LN2 / M_LN10 / 2);
    return ten_to(half_the_digits > 3 ? -half_the_digits : -3);
}

static const char *exhausted_limit(const Driver *driver) {
    const char *const cut = run_cut_short(&driver->run);
    if (!cut && driver->iterations >= driver->iteration_limit)
        return "out of iterations; see --max-iterations";
    return cut;
}

/* A feasible point beats any other; then the objective decides, or else the violation. */
static void remember_if_best(Driver *driver, bool feasible) {
    const Point *const point = driver->run.point;
    const real violation = feasible ? ZERO : feasibility_residual(&driver->problem, point);
    if (lt(violation, driver->best_violation) ||
        (eq(violation, driver->best_violation) && le(point->f, driver->best->f))) {
        driver->best_violation = violation;
        point_copy(&driver->problem, point, driver->best);
        copy(driver->problem.n + driver->problem.m, driver->run.z, driver->best_z);
    }
}

static void return_to_best(Driver *driver) {
    Run *const run = &driver->run;
    if (driver->best->serial == run->point->serial || !driver->best->serial)
        return;
    point_copy(run->problem, driver->best, run->point);
    differentiate(run->problem, run->point);
    copy(run->problem->n + run->problem->m, driver->best_z, run->z);
}

/* Whether a feasible iterate has gone 10^decades times farther out than the start, with the
 * objective still falling at a rate that matters. */
static bool is_running_away(const Driver *driver, int decades) {
    const Point *const point = driver->run.point;
    const int n = driver->problem.n;
    const real fall = sub(driver->start_f, point->f);
    if (!is_positive(fall))
        return false;
    const bool far = gt(max_norm(n, point->x), mul(driver->start_size, ten_to(decades))) &&
                     gt(neg(dot(n, point->g, point->x)), over(fall, 1000));
    return far || gt(fall, mul(larger(absolute(driver->start_f), ONE), ten_to(5 * decades)));
}

/* Steps off a saddle along its negative curvature, farther each time, and downhill if there is a
 * difference. The method then starts afresh. */
static bool escape(Driver *driver, int earlier_escapes) {
    Run *const run = &driver->run;
    Problem *const problem = run->problem;
    const real *const direction = tangent_descent(driver->judge.tangent);
    real t = mul(ratio(earlier_escapes % 2 ? -1 : 1, 100), power_whole(whole(3), earlier_escapes));
    for (int tries = 0; tries < 20; tries++) {
        copy(problem->n, run->point->x, run->trial->x);
        axpy(problem->n, t, direction, run->trial->x);
        keep_within_bounds(problem, run->trial->x);
        if (!all_equal(problem->n, run->point->x, run->trial->x) && run_try(run)) {
            copy(problem->n + problem->m, driver->judge.kkt.z, run->z);
            run_accept(run);
            return true;
        }
        t = over(t, tries % 2 ? -4 : -1);
    }
    return false;
}

static void *start_method(Driver *driver) {
    for (int k = 0; k < MOST_METHOD_COLUMNS; k++)
        driver->run.columns[k] = not_a_number();
    return driver->method->start(&driver->run);
}

Status success(const Driver *driver) {
    return driver->problem.sense ? STATUS_OPTIMAL : STATUS_FEASIBLE;
}

/* Differences are good enough to steer by long before they are good enough to vouch for a point, or
 * to give up on it. */
static Verdict judge_iterate(Driver *driver, bool stalled, bool *sharpened) {
    Run *const run = &driver->run;
    Verdict verdict = judge_point(&driver->judge, run->point, run->z, stalled);
    while ((stalled || (verdict >= VERDICT_SADDLE && run->problem->sense)) &&
           sharpen(run->problem, run->point)) {
        verdict = judge_point(&driver->judge, run->point, run->z, stalled);
        *sharpened = true;
    }
    return verdict;
}

/* The status when the method itself ends the run. */
static Status conclude(Driver *driver, Step step) {
    const Verdict verdict = judge_point(&driver->judge, driver->run.point, driver->run.z, true);
    if (verdict == VERDICT_OPTIMAL)
        return success(driver);
    if (verdict != VERDICT_VIOLATED && !driver->method->from_paper && is_running_away(driver, 10))
        return STATUS_UNBOUNDED;
    switch (step) {
    case STEP_STALLED: return STATUS_STALLED;
    case STEP_INFEASIBLE: return STATUS_INFEASIBLE;
    case STEP_FAILED: return STATUS_FAILED;
    default: return STATUS_STOPPED;
    }
}

/* Judges the iterate, and returns whether the run ends there, with its status. */
static bool ends_here(Driver *driver, Verdict verdict, Status *status) {
    const Method *const method = driver->method;
    const char *const limit = exhausted_limit(driver);
    if (verdict == VERDICT_OPTIMAL)
        *status = success(driver);
    else if (verdict == VERDICT_SADDLE && method->from_paper && !method->leaves_saddles)
        *status = STATUS_STOPPED;
    else if (verdict != VERDICT_VIOLATED && is_running_away(driver, 30))
        *status = STATUS_UNBOUNDED;
    else if (limit)
        *status = STATUS_LIMIT;
    else
        return false;
    if (*status == STATUS_LIMIT)
        driver->run.message = limit;
    return true;
}

static Status iterate(Driver *driver, void **state) {
    Run *const run = &driver->run;
    const Method *const method = driver->method;
    int escapes = 0;
    int resumptions = 0;
    for (Step step = STEP_TAKEN;;) {
        const bool stalled = step == STEP_STALLED;
        bool sharpened = false;
        const Verdict verdict =
            run->own_stop ? VERDICT_VIOLATED : judge_iterate(driver, stalled, &sharpened);
        if (!method->from_paper)
            remember_if_best(driver, verdict != VERDICT_VIOLATED);
        const bool may_escape =
            verdict == VERDICT_SADDLE && !method->from_paper && escapes < MOST_ESCAPES;
        const bool may_resume =
            stalled && sharpened && !method->from_paper && resumptions++ < MOST_RESUMPTIONS;
        if (stalled && !may_escape && !may_resume)
            return conclude(driver, step);
        Status status;
        if (ends_here(driver, verdict, &status))
            return status;
        if (may_escape && escape(driver, escapes++)) {
            *state = start_method(driver);
            step = STEP_TAKEN;
        } else {
            if (may_resume)
                *state = start_method(driver);
            step = method->step(run, *state);
        }
        if (step == STEP_TAKEN || step == STEP_LAST) {
            driver->iterations++;
            units_update(run->problem, run->point->x);
            trace_iterate(driver, false);
        }
        if (step != STEP_TAKEN && step != STEP_STALLED)
            return conclude(driver, step);
    }
}

Status run_method(Driver *driver) {
    Run *const run = &driver->run;
    const Method *const method = driver->method;
    if (!find_defined_start(driver))
        return heed_black_box(driver, STATUS_FAILED);
    allow_for_noise(driver);
    driver->start_f = run->point->f;
    driver->start_size = larger(max_norm(run->problem->n, run->point->x), ONE);
    void *state = start_method(driver);
    trace_iterate(driver, false);
    const Status status = heed_black_box(driver, iterate(driver, &state));
    trace_iterate(driver, true);
    if (method->finish)
        method->finish(run, state);
    if (status == STATUS_LIMIT || status == STATUS_FAILED)
        return_to_best(driver);
    return status;
}

void prepare_driver(Driver *driver) {
    const Job *const job = driver->job;
    const Settings *const settings = job->settings;
    Problem *const problem = &driver->problem;
    Arena *const arena = job->workspace;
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
        .interrupted = settings->interrupted,
        .deadline = job->deadline,
        .solve_linearised = solve_linearised,
        .result_arena = job->result_arena,
        .result = job->result};
    judge_start(&driver->judge, problem, driver->run.tol);
    driver->best = point_new(problem);
    driver->best_z = NEW(arena, real, problem->n + problem->m);
    driver->best_violation = infinite();
    driver->last_traced = -1;
    driver->iteration_limit =
        settings->max_iterations >= 0
            ? settings->max_iterations
            : driver->method->iteration_limit * (1 + (job->bits - 1) / DOUBLE_BITS);
}

bool drive(const Job *job) {
    use_precision(job->bits);
    Driver *const driver = NEW(job->workspace, Driver, 1);
    const Method *const method =
        method_called(job->settings->method ? job->settings->method->name : "sqp");
    driver->job = job;
    driver->method = method;
    if (!problem_start(&driver->problem, job->workspace, job->model, job->settings->parameters,
                       (Differencing){job->hook, job->settings->differences, job->settings->noise},
                       job->error))
        return false;
    if (method->takes && !method->takes(&driver->problem, job->error))
        return refuse_at(job->error, job->model->file, 0, "%s", job->error->message);
    prepare_driver(driver);
    if (driver->problem.box)
        driver->problem.box->always_measures =
            (method->from_paper && !method->ignores_objective) || job->settings->checking;
    if (method->ignores_objective && driver->problem.sense) {
        driver->problem.sense = 0;
        run_note(&driver->run, "%s ignores the objective: it only seeks a feasible point",
                 method->info.name);
    }
    if (!load_start(driver, job->error))
        return false;
    if (job->settings->checking)
        check_point(driver);
    else
        report(driver, run_method(driver));
    return true;
}
