#include "engine/drive/subproblem.h"

#include "engine/drive/attempt.h"

/* The papers assume exact solutions, so a loose --tol must not change their iterates. */
static real inner_tolerance(const Run *run) {
    return run->problem->box ? run->tol : smaller(half(run->tol), power(epsilon(), ratio(3, 4)));
}

Status solve_linearised(Run *run, real *x) {
    Problem *const problem = run->problem;
    Arena *const arena = run->job->inner;
    Settings settings = *run->job->settings;
    settings.trace = TRACE_NONE;
    settings.observer = (Observer){0};
    settings.max_iterations = -1;
    Result unreported = {0};
    Job job = *run->job;
    job.settings = &settings;
    job.result = &unreported;
    job.result_arena = arena;
    Driver inner = {.job = &job,
                    .problem = problem_linearised(problem, run->point, arena),
                    .method = &sqp_method};
    prepare_driver(&inner);
    inner.run.tol = inner.judge.tol = inner_tolerance(run);
    copy(problem->n, run->point->x, inner.run.point->x);
    copy(problem->n + problem->m, run->z, inner.run.z);

    const Status status = run_method(&inner);
    copy(problem->n, inner.run.point->x, x);
    if (status_is_success(status) || status == STATUS_STALLED)
        copy(problem->n + problem->m, inner.run.z, run->z);
    if (status == STATUS_FAILED || status == STATUS_LIMIT)
        run_end(run, STEP_FAILED, "%s",
                inner.run.message ? inner.run.message : status_name(status));
    arena_release(arena);
    return status;
}
