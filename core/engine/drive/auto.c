#include "engine/drive/auto.h"

#include "engine/drive/attempt.h"
#include "engine/drive/noise.h"
#include "engine/drive/start.h"
#include "engine/evaluate/scale.h"
#include "engine/evaluate/structure.h"
#include "engine/evaluate/units.h"
#include "model/by_row.h"

/* A method that needs more than this is more likely to be outdone than to finish. */
enum { FIRST_ATTEMPT_ITERATIONS = 500, LONG_ATTEMPT_ITERATIONS = 20000 };

/* With constraints on so many variables, a hard QP costs as much as many interior iterations. */
enum { DEAR_VARIABLES = 50, DEAR_ATTEMPT_ITERATIONS = 40 };

/* A fit that creeps along a curved valley is on its way, and its steps are cheap. */
enum { FIT_ITERATIONS = 2000 };

/* From this size on, a sparse factorisation saves more than sqp's fewer steps do. */
enum { SPARSE_VARIABLES = 100 };

/* On a large problem the others are a last resort, and only up to this size. */
enum { MOST_DENSE_VARIABLES = 1500, LARGE_ATTEMPT_ITERATIONS = 3000 };

typedef struct {
    const Method *method;
    Status status;
    const char *message;
    Snapshot at;
    Judgement judgement;
    Conflict conflict;
    real violation; /* 0 if it is feasible to the tolerance */
} Outcome;

/* Newton's method is near its root by then, or will not get there. */
enum { ROOT_ITERATIONS = 60 };

static bool may_go_dense(const Problem *problem) {
    return !problem_is_large(problem) ||
           (problem->n <= MOST_DENSE_VARIABLES && problem->m <= 2 * MOST_DENSE_VARIABLES);
}

static bool is_sparse(Problem *problem) {
    return !problem->box && problem->n >= (problem->m > 0 ? DEAR_VARIABLES : SPARSE_VARIABLES) &&
           lt(problem_density(problem), ratio(1, 10));
}

/* With no limits to choose among, a QP is only a dear way to take Newton's step. */
static bool is_sizable_without_limits(const Problem *problem) {
    for (int k = 0; k < problem->n + problem->m; k++)
        if (!is_equality(problem, k) &&
            (is_finite(problem->lower[k]) || is_finite(problem->upper[k])))
            return false;
    return !problem->box && problem->n >= SPARSE_VARIABLES;
}

static const Method *optimiser_for(Problem *problem) {
    const bool has_data = has_residuals_by_row(problem->model);
    if (problem->model->goal == GOAL_RESIDUALS && problem->m == 0 &&
        (has_data || (may_go_dense(problem) && !is_sparse(problem))))
        return &least_squares_method;
    return problem_is_large(problem) || is_sparse(problem) || is_sizable_without_limits(problem)
               ? &interior_method
               : &sqp_method;
}

const Method *first_choice(Problem *problem) {
    return problem_seeks_root(problem) ? &newton_method : optimiser_for(problem);
}

static bool is_dear(const Problem *problem, const Method *method) {
    return method == &sqp_method && problem->n >= DEAR_VARIABLES && problem->m > 0 && !problem->box;
}

static long first_attempt_iterations(const Driver *driver) {
    if (driver->method == &least_squares_method)
        return FIT_ITERATIONS;
    if (problem_is_large(&driver->problem))
        return LARGE_ATTEMPT_ITERATIONS;
    return is_dear(&driver->problem, driver->method) ? DEAR_ATTEMPT_ITERATIONS
                                                     : FIRST_ATTEMPT_ITERATIONS;
}

static const Method *other_than(const Method *method) {
    return method == &sqp_method ? &interior_method : &sqp_method;
}

static Outcome outcome_of(Driver *driver, Status status) {
    const Run *const run = &driver->run;
    Outcome outcome = {.method = driver->method,
                       .status = status,
                       .message = run->message,
                       .judgement = driver->judgement,
                       .conflict = driver->conflict};
    if (!status_is_success(status) && !is_nearly_feasible(run->problem, run->point, run->tol))
        outcome.violation = feasibility_residual(run->problem, run->point);
    snapshot_take(&outcome.at, run);
    return outcome;
}

/* As a share of the old one's. A conflict that has been shown counts as half the violation. */
static real violation_to_beat(const Outcome *new, const Outcome *old) {
    return old->status == STATUS_INFEASIBLE   ? ratio(1, 2)
           : new->status == STATUS_INFEASIBLE ? whole(2)
                                              : ONE;
}

/* An optimum beats any point that is not one. A later outcome must be better by more than noise. */
static bool is_better(const Run *run, const Outcome *new, const Outcome *old) {
    if (new->status == STATUS_UNBOUNDED)
        return true;
    if (status_is_success(new->status) != status_is_success(old->status))
        return status_is_success(new->status);
    if (is_positive(new->violation) || is_positive(old->violation))
        return lt(new->violation, mul(violation_to_beat(new, old), old->violation));
    return lt(new->at.point->f, sub(old->at.point->f, tie_margin(run, old->at.point->f)));
}

static bool may_go_on(const Driver *driver, const Outcome *best) {
    return best->status != STATUS_UNBOUNDED && !run_cut_short(&driver->run) &&
           driver->iterations < driver->iteration_limit;
}

