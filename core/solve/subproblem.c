/* A method's subproblem, solved by a second driver inside the first. */
#include <stddef.h>

#include "solve/driver.h"

/* The same functions on the same machine, but with c replaced by its tangent at a point. */
static Problem linearised(const Problem *problem, const Point *point) {
    const Model *const model = problem->model;
    Problem inner = *problem;
    inner.linearised_at = point;
    inner.unit = NEW(problem->arena, real, problem->n);
    inner.H = NULL;
    inner.H_is_constant = !problem->box && (!problem->rows || problem->rows->is_linear) &&
                          model->graph.nodes[model->objective].degree <= DEGREE_QUADRATIC;
    return inner;
}

/* The papers assume exact solutions, so a loose --tol must not change their iterates. */
static real inner_tolerance(const Run *run) {
    return run->problem->box ? run->tol : smaller(half(run->tol), power(epsilon(), ratio(3, 4)));
}

Status solve_linearised(Run *run, real *x) {
    const Driver *const outer = (const Driver *)((const char *)run - offsetof(Driver, run));
    Problem *const problem = run->problem;
    const Arena mark = *run->arena;

    Settings settings = *outer->job->settings;
    settings.trace = TRACE_NONE;
    settings.max_iterations = -1;
    Result unreported = {0};
    Job job = *outer->job;
    job.settings = &settings;
    job.result = &unreported;
    job.result_arena = run->arena;
    Driver inner = {
        .job = &job, .problem = linearised(problem, run->point), .method = method_called("sqp")};
    prepare_driver(&inner);
    inner.run.tol = inner.judge.tol = inner_tolerance(run);
    copy(problem->n, run->point->x, inner.run.point->x);
    copy(problem->n + problem->m, run->z, inner.run.z);

    const Status status = run_method(&inner);
    copy(problem->n, inner.run.point->x, x);
    if (status_is_success(status) || status == STATUS_STALLED)
        copy(problem->n + problem->m, inner.run.z, run->z);
    problem->serials = inner.problem.serials;
    problem->held = inner.problem.held;
    problem->swept = SWEPT_VALUES;

    Error reason; /* outlives the workspace that is given back */
    refuse(&reason, "%s", inner.run.message ? inner.run.message : status_name(status));
    if (!problem->box && !problem->rows) /* which may have taken memory since the mark */
        arena_rewind(run->arena, mark);
    if (status == STATUS_FAILED || status == STATUS_LIMIT)
        run_end(run, STEP_FAILED, "%s", reason.message);
    return status;
}
