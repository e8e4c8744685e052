/* With sizes 2^u for the variables, 2^v for the constraints and 2^w for the objective, each slope,
 * curvature and violation should be near 1. Least squares on their logarithms makes them so, as
 * Curtis and Reid scale a matrix (J. Inst. Maths Applics 10, 1972). The answer changes with the
 * problem's units as it should, and does not depend on its origin. */
#include "engine/evaluate/units.h"

#include <math.h>

#include "engine/evaluate/scale.h"

enum {
    MOST_SWEEPS = 600,
    MOST_WORK = 3000000,
    SIGNIFICANT_BITS = 10,
    SHIFT_BITS = 6,
    SUSPECT_BITS = 20,
    LONG_ROW = 300,
    LARGEST_BITS = 900
};

/* Of the present units, which settle only what nothing else does. */
static const double PRIOR_WEIGHT = 1e-3;

static const double SETTLED_BITS = 0.02;

/* An unknown whose size stays 0. */
enum { NONE = -1 };

/* size[a] + size[b] − size[c] + exponent ≈ 0. */
typedef struct {
    int a, b, c;
    int exponent;
} Hint;

typedef struct {
    Problem *problem;
    Arena *arena;
    Hint *hints;
    int count;
    double *size, *prior, *pull, *weight; /* for NONE, u, v and w */
} Survey;

static void add_hint(Survey *self, real value, int a, int b, int c) {
    if (!is_zero(value) && is_finite(value))
        APPEND(self->arena, self->hints, self->count, (Hint){a, b, c, binary_exponent(value)});
}

static void survey_constraints(Survey *self, const Point *point) {
    Problem *const problem = self->problem;
    for (int i = 0, k = problem->n; i < problem->m; i++, k++) {
        const MatrixRow row = matrix_row(&point->J, i);
        for (int p = 0; p < row.count; p++)
            add_hint(self, row.value[p], row.column[p], NONE, k);
        const real violation = absolute(excess(problem, k, point->c[i]));
        if (gt(violation, times(1000, constraint_noise(problem, point, i))))
            add_hint(self, violation, NONE, NONE, k);
    }
}

static void survey_objective(Survey *self, const Point *point, const real *y) {
    Problem *const problem = self->problem;
    const int n = problem->n, w = n + problem->m;
    real *const noise = NEW(self->arena, real, 2 * n);
    gradient_rounding(problem, point, y, noise + n, noise);
    const Matrix *const H = hessian(problem, point, ONE, y);
    for (int j = 0; j < n; j++) {
        if (gt(absolute(point->g[j]), mul(times(1000, epsilon()), noise[j])))
            add_hint(self, point->g[j], j, NONE, w);
        const MatrixRow row = matrix_row(H, j);
        for (int p = 0; p < row.count; p++)
            add_hint(self, row.value[p], j, row.column[p], w);
    }
}

static double misfit_of(const Survey *self, const Hint *hint) {
    return self->size[hint->a] + self->size[hint->b] - self->size[hint->c] + hint->exponent;
}

static void weigh_unknowns(Survey *self) {
    for (int j = 0; j < self->problem->n; j++)
        self->weight[j] = PRIOR_WEIGHT;
    for (const Hint *hint = self->hints; hint < self->hints + self->count; hint++) {
        self->weight[hint->a] += hint->b == NONE ? 1 : 2;
        self->weight[hint->b] += 2;
        self->weight[hint->c]++;
    }
}

/* Returns the largest change. */
static double yield_to_pull(Survey *self, int first, int end) {
    double largest = 0;
    for (int k = first; k < end; k++) {
        const double change = self->weight[k] > 0 ? self->pull[k] / self->weight[k] : 0;
        self->size[k] += change;
        largest = fabs(change) > largest ? fabs(change) : largest;
    }
    return largest;
}

/* One step of least squares on u. */
static double relax_variables(Survey *self) {
    for (int j = 0; j < self->problem->n; j++)
        self->pull[j] = PRIOR_WEIGHT * (self->prior[j] - self->size[j]);
    for (const Hint *hint = self->hints; hint < self->hints + self->count; hint++) {
        const double misfit = misfit_of(self, hint);
        self->pull[hint->a] -= misfit;
        self->pull[hint->b] -= misfit;
    }
    return yield_to_pull(self, 0, self->problem->n);
}

