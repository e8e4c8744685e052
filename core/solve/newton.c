#include "solve/newton.h"

#include "evaluate/scale.h"

enum { MOST_STEPS = 200, MOST_SETBACKS = 12 };

Newton *newton_new(Run *run) {
    Arena *const arena = run->arena;
    const int n = run->problem->n;
    const int m = run->problem->m;
    const int largest_order = n + (m < n ? m : n);
    Newton *const self = NEW(arena, Newton, 1);
    *self = (Newton){.run = run,
                     .side = NEW(arena, Side, n + m),
                     .negligible = times(8, epsilon()),
                     .d = NEW(arena, real, n),
                     .z = NEW(arena, real, n + m),
                     .dz = NEW(arena, real, n + m),
                     .unknown = NEW(arena, int, n + 2 * m),
                     .rows = qr_new(arena, n, m),
                     .matrix = ldlt_new(arena, largest_order),
                     .right_side = NEW(arena, real, largest_order)};
    return self;
}

static real limit_of(const Newton *self, int k) {
    const Problem *const problem = self->run->problem;
    return self->side[k] == SIDE_UPPER ? problem->upper[k] : problem->lower[k];
}

/* A constraint that depends on the others keeps its multiplier, and has no equation. */
static void list_unknowns(Newton *self, bool is_independent) {
    const Problem *const problem = self->run->problem;
    const Point *const point = self->run->point;
    const int n = problem->n;
    int *const active = self->unknown + n + problem->m;
    self->free = 0;
    for (int j = 0; j < n; j++)
        if (!self->side[j])
            self->unknown[self->free++] = j;
    self->rows.rows = self->free;
    self->rows.columns = 0;
    for (int k = n; k < n + problem->m; k++) {
        if (!self->side[k])
            continue;
        real *const column = qr_column(&self->rows, self->rows.columns);
        for (int p = 0; p < self->free && !is_independent; p++)
            column[p] = mul(ROW(point->J, k - n, n)[self->unknown[p]],
                            variable_size(problem, point, self->unknown[p]));
        active[self->rows.columns++] = k;
    }
    if (!is_independent)
        qr_factor(&self->rows, larger(self->negligible, working_set_tolerance()));
    const int rank = is_independent ? self->rows.columns : self->rows.rank;
    self->order = self->free;
    for (int p = 0; p < rank; p++)
        self->unknown[self->order++] = active[is_independent ? p : self->rows.order[p]];
    self->independent = rank == self->rows.columns;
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

void newton_choose(Newton *self, const int *independent_set) {
    bool is_independent = independent_set != NULL;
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
        is_independent = is_independent && (!self->side[k] || independent_set[k]);
    }
    list_unknowns(self, is_independent);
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
    if (changed || !self->independent)
        list_unknowns(self, false);
    return changed;
}

/* With the moves to the active bounds in d, and 0 elsewhere. */
static void pose(Newton *self, const real *H) {
    const Run *const run = self->run;
    const int n = run->problem->n;
    self->matrix.n = self->order;
    for (int p = 0; p < self->free; p++) {
        const int j = self->unknown[p];
        real slope = add(run->point->g[j], dot(n, ROW(H, j, n), self->d));
        for (int i = 0; i < run->problem->m; i++)
            if (self->side[n + i])
                slope = add(slope, mul(run->y[i], ROW(run->point->J, i, n)[j]));
        self->right_side[p] = neg(slope);
        for (int q = p; q < self->order; q++) {
            const int k = self->unknown[q];
            *ldlt_entry(&self->matrix, p, q) =
                k < n ? ROW(H, j, n)[k] : ROW(run->point->J, k - n, n)[j];
        }
    }
    for (int p = self->free; p < self->order; p++) {
        const int k = self->unknown[p];
        self->right_side[p] = sub(sub(limit_of(self, k), run->point->x[k]),
                                  dot(n, ROW(run->point->J, k - n, n), self->d));
        clear(self->order - p, ldlt_entry(&self->matrix, p, p));
    }
}

/* Those of the active bounds are whatever stationarity needs. */
static void find_bound_multipliers(Newton *self, const real *H) {
    const Run *const run = self->run;
    const int n = run->problem->n;
    for (int j = 0; j < n; j++) {
        self->z[j] = self->dz[j] = ZERO;
        if (!self->side[j] || !run->problem->sense)
            continue;
        real slope = run->point->g[j];
        real change = dot(n, ROW(H, j, n), self->d);
        for (int i = 0; i < run->problem->m; i++)
            if (self->side[n + i]) {
                slope = add(slope, mul(run->y[i], ROW(run->point->J, i, n)[j]));
                change = add(change, mul(self->dz[n + i], ROW(run->point->J, i, n)[j]));
            }
        self->dz[j] = neg(change);
        self->z[j] = sub(self->dz[j], slope);
    }
}

static void take_solution(Newton *self, const real *H) {
    const Run *const run = self->run;
    const Problem *const problem = run->problem;
    const int n = problem->n;
    clear(problem->m, self->dz + n);
    for (int p = 0; p < (problem->sense ? self->order : self->free); p++)
        (p < self->free ? self->d : self->dz)[self->unknown[p]] = self->right_side[p];
    for (int i = 0; i < problem->m; i++)
        self->z[n + i] = add(run->y[i], self->dz[n + i]);
    find_bound_multipliers(self, H);
    self->x_length =
        all_finite(n, self->d) && all_finite(n + problem->m, self->z) ? ZERO : infinite();
    for (int j = 0; j < n; j++)
        self->x_length = larger(self->x_length,
                                quo(absolute(self->d[j]), variable_size(problem, run->point, j)));
}

void newton_direction(Newton *self) {
    Run *const run = self->run;
    Problem *const problem = run->problem;
    for (int j = 0; j < problem->n; j++)
        self->d[j] = self->side[j] ? sub(limit_of(self, j), run->point->x[j]) : ZERO;
    for (int k = 0; k < problem->n + problem->m; k++)
        if (!self->side[k])
            run->z[k] = ZERO;
    const real *const H = hessian(problem, run->point, ONE, run->y);
    pose(self, H);
    for (int p = 0; p < self->free && !problem->sense;
         p++) /* any feasible point will do: the nearest */
        *ldlt_entry(&self->matrix, p, p) =
            reciprocal(square(variable_size(problem, run->point, self->unknown[p])));
    ldlt_balance(&self->matrix);
    const Inertia inertia = ldlt_factor(&self->matrix, self->negligible);
    ldlt_solve(&self->matrix, self->right_side);
    self->is_regular = inertia.zero == 0 && (problem->sense || self->order == 2 * self->free);
    take_solution(self, H);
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
