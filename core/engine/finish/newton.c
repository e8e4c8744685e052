#include "engine/finish/newton.h"

#include "engine/evaluate/scale.h"

enum { MOST_STEPS = 200, MOST_SETBACKS = 12 };

Newton *newton_new(Run *run) {
    Arena *const arena = run->arena;
    const int n = run->problem->n;
    const int m = run->problem->m;
    Newton *const self = NEW(arena, Newton, 1);
    *self = (Newton){.run = run,
                     .side = NEW(arena, Side, n + m),
                     .negligible = times(8, epsilon()),
                     .d = NEW(arena, real, n),
                     .z = NEW(arena, real, n + m),
                     .dz = NEW(arena, real, n + m),
                     .size = NEW(arena, real, n),
                     .right_side = NEW(arena, real, n + m),
                     .solution = NEW(arena, real, n + m)};
    return self;
}

static real limit_of(const Newton *self, int k) {
    const Problem *const problem = self->run->problem;
    return self->side[k] == SIDE_UPPER ? problem->upper[k] : problem->lower[k];
}

/* Beyond what rounding explains. */
static Side violated_side(const Newton *self, int k) {
    Problem *const problem = self->run->problem;
    const Point *const point = self->run->point;
    const real gap = excess(problem, k, point->x[k]);
    if (gap_is_negligible(problem, point, k, gap, times(4, epsilon()), true))
        return SIDE_NONE;
    return is_positive(gap) ? SIDE_UPPER : SIDE_LOWER;
}

void newton_choose(Newton *self) {
    const Problem *const problem = self->run->problem;
    const real *const z = self->run->z;
    for (int k = 0; k < problem->n + problem->m; k++) {
        self->side[k] = is_equality(problem, k) || is_negative(z[k]) ? SIDE_LOWER
                        : is_positive(z[k])                          ? SIDE_UPPER
                                                                     : violated_side(self, k);
        const real x = self->run->point->x[k];
        const bool nearer_upper = lt(sub(problem->upper[k], x), sub(x, problem->lower[k]));
        if (!is_finite(limit_of(self, k)) ||
            (!is_equality(problem, k) && nearer_upper != (self->side[k] == SIDE_UPPER)))
            self->side[k] = violated_side(self, k);
    }
}

static Side blocking_side(const Newton *self, int k) {
    const Problem *const problem = self->run->problem;
    const real x = self->run->point->x[k];
    if (k >= problem->n || is_zero(self->d[k]))
        return violated_side(self, k);
    if (is_positive(self->d[k]))
        return eq(x, problem->upper[k]) ? SIDE_UPPER : SIDE_NONE;
    return eq(x, problem->lower[k]) ? SIDE_LOWER : SIDE_NONE;
}

bool newton_review(Newton *self) {
    const Problem *const problem = self->run->problem;
    real *const z = self->run->z;
    bool changed = false;
    for (int k = 0; k < problem->n + problem->m; k++) {
        const Side before = self->side[k];
        if (before == SIDE_NONE)
            self->side[k] = blocking_side(self, k);
        else if (!is_equality(problem, k) && is_negative(times(before, z[k])))
            self->side[k] = SIDE_NONE;
        changed |= self->side[k] != before;
    }
    return changed;
}

/* With no objective any feasible point will do, and the step goes to the nearest. The metric is
 * small, so that the pivots are those of J and not of J·Jᵀ. */
static void factor(Newton *self, const Matrix *H) {
    Problem *const problem = self->run->problem;
    const Point *const point = self->run->point;
    KktSystem *const system = problem_system(problem);
    const int n = problem->n;
    variable_scales(problem, point, H, self->size);
    kkt_measure(system, &point->J, self->size, H ? largest_curvature(H, self->size) : ONE);
    const real metric = H ? ZERO : root(self->negligible);
    for (int k = 0; k < n + problem->m; k++)
        kkt_select(system, k, (self->side[k] != SIDE_NONE) == (k >= n) ? ROLE_PRESENT : ROLE_ABSENT,
                   k < n && !H ? quo(metric, square(self->size[k])) : ZERO);
    const real usual = system->negligible;
    system->negligible = self->negligible;
    const Inertia inertia = kkt_factor(system, H, &point->J);
    system->negligible = usual;
    self->is_regular =
        H ? inertia.zero == 0 || kkt_is_convex(system) : inertia.negative == system->variables;
    self->independent = inertia.negative >= system->rows;
}

