#include "engine/methods/parts/damped_step.h"

#include "engine/linalg/triangle.h"

enum { MOST_TRIES = 12 };

DampedStep damped_step_new(const Run *run) {
    Arena *const arena = run->arena;
    const int n = run->problem->n;
    return (DampedStep){.p = NEW(arena, real, n),
                        .x = NEW(arena, real, n),
                        .run = run,
                        .free = NEW(arena, int, n),
                        .D = NEW(arena, real, n),
                        .model = NEW_MATRIX(arena, n + 1, n + 1),
                        .damped = NEW_MATRIX(arena, n + 1, n + 1),
                        .block = NEW_MATRIX(arena, n + 1, n + 1),
                        .u = NEW(arena, real, n),
                        .w = NEW(arena, real, n + 1)};
}

static bool bound_blocks(const Problem *problem, const Point *point, int j, real direction) {
    return (!is_positive(direction) && eq(point->x[j], problem->lower[j])) ||
           (!is_negative(direction) && eq(point->x[j], problem->upper[j]));
}

bool is_held_by_bound(const Problem *problem, const Point *point, int j) {
    return bound_blocks(problem, point, j, neg(point->g[j]));
}

/* The model's triangle, from the free variables' columns of R. */
static void take_columns(DampedStep *self, const real *R) {
    const int n = self->run->problem->n;
    const int order = self->count + 1;
    const bool all = self->count == n;
    clear(area(order, order), self->model);
    for (int p = 0; p < order; p++) {
        const int j = p < self->count ? self->free[p] : n;
        const real factor = p < self->count ? reciprocal(self->D[p]) : ONE;
        for (int i = 0; i <= n; i++)
            *(all ? &ROW(self->model, i, order)[p] : &ROW(self->block, p, n + 1)[i]) =
                mul(ROW(R, i, n + 1)[j], factor);
    }
    if (!all)
        triangle_absorb(order, self->model, n + 1, self->block, n + 1);
}

/* Some column depends on those before it, as far as the arithmetic can tell. */
static bool is_singular(const DampedStep *self) {
    const int order = self->count + 1;
    const real least = times(64, problem_noise(self->run->problem));
    for (int p = 0; p < self->count; p++)
        if (!gt(absolute(ROW(self->model, p, order)[p]),
                mul(least, triangle_column_norm(order, self->model, p))))
            return true;
    return false;
}

/* M ← R⁻ᵀ·M·R⁻¹, for a symmetric M with the model's row length. */
static void precondition(const DampedStep *self, real *M) {
    const int order = self->count + 1;
    for (int pass = 0; pass < 2; pass++) {
        for (int p = 0; p < self->count; p++)
            triangle_solve_transposed(order, self->model, self->count, ROW(M, p, order));
        for (int p = 0; p < self->count && pass == 0; p++)
            for (int q = 0; q < p; q++)
                exchange(1, &ROW(M, p, order)[q], &ROW(M, q, order)[p]);
    }
}

/* I + M = UᵀU in the upper triangle; false unless it is clearly positive definite. */
static bool factor_shifted(int count, int order, real *M) {
    for (int k = 0; k < count; k++) {
        real *const row = ROW(M, k, order);
        row[k] = add(row[k], ONE);
        if (!gt(row[k], root(epsilon())))
            return false;
        rescale(count - k, reciprocal(root(row[k])), row + k);
        for (int i = k + 1; i < count; i++)
            axpy(count - i, neg(row[i]), row + i, ROW(M, i, order) + i);
    }
    return true;
}

/* RᵀR + S = (UR)ᵀ(UR) for UᵀU = I + R⁻ᵀSR⁻¹, which does not square R's condition. */
static void add_curvature(DampedStep *self, const real *S) {
    const int order = self->count + 1;
    real *const U = self->damped;
    real *const q = self->w;
    for (int p = 0; p < self->count; p++) {
        q[p] = ROW(self->model, p, order)[self->count];
        for (int l = 0; l < self->count; l++)
            ROW(U, p, order)
        [l] = quo(ROW(S, self->free[p], self->run->problem->n)[self->free[l]],
                  mul(self->D[p], self->D[l]));
    }
    precondition(self, U);
    if (!factor_shifted(self->count, order, U))
        return;
    triangle_solve_transposed(order, U, self->count, q);
    for (int p = 0; p < self->count; p++) {
        real *const row = ROW(self->model, p, order);
        rescale(self->count - p, ROW(U, p, order)[p], row + p);
        for (int l = p + 1; l < self->count; l++)
            axpy(self->count - l, ROW(U, p, order)[l], ROW(self->model, l, order) + l, row + l);
        row[self->count] = q[p];
    }
}