/* One on v and w. */
static double relax_functions(Survey *self) {
    const int n = self->problem->n, count = n + self->problem->m + 1;
    for (int k = n; k < count; k++)
        self->pull[k] = 0;
    for (const Hint *hint = self->hints; hint < self->hints + self->count; hint++)
        self->pull[hint->c] += misfit_of(self, hint);
    return yield_to_pull(self, n, count);
}

static double mean_misfit(const Survey *self) {
    double sum = 0;
    for (const Hint *hint = self->hints; hint < self->hints + self->count; hint++)
        sum += fabs(misfit_of(self, hint));
    return sum / fmax(self->count, 1);
}

/* Returns whether new units explain most of the misfit of the old. Where they do not, as among the
 * powers of a polynomial or on a plateau, the derivatives differ for other reasons. */
static bool fit_sizes(Survey *self) {
    weigh_unknowns(self);
    relax_functions(self);
    const double before = mean_misfit(self);
    for (int sweep = 0; sweep < MOST_SWEEPS && (double)sweep * self->count < MOST_WORK; sweep++) {
        const double change = relax_variables(self);
        if (fmax(change, relax_functions(self)) < SETTLED_BITS)
            break;
    }
    const double after = mean_misfit(self);
    return after < before / 3 || after < 1;
}

static void adopt(const Survey *self, const Point *point) {
    Problem *const problem = self->problem;
    real *const origin = NEW(problem->arena, real, problem->n);
    for (int j = 0; j < problem->n; j++) {
        const real width = sub(problem->upper[j], problem->lower[j]);
        const real least = mul(times(1000, epsilon()), absolute(point->x[j]));
        const real unit = larger(two_to((int)lround(self->size[j])), least);
        problem->unit[j] = is_positive(width) ? smaller(unit, width) : unit;
        origin[j] = gt(absolute(point->x[j]), mul(two_to(SHIFT_BITS), unit)) ? point->x[j] : ZERO;
    }
    problem->origin = origin;
}

/* A long row may sample a smooth function, which is tiny about its zeros in any units. */
static bool is_lopsided(MatrixRow row, const real *scale) {
    const real least = mul(two_to(-SUSPECT_BITS), row_largest_term(row, scale));
    int tiny = 0;
    for (int p = 0; p < row.count; p++)
        tiny +=
            !is_zero(row.value[p]) && lt(absolute(mul(row.value[p], scale[row.column[p]])), least);
    return tiny > (row.count < LONG_ROW ? 0 : row.count / 10);
}

bool units_are_suspect(Problem *problem, const Point *point) {
    const int n = problem->n;
    real *const scale = NEW(problem->arena, real, n);
    int *const all = NEW(problem->arena, int, n);
    variable_scales(problem, point, NULL, scale);
    for (int j = 0; j < n; j++)
        all[j] = j;
    bool suspect = is_lopsided((MatrixRow){n, all, point->g}, scale);
    for (int i = 0; i < problem->m && !suspect; i++)
        suspect = is_lopsided(matrix_row(&point->J, i), scale);
    return suspect;
}

/* Whether some variable's size changes much, or changes much against another's. */
static bool differs_from_prior(Survey *self) {
    double least = 0, most = 0;
    for (int j = 0; j < self->problem->n; j++) {
        self->size[j] = fmax(-LARGEST_BITS, fmin(self->size[j], LARGEST_BITS));
        least = fmin(least, self->size[j] - self->prior[j]);
        most = fmax(most, self->size[j] - self->prior[j]);
    }
    return most - least > SIGNIFICANT_BITS;
}

bool units_review(Problem *problem, const Point *point, const real *y, Arena *scratch) {
    const Arena mark = *scratch;
    const int n = problem->n, count = n + problem->m + 1;
    Survey self = {.problem = problem,
                   .arena = scratch,
                   .size = NEW(scratch, double, count + 1) - NONE,
                   .prior = NEW(scratch, double, count + 1) - NONE,
                   .pull = NEW(scratch, double, count + 1) - NONE,
                   .weight = NEW(scratch, double, count + 1) - NONE};
    real *const scale = NEW(scratch, real, n);
    variable_scales(problem, point, NULL, scale);
    for (int j = 0; j < n; j++)
        self.size[j] = self.prior[j] = binary_exponent(scale[j]);
    survey_constraints(&self, point);
    if (problem->sense)
        survey_objective(&self, point, y);
    const bool is_better = fit_sizes(&self) && differs_from_prior(&self);
    if (is_better)
        adopt(&self, point);
    arena_rewind(scratch, mark);
    return is_better;
}