/* Units that suited where the last method ended may not suit the start. */
static void go_back(Driver *driver, const Snapshot *snapshot) {
    snapshot_restore(snapshot, &driver->run);
    if (driver->problem.origin && snapshot->point == driver->start.point) {
        start_units(driver);
        units_review(&driver->problem, driver->run.point, driver->run.y, driver->job->scratch);
    }
}

/* Runs a method from a snapshot, and keeps the better outcome. Returns whether that is the new one.
 */
static bool try_also(Driver *driver, const Method *method, const Snapshot *from, long iterations,
                     Outcome *best) {
    go_back(driver, from);
    const Outcome outcome = outcome_of(driver, attempt(driver, method, iterations));
    const bool better = is_better(&driver->run, &outcome, best);
    if (better)
        *best = outcome;
    return better;
}

static bool is_settled(const Outcome *outcome) {
    return status_is_success(outcome->status) ||
           (outcome->status == STATUS_INFEASIBLE && outcome->conflict == CONFLICT_LINEAR);
}

static void take_over(Driver *driver, const Snapshot *start, Outcome *best) {
    Run *const run = &driver->run;
    const Method *const first = best->method;
    const Method *const second = other_than(first);
    run_note(run, "%s ended as '%s' at iteration %ld, and %s took over from the start",
             first->info.name, status_name(best->status), driver->iterations, second->info.name);
    try_also(driver, second, start, FIRST_ATTEMPT_ITERATIONS, best);
    if (status_is_success(best->status) || best->status == STATUS_INFEASIBLE ||
        !may_go_on(driver, best))
        return;
    const Method *const last = best->status == STATUS_LIMIT ? first : other_than(best->method);
    const Snapshot from = best->at;
    run_note(run, "that ended short too, and from iteration %ld %s went on from the best point",
             driver->iterations, last->info.name);
    try_also(driver, last, &from, LONG_ATTEMPT_ITERATIONS, best);
}

/* As a sum of powers does at its global minimum. */
static bool has_vanished(const Driver *driver) {
    const real f = driver->run.point->f;
    return !is_negative(f) && lt(f, mul(epsilon(), driver->start.point->f));
}

/* Where the curvature is flat, second derivatives cannot tell a minimum from a plateau or a ledge,
 * unless the problem is a QP, which has no higher ones. A dear run of sqp seldom improves on
 * interior's, and in a search any dear second run is better spent on another start. */
static bool leaves_doubt(const Driver *driver, const Outcome *outcome) {
    if (is_dear(&driver->problem, other_than(outcome->method)) ||
        (driver->job->settings->is_hasty && driver->problem.n >= DEAR_VARIABLES))
        return false;
    return outcome->status == STATUS_OPTIMAL && driver->judgement.curvature != CURVATURE_POSITIVE &&
           has_objective(&driver->problem) && !driver->problem.is_qp && !driver->problem.box &&
           !problem_is_large(&driver->problem) && !has_vanished(driver) &&
           !start_is_computed(driver);
}

static void seek_second_opinion(Driver *driver, const Snapshot *start, Outcome *best) {
    const Method *const first = best->method;
    const long reached = driver->iterations;
    const Method *const second = other_than(first);
    driver->known_optimum = best->at.point;
    const bool better = try_also(driver, second, start, 50 + 2 * reached, best);
    run_note(&driver->run,
             "%s found flat curvature at iteration %ld, so %s was run too, and did %s",
             first->info.name, reached, second->info.name, better ? "better" : "no better");
}

Status run_auto(Driver *driver) {
    Run *const run = &driver->run;
    if (!begin(driver))
        return heed_noise(driver, STATUS_FAILED);
    const Snapshot start = driver->start;
    if (driver->method == &newton_method) {
        const Status status = attempt(driver, driver->method, ROOT_ITERATIONS);
        if (status_is_success(status) || exhausted_limit(driver))
            return heed_noise(driver, status);
        driver->method = optimiser_for(run->problem);
        run_note(run, "newton found no solution by iteration %ld, and %s took over from the start",
                 driver->iterations, driver->method->info.name);
        go_back(driver, &start);
    }
    const Status status = attempt(driver, driver->method, first_attempt_iterations(driver));
    if (status == STATUS_OPTIMAL && driver->judgement.curvature == CURVATURE_POSITIVE)
        return heed_noise(driver, status);
    Outcome best = outcome_of(driver, status);
    if (may_go_on(driver, &best) && !is_settled(&best) && may_go_dense(run->problem))
        take_over(driver, &start, &best);
    else if (may_go_on(driver, &best) && leaves_doubt(driver, &best))
        seek_second_opinion(driver, &start, &best);
    else
        return heed_noise(driver, status);
    snapshot_restore(&best.at, run);
    driver->method = best.method;
    run->message = best.message;
    driver->judgement = best.judgement;
    driver->conflict = best.conflict;
    const char *const limit = exhausted_limit(driver);
    if (limit && !status_is_success(best.status)) {
        run->message = limit;
        best.status = STATUS_LIMIT;
    }
    return heed_noise(driver, best.status);
}
