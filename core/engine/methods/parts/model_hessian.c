#include "engine/methods/parts/model_hessian.h"

#include "engine/evaluate/residuals.h"

const Matrix *model_hessian(ModelHessian *self, const Run *run) {
    Problem *const problem = run->problem;
    const Point *const point = run->point;
    if (point->serial != self->serial)
        self->falling = !self->serial || lt(point->f, mul(ratio(4, 5), self->f));
    self->serial = point->serial;
    self->f = point->f;
    if (problem->model->goal != GOAL_RESIDUALS || !self->falling || problem->is_qp)
        return hessian(problem, point, ONE, run->y);
    if (!self->H.pattern)
        self->H = matrix_new(run->arena, hessian_pattern(problem));
    gauss_newton_hessian(problem, point, run->y, &self->H);
    return all_finite(pattern_size(self->H.pattern), self->H.values)
               ? &self->H
               : hessian(problem, point, ONE, run->y);
}