/* u, the solution in the variables Dp, for the given λ. Returns the triangle that gave it. */
static const real *solve_damped(DampedStep *self, real lambda) {
    const int order = self->count + 1;
    const real *triangle = self->model;
    if (is_positive(lambda)) {
        copy(area(order, order), self->model, self->damped);
        triangle_absorb_diagonal(order, self->damped, root(lambda), self->w);
        triangle = self->damped;
    }
    for (int p = 0; p < self->count; p++)
        self->u[p] = neg(ROW(triangle, p, order)[self->count]);
    triangle_solve(order, triangle, self->count, self->u);
    return triangle;
}

/* Where the columns are dependent, a little damping picks about the shortest of the solutions. */
static real least_lambda(const DampedStep *self) {
    return is_singular(self) ? power(problem_noise(self->run->problem), ratio(2, 3)) : ZERO;
}

/* A variable on a bound that the step would cross stays there, though its own slope leads inwards.
 * Returns whether there was one. */
static bool hold_blocked(DampedStep *self) {
    int kept = 0;
    for (int p = 0; p < self->count; p++)
        if (!bound_blocks(self->run->problem, self->run->point, self->free[p], self->u[p])) {
            self->D[kept] = self->D[p];
            self->free[kept++] = self->free[p];
        }
    const bool any = kept < self->count && kept > 0;
    self->count = any ? kept : self->count;
    return any;
}

void damped_step_pose(DampedStep *self, const real *R, const real *S, const real *D) {
    const Run *const run = self->run;
    bool any_on_bound = false;
    self->count = 0;
    for (int j = 0; j < run->problem->n; j++)
        if (!is_held_by_bound(run->problem, run->point, j) && is_positive(D[j])) {
            any_on_bound |= bound_blocks(run->problem, run->point, j, ZERO);
            self->D[self->count] = D[j];
            self->free[self->count++] = j;
        }
    do {
        take_columns(self, R);
        if (S && !is_singular(self))
            add_curvature(self, S);
        if (any_on_bound)
            solve_damped(self, least_lambda(self));
    } while (any_on_bound && hold_blocked(self));
    self->promise = ZERO;
    for (int p = 0; p < self->count; p++)
        self->promise =
            add(self->promise, half(square(ROW(self->model, p, self->count + 1)[self->count])));
}

/* Newton's method on 1/‖u(λ)‖ = 1/Δ, which is nearly linear and rises to its root from the left. */
static void find_lambda(DampedStep *self, real Delta) {
    self->lambda = least_lambda(self);
    for (int tries = 0; tries < MOST_TRIES; tries++) {
        const real *const triangle = solve_damped(self, self->lambda);
        const real norm = two_norm(self->count, self->u);
        if (le(norm, mul(ratio(11, 10), Delta)))
            return;
        for (int p = 0; p < self->count; p++)
            self->w[p] = quo(self->u[p], norm);
        triangle_solve_transposed(self->count + 1, triangle, self->count, self->w);
        const real rise = quo(sub(quo(norm, Delta), ONE), dot(self->count, self->w, self->w));
        self->lambda = is_positive(rise) && is_finite(rise)
                           ? add(self->lambda, rise)
                           : add(times(1000, self->lambda), square(epsilon()));
    }
    rescale(self->count, quo(Delta, two_norm(self->count, self->u)), self->u);
}

void damped_step_find(DampedStep *self, real Delta) {
    const Problem *const problem = self->run->problem;
    const real *const from = self->run->point->x;
    const int order = self->count + 1;
    find_lambda(self, Delta);
    clear(problem->n, self->p);
    copy(problem->n, from, self->x);
    for (int p = 0; p < self->count && all_finite(1, &self->u[p]); p++) {
        const int j = self->free[p];
        self->x[j] =
            clamp(add(from[j], quo(self->u[p], self->D[p])), problem->lower[j], problem->upper[j]);
        self->p[j] = sub(self->x[j], from[j]);
        self->u[p] = mul(self->p[j], self->D[p]);
    }
    self->norm = two_norm(self->count, self->u);
    self->predicted = ZERO;
    for (int p = 0; p < self->count; p++) {
        const real *const row = ROW(self->model, p, order);
        const real change = dot(self->count - p, row + p, self->u + p);
        self->predicted = sub(self->predicted, mul(change, add(row[self->count], half(change))));
    }
}
