#include "engine/methods/parts/quadratic_model.h"

#include "engine/evaluate/scale.h"

enum { MOST_WIDENING = 1000 };

QuadraticModel quadratic_model_new(Run *run) {
    const int n = run->problem->n, m = run->problem->m;
    Qp *const qp = qp_new(run->arena, n, m);
    for (int k = 0; k < n + m; k++)
        qp->side[k] = side_of(run->z[k]);
    /* A quadratic program is its own model, to be trusted at any distance. */
    return (QuadraticModel){.run = run,
                            .qp = qp,
                            .region = region_new(run, run->problem->is_qp ? whole(10000) : ONE),
                            .row_length = NEW(run->arena, real, m),
                            .noise = NEW(run->arena, real, m),
                            .c = NEW(run->arena, real, m),
                            .first_step = NEW(run->arena, real, n)};
}

void quadratic_model_pose(QuadraticModel *self) {
    Problem *const problem = self->run->problem;
    const Point *const point = self->run->point;
    real *const scale = self->region.scale;
    Qp *const qp = self->qp;
    const int n = problem->n;

    const Matrix *const H = model_hessian(&self->hessian, self->run);
    variable_scales(problem, point, H, scale);
    matrix_to_dense(H, scale, qp->H);
    matrix_to_dense(&point->J, scale, qp->A);
    for (int j = 0; j < n; j++)
        qp->g[j] = mul(point->g[j], scale[j]);
    for (int i = 0; i < problem->m; i++) {
        self->row_length[i] = qp_normalise_row(qp, i);
        self->noise[i] = mul(times(2, problem_noise(problem)),
                             add(absolute(point->c[i]), constraint_terms(point, i)));
        qp->slack[n + i] = quo(self->noise[i], self->row_length[i]);
    }
    self->f_scale = max_norm(n, qp->g);
    self->is_factored = false;
}

static void set_limits(QuadraticModel *self) {
    const Problem *const problem = self->run->problem;
    Qp *const qp = self->qp;
    region_limit(&self->region, qp);
    for (int i = 0, k = problem->n; i < problem->m; i++, k++) {
        qp->lower[k] = quo(sub(problem->lower[k], self->c[i]), self->row_length[i]);
        qp->upper[k] = quo(sub(problem->upper[k], self->c[i]), self->row_length[i]);
    }
}

static bool solve(QuadraticModel *self) {
    set_limits(self);
    self->is_factored = (self->is_factored ? qp_solve_again : qp_solve)(self->qp) <= QP_UNFINISHED;
    return self->is_factored;
}

static bool solve_cold(QuadraticModel *self) {
    qp_forget(self->qp);
    self->is_factored = false;
    return solve(self);
}

/* In a region twice as wide as the shortest step that meets the constraints. */
static bool solve_in_wider_region(QuadraticModel *self) {
    Qp *const qp = self->qp;
    real *const radius = &self->region.radius;
    const real narrow = *radius;
    *radius = times(MOST_WIDENING, larger(narrow, ratio(1, 10)));
    set_limits(self);
    qp_forget(qp);
    self->is_factored = qp_project(qp);
    if (self->is_factored) {
        *radius = clamp(times(2, max_norm(qp->n, qp->p)), narrow, *radius);
        if (solve(self)) {
            self->leaps = gt(*radius, times(10, narrow));
            return true;
        }
    }
    *radius = narrow;
    return false;
}

/* Degenerate constraints may clash over a violation that does not matter. */
static bool solve_as_if_feasible(QuadraticModel *self) {
    const Run *const run = self->run;
    Problem *const problem = run->problem;
    if (!is_nearly_feasible(problem, run->point, run->tol))
        return false;
    for (int i = 0, k = problem->n; i < problem->m; i++, k++)
        self->c[i] = clamp(self->c[i], problem->lower[k], problem->upper[k]);
    return solve_cold(self);
}

/* From a warm start, a local minimum of a nonconvex QP may be. */
static bool is_worse_than_standing_still(const QuadraticModel *self, real theta) {
    return gt(qp_objective(self->qp), mul(root(epsilon()), self->f_scale)) &&
           gt(max_norm(self->qp->n, self->qp->p), times(100, theta));
}

bool quadratic_model_solve(QuadraticModel *self, real theta, bool may_widen) {
    copy(self->qp->m, self->run->point->c, self->c);
    self->leaps = false;
    if (!solve(self) && !(may_widen && solve_in_wider_region(self)) && !solve_as_if_feasible(self))
        return false;
    return !is_worse_than_standing_still(self, theta) || solve_cold(self);
}

bool quadratic_model_correct(QuadraticModel *self) {
    Qp *const qp = self->qp;
    const int n = qp->n;
    copy(n, qp->p, self->first_step);
    for (int i = 0; i < qp->m; i++)
        self->c[i] =
            sub(self->run->trial->c[i], mul(self->row_length[i], dot(n, ROW(qp->A, i, n), qp->p)));
    return solve(self) &&
           lt(max_distance(n, self->first_step, qp->p), half(max_norm(n, self->first_step)));
}

/* A step that was found with no multipliers ends far off, where its own may be much too small. The
 * ratio of the gradients' sizes is then a floor. */
real quadratic_model_debt(const QuadraticModel *self) {
    const Run *const run = self->run;
    const Qp *const qp = self->qp;
    const real least_price = is_zero(max_norm(qp->m, run->y)) ? self->f_scale : ZERO;
    real debt = ZERO;
    for (int i = 0, k = qp->n; i < qp->m; i++, k++)
        if (qp->side[k]) {
            const real miss = sub(run->trial->c[i], side_limit(run->problem, k, qp->side[k]));
            const real price = larger(absolute(qp->multiplier[k]), least_price);
            debt = add(debt, mul(price, quo(absolute(miss), self->row_length[i])));
        }
    return debt;
}

int quadratic_model_give_multipliers(QuadraticModel *self) {
    Qp *const qp = self->qp;
    int active = 0;
    for (int k = 0; k < qp->n + qp->m; k++) {
        if (k < qp->n && qp->side[k] && !region_holds_at_bound(&self->region, qp, k)) {
            qp->side[k] = SIDE_NONE;
            self->is_factored = false;
        }
        const real unit = k < qp->n ? self->region.scale[k] : self->row_length[k - qp->n];
        self->run->z[k] = qp->side[k] ? quo(qp->multiplier[k], unit) : ZERO;
        active += qp->side[k] != SIDE_NONE;
    }
    return active;
}
