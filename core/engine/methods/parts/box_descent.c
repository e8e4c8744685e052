#include "engine/methods/parts/box_descent.h"

#include "engine/evaluate/scale.h"
#include "engine/methods/parts/region.h"
#include "engine/methods/parts/violation.h"

enum { MOST_PIECES = 8 };

struct BoxDescent {
    Run *run;
    Region region;
    Qp *qp;
    const real *weight;
    real *residual; /* weightᵢ times the signed violation */
    real *y;
    real *rows;        /* the Jacobian, weighted and scaled */
    real *base;        /* the model's Hessian, less the Gauss-Newton part */
    real *p, *to_next; /* the model's minimiser so far, and the way to the next guess */
    bool second_order; /* Gauss-Newton steps are slow: use the constraints' curvature too */
    bool settling;
};

BoxDescent *box_descent_new(Run *run, const real *weight) {
    const int n = run->problem->n;
    const int m = run->problem->m;
    BoxDescent *const self = NEW(run->arena, BoxDescent, 1);
    *self = (BoxDescent){.run = run,
                         .region = region_new(run, ONE),
                         .qp = qp_new(run->arena, n, 0),
                         .weight = weight,
                         .residual = NEW(run->arena, real, m),
                         .y = NEW(run->arena, real, m),
                         .rows = NEW_MATRIX(run->arena, m, n),
                         .base = NEW_MATRIX(run->arena, n, n),
                         .p = NEW(run->arena, real, n),
                         .to_next = NEW(run->arena, real, n)};
    return self;
}

void box_descent_begin(BoxDescent *self, bool settling) {
    self->region.radius = ONE;
    self->second_order = false;
    self->settling = settling;
}

/* Sets `residual` to that of the linearised constraints at p + t·to_next. */
static void linearised_residuals(BoxDescent *self, real t) {
    const Problem *const problem = self->run->problem;
    const int n = problem->n;
    for (int i = 0; i < problem->m; i++) {
        const real *const row = ROW(self->rows, i, n);
        const real change = add(dot(n, row, self->p), mul(t, dot(n, row, self->to_next)));
        const real c = add(self->run->point->c[i], quo(change, self->weight[i]));
        self->residual[i] = mul(self->weight[i], excess(problem, n + i, c));
    }
}

/* The model of φ at p + t·to_next: piecewise quadratic, since inequalities come and go. */
static real model_value(BoxDescent *self, real t) {
    const int n = self->qp->n;
    real *const p = self->qp->direction;
    copy(n, self->p, p);
    axpy(n, t, self->to_next, p);
    linearised_residuals(self, t);
    real twice = dot(self->run->problem->m, self->residual, self->residual);
    for (int j = 0; j < n; j++)
        twice = add(twice, mul(p[j], dot(n, ROW(self->base, j, n), p)));
    return half(twice);
}

static void build_model(BoxDescent *self) {
    Problem *const problem = self->run->problem;
    const Point *const point = self->run->point;
    const real *const scale = self->region.scale;
    const int n = problem->n;
    clear(n, self->p);
    clear(n, self->to_next);
    matrix_to_dense(&point->J, scale, self->rows);
    for (int i = 0; i < problem->m; i++)
        rescale(n, self->weight[i], ROW(self->rows, i, n));
    linearised_residuals(self, ZERO);
    clear(area(n, n), self->base);
    if (self->second_order) {
        for (int i = 0; i < problem->m; i++)
            self->y[i] = mul(self->weight[i], self->residual[i]);
        matrix_to_dense(hessian(problem, point, ZERO, self->y), scale, self->base);
    }
    /* A little damping picks the shortest of the many steps that would do. It fades with ∇φ. */
    real *const gradient = self->qp->g;
    multiply_transposed(problem->m, n, self->rows, self->residual, gradient);
    const real damping = quo(max_norm(n, gradient), times(1000, self->region.radius));
    for (int j = 0; j < n; j++)
        ROW(self->base, j, n)[j] = add(ROW(self->base, j, n)[j], damping);
}

