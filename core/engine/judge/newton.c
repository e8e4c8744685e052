#include "engine/judge/newton.h"

#include "engine/evaluate/scale.h"
#include "engine/evaluate/structure.h"

enum {
    BLUR_EPSILONS = 64,   /* what summing a Hessian's terms and factoring it may lose */
    PIVOT_EPSILONS = 100, /* a pivot of the balanced matrix below this is a dependent row */
    NOISE_MARGIN = 4,     /* a slope's noise, over the variable's scale, is a curvature's */
    MOST_SET_CHANGES = 6,
    FEW_SET_CHANGES = 2
};

Newton *newton_new(Problem *problem) {
    Arena *const arena = problem->arena;
    const int n = problem->n, count = n + problem->m;
    Newton *const self = NEW(arena, Newton, 1);
    *self = (Newton){.problem = problem,
                     .balance = balance_new(problem),
                     .blur = times(BLUR_EPSILONS, epsilon()),
                     .flatness = usual_flatness(),
                     .side = NEW(arena, Side, count),
                     .scale = NEW(arena, real, n),
                     .doubt = NEW(arena, real, n),
                     .leeway = NEW(arena, real, n),
                     .d = NEW(arena, real, count),
                     .z = NEW(arena, real, count),
                     .right_side = NEW(arena, real, count),
                     .work = NEW(arena, real, count)};
    return self;
}

real newton_length(const Newton *self, const real *move) {
    real length = ZERO;
    for (int j = 0; j < self->problem->n; j++)
        length = larger(length, quo(absolute(move[j]), self->scale[j]));
    return all_finite(self->problem->n, move) ? length : infinite();
}

/* Even the nearest floating-point number to a minimum is short of it by this much. */
static real gain_of_last_bits(const Newton *self) {
    const real *const x = self->balance.point->x;
    matrix_multiply_sizes(self->H, x, self->work);
    return mul(square(times(4, problem_noise(self->problem))),
               absolute_dot(self->problem->n, x, self->work));
}

real newton_objective_noise(const Newton *self) {
    return add(self->balance.f_noise, gain_of_last_bits(self));
}

/* A variable far below its scale may be near a singularity, whose curvature says nothing of the
 * others. */
static void find_f_scale(Newton *self) {
    const real *const x = self->balance.point->x;
    real *const reach = self->work;
    self->f_scale = ZERO;
    for (int j = 0; j < self->problem->n; j++) {
        reach[j] = self->side[j] || lt(absolute(x[j]), mul(root(epsilon()), self->scale[j]))
                       ? ZERO
                       : self->scale[j];
        if (!self->side[j])
            self->f_scale = larger(self->f_scale, mul(self->balance.terms[j], self->scale[j]));
    }
    if (self->H)
        self->f_scale = larger(self->f_scale, largest_curvature(self->H, reach));
    if (self->H && is_zero(self->f_scale))
        self->f_scale = largest_curvature(self->H, self->scale);
    if (!is_positive(self->f_scale))
        self->f_scale = ONE;
}

/* Each variable is measured against its own entries, so that a faint one is not lost among the
 * others. But the factorisation cannot see a leeway that is small beside the variable's rows of J.
 */