/* With the moves to the active bounds in d, and 0 elsewhere. */
static void pose(Newton *self, const Matrix *H) {
    const Run *const run = self->run;
    const int n = run->problem->n;
    real *const b = self->right_side;
    clear(n, b);
    if (H) {
        matrix_multiply(H, self->d, b);
        lagrangian_gradient(run->problem, run->point, run->y, self->z);
        axpy(n, ONE, self->z, b);
        rescale(n, whole(-1), b);
    }
    for (int k = n; k < n + run->problem->m; k++)
        b[k] = !self->side[k] ? ZERO
                              : sub(sub(limit_of(self, k), run->point->x[k]),
                                    row_dot(matrix_row(&run->point->J, k - n), self->d));
}

/* Those of the active bounds are whatever stationarity needs. */
static void find_multipliers(Newton *self, const Matrix *H) {
    const Run *const run = self->run;
    const int n = run->problem->n;
    copy(run->problem->m, self->solution + n, self->dz + n);
    for (int k = n; k < n + run->problem->m; k++)
        self->z[k] = add(run->z[k], self->dz[k]);
    matrix_multiply(H, self->d, self->dz);
    matrix_add_transposed(&run->point->J, self->dz + n, self->dz);
    for (int j = 0; j < n; j++) {
        self->dz[j] = self->side[j] ? neg(self->dz[j]) : ZERO;
        self->z[j] = self->side[j] ? sub(self->dz[j], self->z[j]) : ZERO;
    }
}

void newton_direction(Newton *self) {
    Run *const run = self->run;
    Problem *const problem = run->problem;
    const int n = problem->n;
    for (int j = 0; j < n; j++)
        self->d[j] = self->side[j] ? sub(limit_of(self, j), run->point->x[j]) : ZERO;
    for (int k = 0; k < n + problem->m; k++)
        if (!self->side[k])
            run->z[k] = ZERO;
    const Matrix *const H = problem->sense ? hessian(problem, run->point, ONE, run->y) : NULL;
    factor(self, H);
    pose(self, H);
    kkt_solve(problem->system, self->right_side, self->solution, times(64, epsilon()));
    axpy(n, ONE, self->solution, self->d);
    if (H)
        find_multipliers(self, H);
    self->x_length =
        all_finite(n, self->d) && all_finite(n + problem->m, self->z) ? ZERO : infinite();
    for (int j = 0; j < n; j++)
        self->x_length = larger(self->x_length,
                                quo(absolute(self->d[j]), variable_size(problem, run->point, j)));
}

void newton_place_trial(const Newton *self) {
    const Run *const run = self->run;
    for (int j = 0; j < run->problem->n; j++)
        run->trial->x[j] = self->side[j] ? limit_of(self, j) : add(run->point->x[j], self->d[j]);
    keep_within_bounds(run->problem, run->trial->x);
}

bool newton_move(Newton *self) {
    Run *const run = self->run;
    if (!is_finite(self->x_length))
        return false;
    newton_place_trial(self);
    if (!all_equal(run->problem->n, run->trial->x, run->point->x)) {
        if (!run_try(run))
            return false;
        run_accept(run);
    }
    copy(run->problem->n + run->problem->m, self->z, run->z);
    return true;
}

bool newton_converge(Newton *self, long *steps) {
    const real close = root(epsilon());
    real before = infinite();
    for (int taken = 0, setbacks = 0; setbacks < MOST_SETBACKS && !run_cut_short(self->run) &&
                                      taken < MOST_STEPS + 2 * working_bits();
         taken++) {
        newton_direction(self);
        const real length = self->x_length;
        const bool shrinks = lt(length, before);
        if (!shrinks && le(length, close))
            return true;
        if (!newton_move(self))
            return false;
        ++*steps;
        const bool changed = newton_review(self);
        if (le(length, epsilon()) && (!changed || le(before, epsilon())))
            return true;
        setbacks += !shrinks;
        before = changed && gt(length, close) ? infinite() : length;
    }
    return false;
}
