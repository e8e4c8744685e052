/* Newton's step on φ is the KKT system with Dy = 1/weight² on the violated rows. Its y is the
 * weighted violation that remains, and for linear constraints Farkas's multipliers. */
#include "engine/judge/conflict.h"

#include "engine/evaluate/scale.h"

enum { MOST_ROUNDS = 6, FAR_ABOVE_ROUNDING = 4, CANCELLING_EPSILONS = 256 };

typedef struct {
    Problem *problem;
    const Point *point;
    const real *weight;
    KktSystem *system;
    real *violation; /* of each quantity; 0 for one that is left out */
    real *scale;
    real *d, *y;         /* the step; y is d + n */
    real *slope, *terms; /* Jᵀy, and the size of its terms */
    real *right_side;
} Misfit;

static void find_slopes(Misfit *self) {
    clear(self->problem->n, self->slope);
    clear(self->problem->n, self->terms);
    matrix_add_transposed(&self->point->J, self->y, self->slope);
    matrix_add_transposed_sizes(&self->point->J, self->y, self->terms);
}

static real bound_downhill(const Misfit *self, int j) {
    return is_positive(self->slope[j]) ? self->problem->lower[j] : self->problem->upper[j];
}

static bool slope_cancels(const Misfit *self, int j) {
    return le(absolute(self->slope[j]), mul(times(CANCELLING_EPSILONS, epsilon()), self->terms[j]));
}

/* Each variable is damped against its own column, so that a faint one still moves. */
static bool factor(Misfit *self, const Matrix *H) {
    const Problem *const problem = self->problem;
    const int n = problem->n;
    real *const column = self->right_side;
    real *const row_weight = column + n;
    clear(n, column);
    for (int i = 0; i < problem->m; i++) {
        const bool counts = !is_zero(self->violation[n + i]) || is_equality(problem, n + i);
        row_weight[i] = counts ? self->weight[i] : ZERO;
        kkt_select(self->system, n + i, counts ? ROLE_PRESENT : ROLE_ABSENT,
                   reciprocal(square(self->weight[i])));
    }
    matrix_add_transposed_sizes(&self->point->J, row_weight, column);
    for (int j = 0; j < n; j++) {
        const real own = add(square(column[j]), H ? absolute(matrix_diagonal(H, j)) : ZERO);
        const bool held =
            is_equality(problem, j) ||
            (!slope_cancels(self, j) && eq(self->point->x[j], bound_downhill(self, j)));
        self->system->scale[j] = is_positive(own) ? reciprocal(root(own)) : self->scale[j];
        kkt_select(self->system, j, held ? ROLE_ABSENT : ROLE_PRESENT,
                   quo(power(epsilon(), ratio(5, 8)), square(self->system->scale[j])));
    }
    copy(problem->m, self->weight, self->system->scale + n);
    kkt_factor(self->system, H, &self->point->J);
    return kkt_is_convex(self->system);
}

static void solve(Misfit *self) {
    const int n = self->problem->n;
    clear(n, self->right_side);
    for (int k = n; k < n + self->problem->m; k++)
        self->right_side[k] = neg(self->violation[k]);
    kkt_solve(self->system, self->right_side, self->d, epsilon());
}

/* Leaves out the rows that the step mends. Returns whether there were any. */
static bool drop_mended_rows(Misfit *self) {
    const Problem *const problem = self->problem;
    real largest = ZERO;
    for (int i = 0; i < problem->m; i++)
        largest = larger(largest, quo(absolute(self->y[i]), self->weight[i]));
    bool any = false;
    for (int i = 0, k = problem->n; i < problem->m; i++, k++) {
        const bool mended =
            lt(quo(absolute(self->y[i]), self->weight[i]), mul(root(epsilon()), largest));
        if (mended ||
            (!is_equality(problem, k) && is_negative(mul(self->y[i], self->violation[k])))) {
            any |= !is_zero(self->violation[k]);
            self->violation[k] = self->y[i] = ZERO;
        }
    }
    return any;
}