static void find_margins(Newton *self) {
    const Balance *const balance = &self->balance;
    const int n = self->problem->n;
    real *const stiffness = self->work;
    real *const coupling = self->right_side;
    clear(n, stiffness);
    if (self->H)
        matrix_multiply_sizes(self->H, self->scale, stiffness);
    for (int k = 0; k < n + self->problem->m; k++)
        coupling[k] = whole(k >= n && self->side[k]);
    matrix_add_transposed_sizes(&balance->point->J, coupling + n, coupling);
    /* Second differences have the slopes' noise over their relative step h, and truncation. */
    const real h = self->problem->box ? power(problem_noise(self->problem), ratio(1, 3)) : ZERO;
    const real blur = larger(self->blur, h);
    const real margin = self->problem->box ? reciprocal(times(4, h)) : whole(NOISE_MARGIN);
    const real flat = larger(self->flatness, self->blur);
    for (int j = 0; j < n; j++) {
        const real own = add(stiffness[j], balance->terms[j]);
        const real least =
            is_zero(own) || is_positive(coupling[j]) ? quo(self->f_scale, self->scale[j]) : ZERO;
        const real doubt = add(mul(blur, stiffness[j]), mul(margin, balance->noise[j]));
        self->doubt[j] = quo(doubt, self->scale[j]);
        self->leeway[j] = quo(
            add(add(doubt, absolute(balance->slope[j])), mul(flat, larger(own, over(least, 64)))),
            self->scale[j]);
    }
}

bool newton_factor(Newton *self, int sense, const real *margin, real shift) {
    KktSystem *const system = problem_system(self->problem);
    const int n = self->problem->n;
    for (int j = 0; j < n; j++)
        kkt_select(system, j, self->side[j] ? ROLE_ABSENT : ROLE_PRESENT,
                   add(times(sense, margin[j]), quo(shift, square(self->scale[j]))));
    for (int k = n; k < n + self->problem->m; k++)
        kkt_select(system, k, self->side[k] ? ROLE_PRESENT : ROLE_ABSENT, ZERO);
    const real usual = system->negligible;
    system->negligible = larger(times(PIVOT_EPSILONS, epsilon()), self->blur);
    kkt_factor(system, self->H, &self->balance.point->J);
    system->negligible = usual;
    return kkt_is_convex(system);
}

/* With no objective the metric is small, so that the pivots are those of J and not of J·Jᵀ. */
static Curvature factor_for_step(Newton *self) {
    KktSystem *const system = problem_system(self->problem);
    if (!self->H) {
        newton_factor(self, 0, self->doubt, root(self->blur));
        self->is_regular = system->inertia.negative == system->variables;
        return CURVATURE_UNKNOWN;
    }
    self->is_regular = newton_factor(self, -1, self->doubt, ZERO);
    if (self->is_regular) {
        clear(self->problem->n, system->diagonal); /* refinement takes the doubt out again */
        return CURVATURE_POSITIVE;
    }
    const bool is_convex = newton_factor(self, 1, self->leeway, ZERO);
    /* In a QP only the leeway spoils the step. With many bits to gain, refinement is the quicker
     * way: it takes that out along stiff directions, and leaves the flat ones damped. */
    if (is_convex && self->problem->is_qp && working_bits() > DOUBLE_BITS)
        clear(self->problem->n, system->diagonal);
    return is_convex || is_zero(largest_curvature(self->H, self->scale)) ? CURVATURE_FLAT
                                                                         : CURVATURE_NEGATIVE;
}

/* The moves that are known beforehand: to the active bounds, and to 0 of other multipliers. */
static void set_known_moves(Newton *self) {
    const Problem *const problem = self->problem;
    for (int j = 0; j < problem->n; j++) {
        const real limit = side_limit(problem, j, self->side[j]);
        self->d[j] = self->side[j] && !is_on_bound(problem, self->balance.point, j, limit)
                         ? sub(limit, self->balance.point->x[j])
                         : ZERO;
    }
    for (int k = problem->n; k < problem->n + problem->m; k++)
        self->d[k] = self->side[k] ? ZERO : neg(self->balance.z[k]);
}

/* −(∇f + Jᵀy) after the move d, to first order. */
static void foresee_slope(const Newton *self, real *slope) {
    const int n = self->problem->n;
    clear(n, slope);
    if (!self->H)
        return;
    matrix_multiply(self->H, self->d, slope);
    matrix_add_transposed(&self->balance.point->J, self->d + n, slope);
    axpy(n, ONE, self->balance.slope, slope);
    rescale(n, whole(-1), slope);
}

