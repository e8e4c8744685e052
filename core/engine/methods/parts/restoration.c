#include "engine/methods/parts/restoration.h"

#include "base/random.h"
#include "engine/evaluate/scale.h"
#include "engine/methods/parts/region.h"
#include "engine/methods/parts/violation.h"

enum { MOST_JUMPS = 8, MOST_PIECES = 8, CRAWL_STEPS = 30 };

struct Restoration {
    Run *run;
    Region region;
    Qp *qp;
    real *weight;
    real *residual; /* weightᵢ times the signed violation */
    real *y;
    real *rows;        /* the Jacobian, weighted and scaled */
    real *base;        /* the model's Hessian, less the Gauss-Newton part */
    real *p, *to_next; /* the model's minimiser so far, and the way to the next guess */
    bool second_order; /* Gauss-Newton steps are slow: use the constraints' curvature too */
    real phi_before_crawl;
    int steps;

    Random random;
    int jumps;
    Point *least;  /* of the local minima found */
    bool settling; /* given up: now minimising the violation as written, with no weights */
};

Restoration *restoration_new(Run *run) {
    const int n = run->problem->n;
    const int m = run->problem->m;
    Restoration *const self = NEW(run->arena, Restoration, 1);
    *self = (Restoration){.run = run,
                          .region = region_new(run, ONE),
                          .qp = qp_new(run->arena, n, 0),
                          .weight = NEW(run->arena, real, m),
                          .residual = NEW(run->arena, real, m),
                          .y = NEW(run->arena, real, m),
                          .rows = NEW_MATRIX(run->arena, m, n),
                          .base = NEW_MATRIX(run->arena, n, n),
                          .p = NEW(run->arena, real, n),
                          .to_next = NEW(run->arena, real, n),
                          .least = point_new(run->problem)};
    return self;
}

static real phi(const Restoration *self, const Point *point, bool weighted) {
    const Problem *const problem = self->run->problem;
    real sum = ZERO;
    for (int i = 0; i < problem->m; i++) {
        const real violation = excess(problem, problem->n + i, point->c[i]);
        sum = add(sum, square(weighted ? mul(self->weight[i], violation) : violation));
    }
    return half(sum);
}

void restoration_begin(Restoration *self) {
    const Run *const run = self->run;
    variable_scales(run->problem, run->point, NULL, self->region.scale);
    for (int i = 0; i < run->problem->m; i++)
        self->weight[i] = self->settling
                              ? ONE
                              : constraint_weight(run->problem, run->point, self->region.scale, i);
    self->region.radius = ONE;
    self->second_order = false;
    self->steps = 0;
    self->phi_before_crawl = infinite();
}

/* Sets `residual` to that of the linearised constraints at p + t·to_next. */
static void linearised_residuals(Restoration *self, real t) {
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
static real model_value(Restoration *self, real t) {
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

static void build_model(Restoration *self) {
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
    clear(n, gradient);
    add_transposed(problem->m, n, self->rows, self->residual, gradient);
    const real damping = quo(max_norm(n, gradient), times(1000, self->region.radius));
    for (int j = 0; j < n; j++)
        ROW(self->base, j, n)[j] = add(ROW(self->base, j, n)[j], damping);
}

/* Off a saddle of φ both ways are alike. A trace of the objective's slope picks the better. */
static void break_ties(const Restoration *self, real *g) {
    const Point *const point = self->run->point;
    const int n = self->qp->n;
    for (int j = 0; j < n; j++)
        g[j] = mul(point->g[j], self->region.scale[j]);
    const real weight = quo(mul(working_set_tolerance(), phi(self, point, true)), max_norm(n, g));
    rescale(n, self->second_order && !self->settling && is_finite(weight) ? weight : ZERO, g);
}

/* Poses the quadratic piece of the model that holds at p. */
static void pose_piece(Restoration *self) {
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
static real minimise_model(Restoration *self, real value) {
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

static void use_curvature(Restoration *self) {
    self->second_order = true;
    self->region.radius = ONE;
}

/* A trust-region step on φ; false if there is none that gains. */
static bool descend(Restoration *self) {
    Run *const run = self->run;
    Region *const region = &self->region;
    const real before = phi(self, run->point, true);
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
        const real gain = sub(before, phi(self, run->trial, true));
        if (!ge(gain, over(predicted, 100))) {
            region->radius = over(length, 3);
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

/* Whether φ has fallen by less than a hundredth in many steps. */
static bool is_crawling(Restoration *self) {
    if (self->steps++ % CRAWL_STEPS != 0)
        return false;
    const real now = phi(self, self->run->point, true);
    const bool crawling = gt(now, mul(ratio(99, 100), self->phi_before_crawl));
    self->phi_before_crawl = now;
    return crawling;
}

/* To a random point about the least violation found, farther each time. */
static bool jump(Restoration *self) {
    Run *const run = self->run;
    const Problem *const problem = run->problem;
    real reach = mul(ratio(1, 4), power_whole(ratio(7, 4), self->jumps++));
    for (int tries = 0; tries < 20; tries++) {
        for (int j = 0; j < problem->n; j++) {
            const real x = self->least->x[j];
            const real span = mul(reach, larger(absolute(x), self->region.scale[j]));
            const real low = larger(sub(x, span), problem->lower[j]);
            const real high = smaller(add(x, span), problem->upper[j]);
            run->trial->x[j] =
                add(low, mul(sub(high, low), ratio(random_between(&self->random, 1, 999), 1000)));
        }
        keep_within_bounds(problem, run->trial->x);
        if (run_try(run)) {
            run_accept(run);
            return true;
        }
        reach = mul(ratio(3, 4), reach);
    }
    return false;
}

/* At a local minimum of φ. With linear constraints it is the global one. */
static void get_away(Restoration *self) {
    Run *const run = self->run;
    if (self->jumps == 0 || lt(phi(self, run->point, false), phi(self, self->least, false)))
        point_copy(run->problem, run->point, self->least);
    if (constraints_are_linear(run->problem) || self->jumps == MOST_JUMPS || !jump(self)) {
        point_copy(run->problem, self->least, run->point);
        differentiate(run->problem, run->point);
        self->settling = true;
    }
    restoration_begin(self);
}

Step restoration_step(Restoration *self) {
    Run *const run = self->run;
    if (!is_crawling(self) && descend(self))
        return STEP_TAKEN;
    if (run_cut_short(run) || first_violated(run->problem, run->point, run->tol, true) < 0)
        return STEP_STALLED;
    if (!self->settling) {
        get_away(self);
        return STEP_TAKEN;
    }
    /* A violation that a tiny move would mend shows the limits of the arithmetic, not a conflict.
     */
    const bool nearly =
        first_violated(run->problem, run->point, root(larger(run->tol, epsilon())), true) < 0;
    return nearly && !constraints_are_linear(run->problem) ? STEP_STALLED : STEP_INFEASIBLE;
}
