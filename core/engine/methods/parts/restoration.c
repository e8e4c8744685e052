#include "engine/methods/parts/restoration.h"

#include "base/random.h"
#include "engine/evaluate/scale.h"
#include "engine/methods/parts/region.h"
#include "engine/methods/parts/violation.h"

enum { MOST_JUMPS = 12, MOST_PIECES = 8, CRAWL_STEPS = 30 };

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
    real *first_scale;
    Point *least;  /* of the local minima found */
    bool settling; /* given up: now minimising the violation to the last digit */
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
                          .first_scale = NEW(run->arena, real, n),
                          .least = point_new(run->problem)};
    variable_scales(run->problem, run->point, NULL, self->first_scale);
    for (int j = 0; j < n; j++)
        self->first_scale[j] =
            smaller(self->first_scale[j],
                    larger(absolute(run->start->x[j]), larger(run->problem->unit[j], ONE)));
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
    real least = infinite();
    for (int i = 0; i < run->problem->m; i++) {
        self->weight[i] = constraint_weight(run->problem, run->point, self->region.scale, i);
        least = smaller(least, self->weight[i]);
    }
    /* The reader expects the least violation as written, if the constraints have like units. */
    if (self->settling && le(max_norm(run->problem->m, self->weight), times(1000, least)))
        fill(run->problem->m, least, self->weight);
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

/* φ at the iterate less φ at the trial point. It does not cancel where a target is far away. */
static real gain_at_trial(const Restoration *self, real *noise) {
    const Run *const run = self->run;
    real gain = ZERO;
    *noise = ZERO;
    for (int i = 0, k = run->problem->n; i < run->problem->m; i++, k++) {
        const real before = excess(run->problem, k, run->point->c[i]);
        const real after = excess(run->problem, k, run->trial->c[i]);
        const real mean = mul(square(self->weight[i]), half(add(before, after)));
        const bool same_side = is_positive(mul(sign(before), after));
        if (eq(before, after) && eq(run->point->c[i], run->trial->c[i]))
            continue;
        gain = add(gain, mul(mean, same_side ? sub(run->point->c[i], run->trial->c[i])
                                             : sub(before, after)));
        *noise = add(*noise, absolute(mul(mul(mean, rounding_unit()), run->trial->c[i])));
    }
    return gain;
}

/* Doubles the move of one variable for as long as φ does not rise, and then halves the last gap.
 * Leaves the best in the trial point. */
static bool stretch(Restoration *self, int j, real move) {
    enum { MOST_DOUBLINGS = 60, HALVINGS = 12 };
    Run *const run = self->run;
    real best = ZERO, best_move = ZERO, level = ZERO, too_far = ZERO;
    copy(run->problem->n, run->point->x, run->trial->x);
    for (int doublings = 0, halvings = 0; doublings < MOST_DOUBLINGS && halvings < HALVINGS;) {
        run->trial->x[j] =
            clamp(add(run->point->x[j], move), run->problem->lower[j], run->problem->upper[j]);
        real noise = ZERO;
        const real gain =
            evaluate(run->problem, run->trial) ? gain_at_trial(self, &noise) : not_a_number();
        if (gt(gain, add(best, noise))) {
            best = gain;
            best_move = move;
        }
        *(ge(gain, sub(best, noise)) ? &level : &too_far) = move;
        if (is_zero(too_far) ? !eq(run->trial->x[j], add(run->point->x[j], move)) : is_zero(level))
            break;
        move = is_zero(too_far) ? times(doublings < 20 ? 2 : 256, move)
                                : mul(level, root(quo(too_far, level)));
        ++*(is_zero(too_far) ? &doublings : &halvings);
    }
    run->trial->x[j] =
        clamp(add(run->point->x[j], best_move), run->problem->lower[j], run->problem->upper[j]);
    return gt(best, mul(root(epsilon()), phi(self, run->point, true))) && run_try(run);
}

static bool is_in_violated_curve(const Restoration *self, int j) {
    const Problem *const problem = self->run->problem;
    for (int i = 0; i < problem->m; i++) {
        const MatrixRow row = matrix_row(&self->run->point->J, i);
        for (int p = 0; p < row.count && !is_zero(self->y[i]) && !constraint_is_linear(problem, i);
             p++)
            if (row.column[p] == j)
                return true;
    }
    return false;
}

/* A slope that is only faint, or a target that is only far away, is no minimum of φ. Tries the
 * variables on which the violated constraints all pull one way, or seem not to pull at all. */
static bool follow_faint_slope(Restoration *self) {
    enum { MOST_VARIABLES = 8 };
    Run *const run = self->run;
    const Problem *const problem = run->problem;
    real *const slope = self->p, *const terms = self->to_next;
    for (int i = 0; i < problem->m; i++)
        self->y[i] =
            mul(square(self->weight[i]), excess(problem, problem->n + i, run->point->c[i]));
    clear(problem->n, slope);
    clear(problem->n, terms);
    matrix_add_transposed(&run->point->J, self->y, slope);
    matrix_add_transposed_sizes(&run->point->J, self->y, terms);
    for (int j = 0, tried = 0; j < problem->n && tried < MOST_VARIABLES; j++) {
        const bool is_level = is_zero(terms[j]) && is_in_violated_curve(self, j);
        for (int way = -1; way <= 1; way += 2) {
            const bool is_downhill = gt(times(-way, slope[j]), half(terms[j]));
            if (!(is_level || is_downhill) ||
                eq(run->point->x[j], way > 0 ? problem->upper[j] : problem->lower[j]))
                continue;
            tried++;
            if (stretch(self, j, over(self->region.scale[j], 16 * way))) {
                run_accept(run);
                restoration_begin(self);
                return true;
            }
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

/* Within `reach` of the variable's size from x. */
static real draw_near(Restoration *self, int j, real x, real reach) {
    const Problem *const problem = self->run->problem;
    const real share = ratio(random_between(&self->random, 1, 999), 1000);
    const real span = mul(reach, larger(absolute(x), self->first_scale[j]));
    const real low = larger(sub(x, span), problem->lower[j]);
    const real high = smaller(add(x, span), problem->upper[j]);
    return add(low, mul(sub(high, low), share));
}

/* To a random point, farther each time: in turn about the least violation found, which may lie far
 * out on an asymptote, and about the start. */
static bool jump(Restoration *self) {
    Run *const run = self->run;
    const Problem *const problem = run->problem;
    const real *const centre = self->jumps % 2 ? run->start->x : self->least->x;
    real reach = mul(ratio(1, 4), power_whole(ratio(3, 2), self->jumps++));
    for (int tries = 0; tries < 20; tries++) {
        for (int j = 0; j < problem->n; j++)
            run->trial->x[j] = draw_near(self, j, centre[j], reach);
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
    if (self->jumps == 0 || le(phi(self, run->point, false), phi(self, self->least, false)))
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
    if (!is_crawling(self) && (descend(self) || follow_faint_slope(self)))
        return STEP_TAKEN;
    /* A violation that a tiny move would mend shows the limits of the arithmetic, not a conflict.
     */
    const real tiny =
        constraints_are_linear(run->problem) ? ZERO : root(larger(run->tol, epsilon()));
    if (run_cut_short(run) || is_nearly_feasible(run->problem, run->point, tiny))
        return STEP_STALLED;
    if (!self->settling) {
        get_away(self);
        return STEP_TAKEN;
    }
    run->weight = self->weight;
    return STEP_INFEASIBLE;
}
