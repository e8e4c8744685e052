#include "engine/judge/residual.h"

#include "engine/evaluate/scale.h"
#include "engine/evaluate/structure.h"

real stationarity_residual(const Problem *problem, const Point *point, const real *z, real *work) {
    const int n = problem->n;
    lagrangian_gradient(problem, point, z + n, work);
    axpy(n, ONE, z, work);
    return all_finite(n, work) ? max_norm(n, work) : not_a_number();
}

real feasibility_residual(const Problem *problem, const Point *point) {
    real worst = ZERO;
    for (int k = 0; k < problem->n + problem->m; k++)
        worst = larger(worst, absolute(excess(problem, k, point->x[k])));
    return all_finite(problem->n + problem->m, point->x) ? worst : not_a_number();
}

/* A multiplier that points at a limit which is not there counts whole. */
real complementarity_residual(const Problem *problem, const Point *point, const real *z) {
    real worst = ZERO;
    for (int k = 0; k < problem->n + problem->m; k++) {
        const real limit = limit_ahead(problem, k, z[k]);
        if (!is_equality(problem, k))
            worst = larger(worst,
                           absolute(is_finite(limit) ? mul(z[k], sub(point->x[k], limit)) : z[k]));
    }
    return worst;
}

Screen screen_new(Problem *problem) {
    Arena *const arena = problem->arena;
    const int n = problem->n, count = n + problem->m;
    return (Screen){problem,
                    NEW(arena, real, count),
                    NEW(arena, real, count),
                    NEW(arena, real, n),
                    NEW(arena, real, n),
                    NEW(arena, real, n)};
}

/* Sets the scale of each quantity on the way, unless it finds more than enough. */
static real screen_violation(Screen *self, const Point *point, real enough) {
    const Problem *const problem = self->problem;
    const int n = problem->n;
    real worst = ZERO;
    for (int k = 0; k < n + problem->m && !gt(worst, enough); k++) {
        self->scale[k] = k < n ? variable_size(problem, point, k)
                               : row_absolute_dot(matrix_row(&point->J, k - n), self->scale);
        const real violation = excess(problem, k, point->x[k]);
        if (!is_zero(violation))
            worst = larger(worst, quo(absolute(violation), self->scale[k]));
    }
    return worst;
}

/* A limit seems active if its multiplier is larger than its gap, each against its scale. Returns
 * that gap, if so. */
static real keep_if_active(Screen *self, const Point *point, int k, real z, real f_scale) {
    const Problem *const problem = self->problem;
    self->z[k] = z;
    if (is_zero(z) || is_equality(problem, k))
        return ZERO;
    const real limit = limit_ahead(problem, k, z);
    const real gap = quo(absolute(sub(limit, point->x[k])), self->scale[k]);
    if (is_finite(z) && le(mul(gap, f_scale), mul(absolute(z), self->scale[k])) &&
        lt(gap, ratio(1, 100)))
        return gap;
    self->z[k] = ZERO;
    return ZERO;
}

real screen_point(Screen *self, const Point *point, const real *z, real enough) {
    Problem *const problem = self->problem;
    const int n = problem->n;
    real worst = screen_violation(self, point, enough);
    if (gt(worst, enough))
        return worst;
    if (!has_objective(problem)) {
        clear(n + problem->m, self->z);
        return worst;
    }
    /* An earlier point's Hessian serves. */
    const Matrix *const H = earlier_hessian(problem);
    matrix_multiply_sizes(H ? H : hessian(problem, point, ONE, z + n), self->scale,
                          self->stiffness);
    real f_scale = ZERO;
    for (int j = 0; j < n; j++)
        f_scale = larger(f_scale, mul(add(absolute(point->g[j]), over(self->stiffness[j], 100)),
                                      self->scale[j]));
    for (int k = 0; k < n + problem->m; k++)
        worst = larger(worst, keep_if_active(self, point, k, z[k], over(f_scale, 10)));
    lagrangian_gradient(problem, point, self->z + n, self->slope);
    copy(n, self->stiffness, self->terms);
    matrix_add_transposed_sizes(&point->J, self->z + n, self->terms);
    for (int j = 0; j < n; j++) {
        const real slope = self->slope[j];
        const real bound = limit_ahead(problem, j, neg(slope));
        if (is_zero(slope) || eq(point->x[j], bound) || is_negative(mul(slope, self->z[j])))
            continue;
        /* A method keeps off a bound on which the slope is infinite, and gives it no multiplier. */
        const real gap = quo(absolute(sub(point->x[j], bound)), self->scale[j]);
        if (lt(gap, square(epsilon()))) {
            self->z[j] = neg(slope);
            continue;
        }
        const real terms = add(add(self->terms[j], absolute(point->g[j])),
                               quo(over(f_scale, 100), self->scale[j]));
        worst = larger(worst, quo(absolute(slope), terms));
    }
    return worst;
}

real screen_inside(Screen *self, const Point *point, const real *z, real enough) {
    Problem *const problem = self->problem;
    const int n = problem->n;
    const real violation = screen_violation(self, point, enough);
    if (gt(violation, enough))
        return violation;
    lagrangian_gradient(problem, point, z + n, self->slope);
    matrix_multiply_sizes(earlier_hessian(problem) ? earlier_hessian(problem)
                                                   : hessian(problem, point, ONE, z + n),
                          self->scale, self->terms);
    matrix_add_transposed_sizes(&point->J, z + n, self->terms);
    real worst = ZERO, largest = ZERO;
    for (int j = 0; j < n; j++) {
        worst = larger(worst, mul(absolute(add(self->slope[j], z[j])), self->scale[j]));
        largest = larger(largest, mul(add(self->terms[j], absolute(point->g[j])), self->scale[j]));
    }
    return larger(violation, quo(worst, largest));
}
