#include "engine/methods/interior/elastic.h"

#include "engine/evaluate/scale.h"
#include "engine/methods/interior/barrier_step.h"
#include "engine/methods/parts/violation.h"

enum { MOST_TRIES = 12, MOST_HALVINGS = 12 };

struct Elastic {
    Run *run;
    const real *weight;
    Barrier barrier;
    System system;
    real *d, *dy, *no_residual;
    bool has_entered;
    bool second_order; /* Gauss-Newton steps are slow: use the constraints' curvature too */
};

Elastic *elastic_new(Run *run, const real *weight) {
    const int n = run->problem->n, m = run->problem->m;
    Elastic *const self = NEW(run->arena, Elastic, 1);
    *self = (Elastic){.run = run,
                      .weight = weight,
                      .barrier = barrier_new(run),
                      .d = NEW(run->arena, real, n + m),
                      .dy = NEW(run->arena, real, m),
                      .no_residual = NEW(run->arena, real, m)};
    self->barrier.is_elastic = true;
    self->system = system_new(&self->barrier);
    return self;
}

void elastic_begin(Elastic *self) {
    self->has_entered = false;
}

static real phi(const Elastic *self) {
    return squared_violation(self->run->problem, self->run->point, self->weight);
}

/* The walls together may push about a hundredth as hard as the violation pulls. */
static real fitting_mu(const Elastic *self) {
    return over(phi(self), 50 * (1L + self->barrier.wall_count));
}

static void enter(Elastic *self) {
    const Problem *const problem = self->run->problem;
    Barrier *const barrier = &self->barrier;
    variable_scales(problem, self->run->point, NULL, barrier->scale);
    for (int i = 0; i < problem->m; i++)
        barrier->scale[problem->n + i] = reciprocal(self->weight[i]);
    barrier->mu = fitting_mu(self);
    barrier_enter(barrier, clamp(root(barrier->mu), root(epsilon()), ratio(1, 1000)));
    self->system.damping = clamp(over(root(phi(self)), 1000), root(epsilon()), ratio(1, 100));
    self->second_order = false;
    self->has_entered = true;
}

static real psi(const Elastic *self, const Point *point, real alpha) {
    real squares = ZERO;
    for (int i = 0; i < self->run->problem->m; i++) {
        const real s = barrier_slack(&self->barrier, i, alpha, self->d);
        squares = add(squares, square(mul(self->weight[i], sub(point->c[i], s))));
    }
    return add(half(squares), barrier_walls(&self->barrier, alpha));
}

/* Returns the slope of ψ along it; NaN if there is none. */
static real find_step(Elastic *self) {
    Run *const run = self->run;
    const int n = run->problem->n, m = run->problem->m;
    for (int i = 0; i < m; i++)
        run->y[i] = mul(square(self->weight[i]), sub(run->point->c[i], self->barrier.s[i]));
    if (!system_factor(&self->system,
                       self->second_order ? hessian(run->problem, run->point, ZERO, run->y) : NULL))
        return not_a_number();
    barrier_aim(&self->barrier, self->barrier.mu);
    system_solve(&self->system, self->no_residual, self->d, self->dy);
    real slope = barrier_slope(&self->barrier, self->d);
    for (int i = 0; i < m; i++)
        slope = add(slope, mul(run->y[i], sub(row_dot(matrix_row(&run->point->J, i), self->d),
                                              self->d[n + i])));
    return slope;
}

/* Armijo's rule. Returns α, or 0. */
static real search_line(Elastic *self, real slope, real longest) {
    Run *const run = self->run;
    const real here = psi(self, run->point, ZERO);
    for (int halvings = 0; halvings < MOST_HALVINGS; halvings++) {
        const real alpha = mul(longest, two_to(-halvings));
        if (barrier_evaluate_trial(&self->barrier, alpha, self->d) &&
            le(sub(psi(self, run->trial, alpha), here), over(mul(alpha, slope), 100)) &&
            differentiate(run->problem, run->trial))
            return alpha;
    }
    return ZERO;
}

static void accept(Elastic *self, real alpha, real longest, real slope) {
    const real before = phi(self);
    run_accept(self->run);
    barrier_advance(&self->barrier, alpha, self->d, self->dy);
    const real damping = self->system.damping;
    self->system.damping = eq(alpha, longest) ? larger(over(damping, 10), square(epsilon()))
                                              : mul(damping, root(quo(longest, alpha)));
    /* Fletcher and Xu's rule, if no wall has cut the step short and the model was convex. */
    self->second_order = gt(longest, ratio(1, 2)) && le(self->system.delta_w, damping) &&
                         gt(phi(self), mul(ratio(4, 5), before));
    self->barrier.mu = smaller(self->barrier.mu, fitting_mu(self));
    if (lt(neg(slope), mul(self->barrier.mu, whole(self->barrier.wall_count))))
        self->barrier.mu = over(self->barrier.mu, 5);
}

/* At a minimum of the violation. The evidence for a conflict needs the variables that press on
 * their bounds to be on them. */
static void land_on_bounds(Elastic *self) {
    Run *const run = self->run;
    const Barrier *const barrier = &self->barrier;
    const real here = phi(self);
    copy(run->problem->n, run->point->x, run->trial->x);
    for (const Wall *wall = barrier->walls; wall < barrier->walls + barrier->wall_count; wall++)
        if (wall->k < run->problem->n &&
            gt(mul(wall->z, square(barrier->scale[wall->k])), mul(wall->gap, here)))
            run->trial->x[wall->k] = wall_limit(run->problem, wall);
    if (run_try(run) && le(squared_violation(run->problem, run->trial, self->weight),
                           mul(add(ONE, root(epsilon())), here))) {
        run_accept(run);
        self->has_entered = false;
    }
}

bool elastic_step(Elastic *self) {
    if (!self->has_entered)
        enter(self);
    Barrier *const barrier = &self->barrier;
    const real negligible = mul(root(epsilon()), phi(self));
    bool is_taken = false;
    for (int tries = 0; tries < MOST_TRIES && !is_taken && !run_cut_short(self->run); tries++) {
        const real slope = find_step(self);
        if (gt(neg(slope), negligible)) {
            const real longest = barrier_complete_step(barrier, self->d);
            const real alpha = search_line(self, slope, longest);
            is_taken = is_positive(alpha);
            if (is_taken)
                accept(self, alpha, longest, slope);
            else
                self->system.damping = times(100, larger(self->system.damping, ten_to(-6)));
        } else if (gt(mul(barrier->mu, whole(barrier->wall_count)), negligible)) {
            barrier->mu = over(barrier->mu, 100);
        } else if (gt(self->system.damping, root(epsilon())) && tries == 0) {
            self->system.damping = epsilon();
        } else {
            break;
        }
    }
    if (!is_taken)
        land_on_bounds(self);
    clear(self->run->problem->n + self->run->problem->m, self->run->z);
    return is_taken;
}
