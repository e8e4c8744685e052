#include "methods/parts/model_hessian.h"

#include "evaluate/residuals.h"
#include "linalg/triangle.h"

const real *model_hessian(ModelHessian *self, const Run *run) {
    Problem *const problem = run->problem;
    const Point *const point = run->point;
    const int n = problem->n;
    if (point->serial != self->serial)
        self->falling = !self->serial || lt(point->f, mul(ratio(4, 5), self->f));
    self->serial = point->serial;
    self->f = point->f;
    if (problem->model->goal != GOAL_RESIDUALS || !self->falling || problem->H_is_constant)
        return hessian(problem, point, ONE, run->y);
    if (!self->H) {
        self->R = NEW_MATRIX(run->arena, n + 1, n + 1);
        self->H = NEW_MATRIX(run->arena, n, n);
    }
    copy(n * n, hessian(problem, point, ZERO, run->y), self->H);
    residual_triangle(problem, point, self->R);
    triangle_add_gram(n, self->R, ONE, self->H);
    return self->H;
}