static real foreseen_value(const Newton *self, int k) {
    const Point *const point = self->balance.point;
    const int n = self->problem->n;
    return add(point->x[k], k < n ? self->d[k] : row_dot(matrix_row(&point->J, k - n), self->d));
}

static void solve(Newton *self) {
    Problem *const problem = self->problem;
    const Point *const point = self->balance.point;
    const int n = problem->n, count = n + problem->m;
    real *const b = self->right_side;
    set_known_moves(self);
    foresee_slope(self, b);
    for (int k = n; k < count; k++)
        b[k] = !self->side[k] ? ZERO
                              : sub(sub(side_limit(problem, k, self->side[k]), point->x[k]),
                                    row_dot(matrix_row(&point->J, k - n), self->d));
    const real error = kkt_solve(problem->system, b, self->work, times(BLUR_EPSILONS, epsilon()));
    self->is_consistent = lt(error, ratio(1, 100));
    self->independent = problem->system->inertia.negative >= problem->system->rows;
    axpy(self->H ? count : n, ONE, self->work, self->d);
    foresee_slope(self, self->z);
    for (int k = 0; k < count; k++)
        self->z[k] = !self->side[k] ? ZERO
                     : k < n        ? self->z[k]
                                    : add(self->balance.z[k], self->d[k]);
    self->length = all_finite(count, self->z) ? newton_length(self, self->d) : infinite();
}

void newton_survey(Newton *self, const Point *point, const real *z) {
    Problem *const problem = self->problem;
    balance_find(&self->balance, point, z);
    memcpy(self->side, self->balance.side, ((size_t)problem->n + problem->m) * sizeof(Side));
    self->H =
        has_objective(problem) ? hessian(problem, point, ONE, self->balance.z + problem->n) : NULL;
    variable_scales(problem, point, self->H, self->scale);
    find_f_scale(self);
    kkt_measure(problem_system(problem), &point->J, self->scale, self->f_scale);
    find_margins(self);
}

void newton_find(Newton *self, const Point *point, const real *z) {
    newton_survey(self, point, z);
    self->curvature = factor_for_step(self);
    solve(self);
}

bool newton_curvature_stands(Newton *self) {
    enum { SLOPE_MARGIN = 1000 }; /* the line may bend within so small a share of the scale */
    const int n = self->problem->n;
    real *const margin = self->right_side;
    real pull = ZERO;
    for (int j = 0; j < n; j++)
        if (!self->side[j])
            pull = larger(pull, mul(absolute(self->balance.slope[j]), self->scale[j]));
    for (int j = 0; j < n; j++)
        margin[j] = add(self->doubt[j], quo(times(SLOPE_MARGIN, pull), square(self->scale[j])));
    const bool stands = newton_factor(self, -1, margin, ZERO);
    factor_for_step(self);
    return stands;
}

static Side foreseen_side(const Newton *self, int k, bool may_let_go) {
    const Problem *const problem = self->problem;
    if (self->side[k])
        return may_let_go && !is_equality(problem, k) &&
                       is_negative(times(self->side[k], self->z[k]))
                   ? SIDE_NONE
                   : self->side[k];
    const real passed = excess(problem, k, foreseen_value(self, k));
    if (!gt(absolute(passed), k < problem->n ? ZERO : self->balance.noise[k]))
        return SIDE_NONE;
    return side_of(passed);
}

bool newton_respect_limits(Newton *self) {
    const int most = problem_is_large(self->problem) ? FEW_SET_CHANGES : MOST_SET_CHANGES;
    for (int round = 0; round < most && is_finite(self->length); round++) {
        bool changed = false;
        for (int k = 0; k < self->problem->n + self->problem->m; k++) {
            const Side side = foreseen_side(self, k, round < MOST_SET_CHANGES / 2);
            changed |= side != self->side[k];
            self->side[k] = side;
        }
        if (!changed)
            return round > 0;
        factor_for_step(self);
        solve(self);
    }
    return true;
}