/* Off a saddle of φ both ways are alike. A trace of the objective's slope picks the better. */
static void break_ties(const BoxDescent *self, real *g) {
    const Point *const point = self->run->point;
    const int n = self->qp->n;
    for (int j = 0; j < n; j++)
        g[j] = mul(point->g[j], self->region.scale[j]);
    const real weight = quo(
        mul(working_set_tolerance(), squared_violation(self->run->problem, point, self->weight)),
        max_norm(n, g));
    rescale(n, self->second_order && !self->settling && is_finite(weight) ? weight : ZERO, g);
}

/* Poses the quadratic piece of the model that holds at p. */
static void pose_piece(BoxDescent *self) {
    const Problem *const problem = self->run->problem;
    Qp *const qp = self->qp;
    const int n = problem->n;
    copy(area(n, n), self->base, qp->H);
    break_ties(self, qp->g);
    for (int i = 0; i < problem->m; i++) {
        if (is_zero(self->residual[i]) && !is_equality(problem, n + i))
            continue;
        const real *const row = ROW(self->rows, i, n);
        axpy(n, sub(self->residual[i], dot(n, row, self->p)), row, qp->g);
        for (int j = 0; j < n; j++)
            if (!is_zero(row[j]))
                axpy(n, row[j], row, ROW(qp->H, j, n));
    }
}

/* Minimises the model over the region, a piece at a time. Leaves the step in the QP, and returns
 * the model's value there. */
static real minimise_model(BoxDescent *self, real value) {
    Qp *const qp = self->qp;
    const int n = qp->n;
    build_model(self);
    region_limit(&self->region, qp);
    for (int piece = 0; piece < MOST_PIECES; piece++) {
        pose_piece(self);
        qp_forget(qp);
        if (qp_solve(qp) > QP_UNFINISHED)
            break;
        for (int j = 0; j < n; j++)
            self->to_next[j] = sub(qp->p[j], self->p[j]);
        real t = ONE;
        real next = model_value(self, t);
        while (!lt(next, value) && gt(t, root(epsilon()))) {
            t = half(t);
            next = model_value(self, t);
        }
        if (!lt(next, value))
            break;
        axpy(n, t, self->to_next, self->p);
        const bool settled = eq(t, ONE) && gt(next, mul(ratio(99, 100), value));
        value = next;
        if (settled)
            break;
    }
    for (int j = 0; j < n; j++)
        if (!eq(qp->p[j], self->p[j]))
            qp->side[j] = SIDE_NONE;
    copy(n, self->p, qp->p);
    return value;
}

static void use_curvature(BoxDescent *self) {
    self->second_order = true;
    self->region.radius = ONE;
}

bool box_descent_step(BoxDescent *self) {
    Run *const run = self->run;
    Region *const region = &self->region;
    const real before = squared_violation(self->run->problem, run->point, self->weight);
    const real negligible = mul(before, self->settling ? times(16, epsilon()) : root(epsilon()));
    variable_scales(run->problem, run->point, NULL, region->scale);
    for (bool shrunk = false; gt(region->radius, epsilon()) && !run_cut_short(run);) {
        const real predicted = sub(before, minimise_model(self, before));
        const real length = max_norm(self->qp->n, self->p);
        if (!gt(predicted, negligible) || !region_place_trial(region, self->qp)) {
            if (!shrunk && lt(region->radius, reciprocal(epsilon())) && !self->second_order)
                region->radius = times(1000, region->radius); /* the way may just be long */
            else if (self->second_order)
                return false;
            else
                use_curvature(self);
            continue;
        }
        shrunk = true;
        if (!evaluate(run->problem, run->trial)) {
            region_avoid_fault(region, length);
            continue;
        }
        const real gain =
            sub(before, squared_violation(self->run->problem, run->trial, self->weight));
        if (!ge(gain, over(predicted, 100))) {
            region->radius = over(smaller(length, region->radius), 3);
        } else if (!differentiate(run->problem, run->trial)) {
            region_avoid_fault(region, length);
        } else {
            if (region_binds(region, length) && ge(gain, half(predicted)))
                region->radius = times(3, region->radius);
            /* Fletcher and Xu's rule, IMA J. Numerical Analysis 7 (1987). */
            self->second_order = lt(gain, over(before, 5));
            run_accept(run);
            return true;
        }
    }
    return false;
}