/* Σ yᵢ·(cᵢ − limit) is linear in x. Its least value over the bounds must be above its rounding. */
static bool adds_up_to_contradiction(Misfit *self) {
    Problem *const problem = self->problem;
    real least = ZERO, noise = ZERO;
    for (int i = 0; i < problem->m; i++) {
        if (is_zero(self->y[i]))
            continue;
        least = add(least, mul(self->y[i], self->violation[problem->n + i]));
        noise = add(noise, mul(absolute(self->y[i]), constraint_noise(problem, self->point, i)));
    }
    for (int j = 0; j < problem->n; j++)
        if (!slope_cancels(self, j))
            least =
                add(least, mul(self->slope[j], sub(bound_downhill(self, j), self->point->x[j])));
    return gt(least, times(FAR_ABOVE_ROUNDING, noise));
}

static bool rows_are_linear(const Misfit *self) {
    for (int i = 0; i < self->problem->m; i++)
        if (!is_zero(self->y[i]) && !constraint_is_linear(self->problem, i))
            return false;
    return true;
}

static bool has_linear_conflict(Misfit *self) {
    for (int round = 0; round < MOST_ROUNDS; round++) {
        factor(self, NULL);
        clear(self->problem->n, self->system->diagonal); /* refinement takes the damping out */
        solve(self);
        const bool dropped = drop_mended_rows(self);
        find_slopes(self);
        if (rows_are_linear(self) && adds_up_to_contradiction(self))
            return true;
        if (!dropped && round > 0)
            break;
    }
    return false;
}

/* The curvature is not negative, and Newton's step is short and gains next to nothing. */
static bool has_local_minimum(Misfit *self) {
    Problem *const problem = self->problem;
    const int n = problem->n;
    const real small = ratio(1, 1000);
    real phi = ZERO, noise = ZERO;
    for (int i = 0; i < problem->m; i++) {
        phi = add(phi, mul(self->y[i], self->violation[n + i]));
        noise = add(noise, mul(absolute(self->y[i]), constraint_noise(problem, self->point, i)));
    }
    if (!gt(mul(small, phi), noise) || !factor(self, hessian(problem, self->point, ZERO, self->y)))
        return false;
    solve(self);
    for (int j = 0; j < n; j++)
        if (gt(absolute(self->d[j]), mul(small, self->scale[j])) &&
            gt(absolute(self->slope[j]), mul(root(epsilon()), self->terms[j])))
            return false;
    return le(absolute(dot(n, self->slope, self->d)), add(mul(square(small), phi), noise)) &&
           !slopes_underflow(problem, self->point);
}

static void start_at_point(Misfit *self) {
    const Problem *const problem = self->problem;
    for (int i = 0, k = problem->n; i < problem->m; i++, k++) {
        self->violation[k] = excess(problem, k, self->point->x[k]);
        self->y[i] = mul(square(self->weight[i]), self->violation[k]);
    }
    find_slopes(self);
}

Conflict judge_conflict(Problem *problem, const Point *point, const real *weight, real *step) {
    Arena *const arena = problem->arena;
    const int n = problem->n, count = n + problem->m;
    Misfit self = {.problem = problem,
                   .point = point,
                   .weight = weight,
                   .system = problem_system(problem),
                   .violation = NEW(arena, real, count),
                   .scale = NEW(arena, real, n),
                   .slope = NEW(arena, real, n),
                   .terms = NEW(arena, real, n),
                   .right_side = NEW(arena, real, count)};
    self.d = step;
    self.y = step + n;
    variable_scales(problem, point, NULL, self.scale);
    start_at_point(&self);
    if (has_linear_conflict(&self))
        return CONFLICT_LINEAR;
    start_at_point(&self);
    return !rows_are_linear(&self) && has_local_minimum(&self) ? CONFLICT_LOCAL : CONFLICT_UNPROVEN;
}
