#include "engine/judge/balance.h"

#include "engine/evaluate/scale.h"
#include "engine/evaluate/structure.h"

Balance balance_new(Problem *problem) {
    Arena *const arena = problem->arena;
    const int n = problem->n, count = n + problem->m;
    return (Balance){.problem = problem,
                     .side = NEW(arena, Side, count),
                     .z = NEW(arena, real, count),
                     .slope = NEW(arena, real, n),
                     .terms = NEW(arena, real, n),
                     .noise = NEW(arena, real, count),
                     .work = NEW(arena, real, n)};
}

/* The limit to which a multiplier points, if there is one and it is the nearer. */
static Side side_of_multiplier(const Balance *self, int k, real z) {
    const Problem *const problem = self->problem;
    const real x = self->point->x[k];
    const Side nearer =
        lt(sub(problem->upper[k], x), sub(x, problem->lower[k])) ? SIDE_UPPER : SIDE_LOWER;
    return is_finite(z) && is_positive(times(nearer, z)) &&
                   is_finite(side_limit(problem, k, nearer))
               ? nearer
               : SIDE_NONE;
}

static void choose_side(Balance *self, int k, real z) {
    const Problem *const problem = self->problem;
    const real violation = excess(problem, k, self->point->x[k]);
    self->side[k] = is_equality(problem, k) ? SIDE_LOWER : side_of_multiplier(self, k, z);
    self->z[k] = self->side[k] && is_finite(z) ? z : ZERO;
    if (!self->side[k] && gt(absolute(violation), k < problem->n ? ZERO : self->noise[k]))
        self->side[k] = side_of(violation);
}

static void find_slopes(Balance *self) {
    const int n = self->problem->n;
    lagrangian_gradient(self->problem, self->point, self->z + n, self->slope);
    for (int j = 0; j < n; j++)
        self->terms[j] = absolute(self->point->g[j]);
    matrix_add_transposed_sizes(&self->point->J, self->z + n, self->terms);
}

/* A variable that is off its bound is drawn to it only by a multiplier of the caller's. */
static void choose_bounds(Balance *self, const real *z) {
    const Problem *const problem = self->problem;
    for (int j = 0; j < problem->n; j++) {
        const real needed = neg(self->slope[j]);
        const Side side = side_of_multiplier(self, j, needed);
        const bool presses = side && gt(absolute(needed), self->noise[j]) &&
                             (is_positive(times(side, z[j])) ||
                              is_on_bound(problem, self->point, j, side_limit(problem, j, side)));
        choose_side(self, j, presses || is_equality(problem, j) ? needed : ZERO);
    }
}

/* An inequality's multiplier is rounding if every free variable that it acts on says so. */
static bool multiplier_is_noise(const Balance *self, int i) {
    const MatrixRow row = matrix_row(&self->point->J, i);
    bool any_free = false;
    for (int p = 0; p < row.count; p++) {
        const int j = row.column[p];
        if (self->side[j] || is_zero(row.value[p]))
            continue;
        if (gt(absolute(mul(self->z[self->problem->n + i], row.value[p])), over(self->noise[j], 4)))
            return false;
        any_free = true;
    }
    return any_free;
}

static bool drop_noisy_multipliers(Balance *self) {
    const int n = self->problem->n;
    bool any = false;
    for (int k = n; k < n + self->problem->m; k++)
        if (!is_zero(self->z[k]) && !is_equality(self->problem, k) &&
            multiplier_is_noise(self, k - n)) {
            choose_side(self, k, ZERO);
            any = true;
        }
    return any;
}

void balance_find(Balance *self, const Point *point, const real *z) {
    Problem *const problem = self->problem;
    const int n = problem->n;
    self->point = point;
    self->serial = point->serial;
    self->f_noise = mul(rounding_unit(), objective_rounding(problem, point));
    for (int k = n; k < n + problem->m; k++) {
        self->noise[k] = constraint_noise(problem, point, k - n);
        choose_side(self, k, has_objective(problem) ? z[k] : ZERO);
        self->f_noise = add(self->f_noise, mul(absolute(self->z[k]), self->noise[k]));
    }
    find_slopes(self);
    clear(n, self->noise);
    if (has_objective(problem))
        gradient_rounding(problem, point, self->z + n, self->work, self->noise);
    rescale(n, rounding_unit(), self->noise);
    choose_bounds(self, z);
    if (drop_noisy_multipliers(self)) {
        find_slopes(self);
        choose_bounds(self, z);
    }
}
