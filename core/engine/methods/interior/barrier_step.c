#include "engine/methods/interior/barrier_step.h"

/* After so many concave steps in a row, δw = 0 is tried only after so many easy ones. */
enum { LASTING_CONCAVITY = 3, FADING_CONCAVITY = 2 };

System system_new(const Barrier *barrier) {
    Arena *const arena = barrier->run->arena;
    const int m = barrier->run->problem->m;
    const int count = barrier->run->problem->n + m;
    return (System){.barrier = barrier,
                    .gradient = NEW(arena, real, count),
                    .sigma = NEW(arena, real, count),
                    .share = NEW(arena, real, count - m),
                    .compliance = NEW(arena, real, m),
                    .kkt = problem_system(barrier->run->problem),
                    .right_side = NEW(arena, real, count)};
}

/* A curvature of 1 against the scales, for quantity k. */
static real unit_curvature(const System *self, int k) {
    return quo(self->barrier->f_scale, square(self->barrier->scale[k]));
}

static void select_unknowns(System *self, real delta_c) {
    const Problem *const problem = self->barrier->run->problem;
    const int n = problem->n;
    for (int j = 0; j < n; j++)
        kkt_select(
            self->kkt, j, barrier_is_fixed(self->barrier, j) ? ROLE_ABSENT : ROLE_PRESENT,
            add(self->sigma[j], mul(mul(self->delta_w, self->share[j]), unit_curvature(self, j))));
    for (int i = 0, k = n; i < problem->m; i++, k++) {
        const real unit = unit_curvature(self, k);
        self->compliance[i] = is_equality(problem, k)
                                  ? ZERO
                                  : reciprocal(add(self->sigma[k], mul(self->delta_w, unit)));
        const real D = add(self->compliance[i], quo(delta_c, unit));
        const Role role = !is_finite(D)                      ? ROLE_ABSENT
                          : gt(mul(D, unit), ratio(1, 1000)) ? ROLE_SOFT
                                                             : ROLE_PRESENT;
        kkt_select(self->kkt, k, role, D);
    }
}

/* A δw that covers the most concave variable would hold all the others still, so that they reach
 * their limits one by one. So from the second concave step on, each gets a share that is in
 * proportion to its row of H. */
static void share_by_curvature(System *self, const Matrix *H) {
    const Barrier *const barrier = self->barrier;
    const int n = barrier->run->problem->n;
    matrix_multiply_sizes(H, barrier->scale, self->share);
    for (int j = 0; j < n; j++)
        self->share[j] = mul(self->share[j], barrier->scale[j]);
    const real most = max_norm(n, self->share), least = ratio(1, 1000);
    for (int j = 0; j < n; j++)
        self->share[j] =
            is_positive(most) && is_finite(most) ? larger(quo(self->share[j], most), least) : ONE;
}

static real first_delta_w(const System *self) {
    return is_zero(self->past.delta_w) ? ten_to(-4)
                                       : larger(over(self->past.delta_w, 3), square(epsilon()));
}

/* An elastic barrier's damping may be far too faint to start from. */
static real next_delta_w(const System *self) {
    const real first = first_delta_w(self);
    return lt(self->delta_w, half(first))
               ? first
               : times(is_zero(self->past.delta_w) ? 100 : 8, self->delta_w);
}

static bool factor_from(System *self, const Matrix *H, real delta_w, bool by_curvature) {
    const Barrier *const barrier = self->barrier;
    real delta_c = barrier->is_elastic ? ONE : ZERO;
    barrier_stiffness(barrier, self->sigma);
    kkt_measure(self->kkt, &barrier->run->point->J, barrier->scale, barrier->f_scale);
    fill(barrier->run->problem->n, ONE, self->share);
    self->delta_w = delta_w;
    while (lt(self->delta_w, ten_to(40)) && is_finite(self->delta_w)) {
        if (by_curvature && is_positive(self->delta_w)) {
            share_by_curvature(self, H);
            by_curvature = false;
        }
        select_unknowns(self, delta_c);
        const Inertia inertia = kkt_factor_hastily(self->kkt, H, &barrier->run->point->J);
        const int rows = self->kkt->rows;
        if (inertia.zero == 0 && inertia.negative == rows) {
            self->dependent = is_positive(delta_c);
            if (H && is_positive(self->delta_w))
                self->past.delta_w = self->delta_w;
            return true;
        }
        if (inertia.negative < rows && is_zero(delta_c)) /* the rows are dependent */
            delta_c =
                mul(root(epsilon()), root(root(smaller(quo(barrier->mu, barrier->f_scale), ONE))));
        else if (inertia.negative < rows && lt(delta_c, root(epsilon())))
            delta_c = times(100, delta_c);
        else
            self->delta_w = next_delta_w(self);
    }
    return false;
}

bool system_factor(System *self, const Matrix *H) {
    if (self->barrier->is_elastic || !H)
        return factor_from(self, H, self->barrier->is_elastic ? self->damping : ONE, false);
    Concavity *const past = &self->past;
    const bool is_many = has_many_variables(self->barrier->run->problem);
    const bool lasts =
        is_many && past->steps >= LASTING_CONCAVITY && past->easy_steps < FADING_CONCAVITY;
    const real first = first_delta_w(self);
    if (!factor_from(self, H, lasts ? first : ZERO, is_many && past->steps > 0))
        return false;
    past->steps = is_positive(self->delta_w) ? past->steps + 1 : 0;
    past->easy_steps = eq(self->delta_w, first) ? past->easy_steps + 1 : 0;
    return true;
}

bool system_stiffen(System *self, const Matrix *H) {
    return factor_from(
        self, H, is_zero(self->delta_w) ? first_delta_w(self) : times(30, self->delta_w), false);
}

/* ∇ₛφ − y, over Σₛ + δw. A constraint with no limits has neither. */
static real slack_pull(const System *self, int i) {
    const Run *const run = self->barrier->run;
    const real force = sub(self->gradient[run->problem->n + i], run->y[i]);
    return is_finite(self->compliance[i]) ? mul(self->compliance[i], force) : ZERO;
}

static void solve(System *self, const real *residual, real *d, real *dy, real accuracy) {
    const Run *const run = self->barrier->run;
    const int n = run->problem->n;
    const int m = run->problem->m;
    real *const b = self->right_side;
    barrier_repulsion(self->barrier, self->gradient);
    if (self->barrier->is_elastic)
        clear(n, b);
    else
        copy(n, run->point->g, b);
    matrix_add_transposed(&run->point->J, run->y, b);
    for (int j = 0; j < n; j++)
        b[j] = neg(add(b[j], self->gradient[j]));
    for (int i = 0; i < m; i++)
        b[n + i] = neg(add(residual[i], slack_pull(self, i)));
    kkt_solve(self->kkt, b, d, accuracy);
    for (int i = 0, k = n; i < m; i++, k++) {
        dy[i] = d[k];
        d[k] = is_finite(self->compliance[i])
                   ? sub(mul(self->compliance[i], dy[i]), slack_pull(self, i))
                   : add(row_dot(matrix_row(&run->point->J, i), d), residual[i]);
    }
}

void system_solve(System *self, const real *residual, real *d, real *dy) {
    solve(self, residual, d, dy, power(epsilon(), ratio(5, 8)));
}

void system_solve_roughly(System *self, const real *residual, real *d, real *dy) {
    solve(self, residual, d, dy, infinite());
}
