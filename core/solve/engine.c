#include "solve/engine.h"

#include "evaluate/constant.h"
#include "evaluate/residuals.h"
#include "solve/driver.h"

static const MethodInfo *info_at(int index) {
    return method_at(index) ? &method_at(index)->info : NULL;
}

static double estimate(Arena *arena, const Number *number, const Number *parameters, int count) {
    return to_double(
        number_value(arena, number, parameter_values(arena, parameters, count), not_a_number()));
}

static const double *residuals_of(const Job *job, int *count) {
    Problem problem;
    if (!problem_start(&problem, job->workspace, job->model, job->settings->parameters,
                       (Differencing){0}, job->error))
        return NULL;
    Point *const point = point_new(&problem);
    for (int j = 0; j < problem.n; j++)
        point->x[j] = from_value(job->result->variables[j].value);
    evaluate(&problem, point);
    *count = residual_count(&problem);
    real *const r = NEW(job->workspace, real, *count);
    double *const nearest = NEW(job->result_arena, double, *count);
    residuals(&problem, point, r, NULL);
    for (int i = 0; i < *count; i++)
        nearest[i] = to_double(r[i]);
    return nearest;
}

#define JOIN(a, b) a##b
#define ENGINE_NAME(limbs) JOIN(engine_, limbs)

__attribute__((visibility("default")))
const Engine ENGINE_NAME(REAL_LIMBS) = {.most_bits = REAL_LIMBS * GMP_NUMB_BITS,
                                        .run = drive,
                                        .residuals = residuals_of,
                                        .method_info = info_at,
                                        .estimate = estimate};
