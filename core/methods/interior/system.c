#include "methods/interior/system.h"

enum { ELIMINATED = -1 };

System system_new(const Barrier *barrier) {
    Arena *const arena = barrier->run->arena;
    const int m = barrier->run->problem->m;
    const int count = barrier->run->problem->n + m;
    return (System){.barrier = barrier,
                    .gradient = NEW(arena, real, count),
                    .sigma = NEW(arena, real, count),
                    .compliance = NEW(arena, real, m),
                    .D = NEW(arena, real, m),
                    .place = NEW(arena, int, count),
                    .matrix = ldlt_new(arena, count),
                    .right_side = NEW(arena, real, count),
                    .row_side = NEW(arena, real, m)};
}

/* A curvature of 1 against the scales, for quantity k. */
static real unit_curvature(const System *self, int k) {
    return quo(self->barrier->f_scale, square(self->barrier->scale[k]));
}

/* Returns the number of constraints that keep their rows. */
static int choose_unknowns(System *self, real delta_c) {
    const Problem *const problem = self->barrier->run->problem;
    const int n = problem->n;
    int order = 0;
    for (int j = 0; j < n; j++)
        self->place[j] = is_equality(problem, j) ? ELIMINATED : order++;
    const int variables = order;
    for (int i = 0, k = n; i < problem->m; i++, k++) {
        const real unit = unit_curvature(self, k);
        self->compliance[i] = is_equality(problem, k)
                                  ? ZERO
                                  : reciprocal(add(self->sigma[k], mul(self->delta_w, unit)));
        self->D[i] = add(self->compliance[i], quo(delta_c, unit));
        self->place[k] = gt(mul(self->D[i], unit), ratio(1, 1000)) ? ELIMINATED : order++;
    }
    self->matrix.n = order;
    return order - variables;
}

static void add_constraint(System *self, int i) {
    const Problem *const problem = self->barrier->run->problem;
    const real *const row = ROW(self->barrier->run->point->J, i, problem->n);
    const int own = self->place[problem->n + i];
    int count;
    const int *const variable = constraint_pattern(problem, i, &count);
    if (own != ELIMINATED)
        *ldlt_entry(&self->matrix, own, own) = neg(self->D[i]);
    for (int a = 0; a < count; a++) {
        const int p = self->place[variable[a]];
        if (p == ELIMINATED)
            continue;
        real *const entries = ldlt_entry(&self->matrix, p, 0);
        if (own != ELIMINATED) {
            entries[own] = row[variable[a]];
            continue;
        }
        const real factor = quo(row[variable[a]], self->D[i]);
        for (int b = 0; b < count; b++) {
            const int q = self->place[variable[b]];
            if (q >= p)
                entries[q] = add(entries[q], mul(factor, row[variable[b]]));
        }
    }
}

static void assemble(System *self, const real *H) {
    const Problem *const problem = self->barrier->run->problem;
    const int n = problem->n;
    for (int p = 0; p < self->matrix.n; p++)
        clear(self->matrix.n - p, ldlt_entry(&self->matrix, p, p));
    for (int j = 0; j < n; j++) {
        const int p = self->place[j];
        if (p == ELIMINATED)
            continue;
        real *const entries = ldlt_entry(&self->matrix, p, 0);
        for (int l = j; l < n && H; l++)
            if (self->place[l] != ELIMINATED)
                entries[self->place[l]] = ROW(H, j, n)[l];
        entries[p] =
            add(entries[p], add(self->sigma[j], mul(self->delta_w, unit_curvature(self, j))));
    }
    for (int i = 0; i < problem->m; i++)
        add_constraint(self, i);
}

static real next_delta_w(const System *self) {
    if (is_zero(self->delta_w))
        return is_zero(self->last_delta_w) ? ten_to(-4)
                                           : larger(over(self->last_delta_w, 3), square(epsilon()));
    return times(is_zero(self->last_delta_w) ? 100 : 8, self->delta_w);
}

bool system_factor(System *self, const real *H) {
    const Barrier *const barrier = self->barrier;
    real delta_c = ZERO;
    barrier_terms(barrier, self->gradient, self->sigma);
    self->delta_w = H ? ZERO : ONE;
    while (lt(self->delta_w, ten_to(40)) && is_finite(self->delta_w)) {
        const int rows = choose_unknowns(self, delta_c);
        assemble(self, H);
        ldlt_balance(&self->matrix);
        const Inertia inertia = ldlt_factor(&self->matrix, times(8, epsilon()));
        if (inertia.zero == 0 && inertia.negative == rows) {
            self->dependent = is_positive(delta_c);
            if (H && is_positive(self->delta_w))
                self->last_delta_w = self->delta_w;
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

/* ∇ₛφ − y, over Σₛ + δw. A constraint with no limits has neither. */
static real slack_pull(const System *self, int i) {
    const Run *const run = self->barrier->run;
    const real force = sub(self->gradient[run->problem->n + i], run->y[i]);
    return is_finite(self->compliance[i]) ? mul(self->compliance[i], force) : ZERO;
}

void system_solve(System *self, const real *residual, real *d, real *dy) {
    const Run *const run = self->barrier->run;
    const int n = run->problem->n;
    const int m = run->problem->m;
    const real *const J = run->point->J;
    real *const b = self->right_side;
    for (int i = 0; i < m; i++) {
        self->row_side[i] = add(residual[i], slack_pull(self, i));
        const bool eliminated = self->place[n + i] == ELIMINATED;
        dy[i] = eliminated ? add(run->y[i], quo(self->row_side[i], self->D[i])) : run->y[i];
        if (!eliminated)
            b[self->place[n + i]] = neg(self->row_side[i]);
    }
    lagrangian_gradient(run->problem, run->point, dy, d);
    for (int j = 0; j < n; j++)
        if (self->place[j] != ELIMINATED)
            b[self->place[j]] = neg(add(d[j], self->gradient[j]));
    ldlt_solve(&self->matrix, b);
    for (int j = 0; j < n; j++)
        d[j] = self->place[j] == ELIMINATED ? ZERO : b[self->place[j]];
    for (int i = 0, k = n; i < m; i++, k++) {
        const bool eliminated = self->place[k] == ELIMINATED;
        const real change = eliminated ? dot(n, ROW(J, i, n), d) : ZERO;
        dy[i] = eliminated ? quo(add(change, self->row_side[i]), self->D[i]) : b[self->place[k]];
        d[k] = is_finite(self->compliance[i])
                   ? sub(mul(self->compliance[i], dy[i]), slack_pull(self, i))
                   : add(change, residual[i]);
    }
}
