#include "engine/drive/reading.h"

#include "engine/evaluate/constant.h"
#include "engine/evaluate/problem.h"
#include "engine/finish/export.h"

static void go_to_start(Problem *problem, const Settings *settings, real *x) {
    for (int j = 0; j < problem->n; j++)
        x[j] = number_value(problem->arena, start_of(settings, problem->model, j),
                            problem->parameters, ZERO);
    if (!settings->checking)
        keep_within_bounds(problem, x);
}

static void take_reading(const Job *job, Problem *problem, Point *point, Reading *reading) {
    Arena *const arena = job->result_arena;
    if (!reading->x)
        go_to_start(problem, job->settings, point->x);
    for (int j = 0; reading->x && j < problem->n; j++)
        point->x[j] = from_value(reading->x[j]);
    reading->is_defined = evaluate(problem, point);
    real violation = ZERO;
    for (int k = 0; k < problem->n + problem->m; k++)
        violation = larger(violation, absolute(excess(problem, k, point->x[k])));
    reading->objective = to_value(arena, times(problem->sense, point->f));
    reading->feasibility = to_value(arena, violation);
    reading->constraints = to_values(arena, problem->m, point->c);
    for (int i = 0; reading->rounding && i < problem->m; i++)
        reading->rounding[i] =
            to_double(mul(problem_noise(problem), constraint_rounding(problem, point, i)));
}

bool take_readings(const Job *job, Reading *readings, int count) {
    use_precision(job->bits);
    Problem *const problem = NEW(job->workspace, Problem, 1);
    if (!problem_start(
            problem, job->workspace, job->model, job->settings->parameters,
            (Differencing){job->hook, .noise = job->settings->noise, .wants_no_slopes = true},
            job->error))
        return false;
    Point *const point = point_new(problem);
    for (int k = 0; k < count; k++)
        take_reading(job, problem, point, &readings[k]);
    return true;
}
