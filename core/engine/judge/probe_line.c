#include "engine/judge/probe_line.h"

#include "engine/evaluate/scale.h"
#include "engine/evaluate/structure.h"

enum { MOST_CORRECTIONS = 8, LENGTH_FACTOR = 5, NEAR_LENGTHS = 3, FAR_DECADES = 24 };

Probe *probe_new(Newton *newton, real tol) {
    Problem *const problem = newton->problem;
    const int count = problem->n + problem->m;
    Probe *const self = NEW(problem->arena, Probe, 1);
    *self = (Probe){.newton = newton,
                    .has_spare_digits = gt(square(tol), mul(ten_to(SPARE_DIGITS), epsilon())),
                    .lower = point_new(problem),
                    .directions = NEW_MATRIX(problem->arena, MOST_SINGLE_DIRECTIONS + 1, count),
                    .pivots = NEW(problem->arena, int, MOST_SINGLE_DIRECTIONS),
                    .step = NEW(problem->arena, real, count),
                    .right_side = NEW(problem->arena, real, count)};
    return self;
}

/* Stiff enough that a correction hardly moves along a flat direction, and convex. */
void factor_for_corrections(Probe *self, int basis_count) {
    self->basis_count = basis_count;
    Newton *const newton = self->newton;
    real shift = over(newton->f_scale, 10000);
    for (int k = 0; k < 4 && !newton_factor(newton, 1, newton->leeway, shift); k++)
        shift = times(100, shift);
}

/* Back towards the active limits and the floor of the valley, by the factors of the point. */
static bool correct(Probe *self) {
    const Newton *const newton = self->newton;
    Problem *const problem = newton->problem;
    Point *const probe = self->lower;
    const int n = problem->n;
    real *const b = self->right_side;
    clear(n, b);
    if (differentiate(problem, probe))
        lagrangian_gradient(problem, probe, newton->balance.z + n, b);
    for (int k = n; k < n + problem->m; k++)
        b[k] = newton->side[k] ? sub(probe->x[k], newton->balance.point->x[k]) : ZERO;
    kkt_solve(problem->system, b, self->step, infinite());
    for (int k = 0; k < self->basis_count; k++) { /* the flat coordinates are the probe's own */
        const real *const v = direction_at(self, k);
        axpy(n, neg(quo(self->step[self->pivots[k]], v[self->pivots[k]])), v, self->step);
    }
    axpy(n, whole(-1), self->step, probe->x);
    keep_within_bounds(problem, probe->x);
    return !is_zero(max_norm(n, self->step)) && evaluate(problem, probe);
}

/* The change in f + yᵀc, which is that in f once the probe is back on the active limits. */
static real change_in_lagrangian(const Probe *self) {
    const Balance *const balance = &self->newton->balance;
    const int n = balance->problem->n;
    real change = sub(self->lower->f, balance->point->f);
    for (int k = n; k < n + balance->problem->m; k++)
        change = add(change, mul(balance->z[k], sub(self->lower->x[k], balance->point->x[k])));
    return change;
}

real noise_of_change(const Probe *self) {
    const Balance *const balance = &self->newton->balance;
    Problem *const problem = balance->problem;
    real noise = mul(rounding_unit(), objective_rounding(problem, self->lower));
    for (int i = 0; i < problem->m; i++)
        if (!is_zero(balance->z[problem->n + i]))
            noise = add(noise, mul(absolute(balance->z[problem->n + i]),
                                   constraint_noise(problem, self->lower, i)));
    return times(2, add(noise, balance->f_noise));
}

real probe_violation(const Probe *self) {
    Problem *const problem = self->newton->problem;
    real largest = ZERO;
    for (int i = 0, k = problem->n; i < problem->m; i++, k++) {
        const real violation = absolute(excess(problem, k, self->lower->x[k]));
        if (!gt(violation, absolute(excess(problem, k, self->newton->balance.point->x[k]))))
            continue;
        const real noise = constraint_noise(problem, self->lower, i);
        if (gt(violation, noise))
            largest = larger(largest, quo(violation, noise));
    }
    return largest;
}

/* Whether so many more corrections would leave it violated, even at twice their last pace. */
static bool is_out_of_reach(real violation, real before, int corrections) {
    return gt(mul(violation, power_whole(quo(violation, before), 2 * corrections)), ONE);
}

/* To the rounding of the point itself. */
static bool probe_is_on_limits(const Probe *self) {
    const Newton *const newton = self->newton;
    for (int k = newton->problem->n; k < newton->problem->n + newton->problem->m; k++)
        if (newton->side[k] && gt(absolute(sub(self->lower->x[k], newton->balance.point->x[k])),
                                  newton->balance.noise[k]))
            return false;
    return true;
}

/* The probe's own rounding takes two more sweeps, and is left out where it can decide nothing. */
static real deciding_noise(const Probe *self, real change, bool may_be_level) {
    const Balance *const balance = &self->newton->balance;
    const real least = times(2, balance->f_noise);
    const bool decides = lt(sub(self->lower->f, balance->point->f), neg(balance->f_noise)) ||
                         (may_be_level && gt(absolute(change), least));
    return decides ? noise_of_change(self) : least;
}

Finding try_length(Probe *self, const real *direction, real t) {
    Problem *const problem = self->newton->problem;
    const Point *const point = self->newton->balance.point;
    copy(problem->n, point->x, self->lower->x);
    axpy(problem->n, t, direction, self->lower->x);
    keep_within_bounds(problem, self->lower->x);
    self->change = infinite();
    if (all_equal(problem->n, self->lower->x, point->x))
        return FOUND_LEVEL;
    real before = infinite(), violation_before = infinite();
    bool defined = evaluate(problem, self->lower);
    for (int k = 0; defined && k < MOST_CORRECTIONS; k++) {
        const real change = change_in_lagrangian(self);
        const bool may_be_level = k > 0 || probe_is_on_limits(self);
        const real noise = deciding_noise(self, change, may_be_level);
        self->change = smaller(self->change, change);
        const bool falls = lt(change, neg(noise));
        const bool is_lower = lt(sub(self->lower->f, point->f), neg(falls ? half(noise) : noise));
        const real violation = is_lower ? probe_violation(self) : infinite();
        if (is_zero(violation))
            return differentiate(problem, self->lower) ? FOUND_LOWER : FOUND_HIGHER;
        if (may_be_level && le(absolute(change), noise))
            return FOUND_LEVEL;
        if (!falls && k > 0 && !lt(change, half(before)) && gt(absolute(before), noise))
            break;
        if (k > 1 && is_lower &&
            is_out_of_reach(violation, violation_before, MOST_CORRECTIONS - 1 - k))
            return FOUND_HIGHER;
        before = change;
        violation_before = violation;
        defined = correct(self);
    }
    return le(absolute(before), self->newton->balance.f_noise) ? FOUND_LEVEL : FOUND_HIGHER;
}

/* Between a length that is level and one that rises, bisects the logarithm for one that falls. */
static bool search_between(Probe *self, const real *direction, real level, real rising) {
    while (gt(quo(rising, level), whole(LENGTH_FACTOR))) {
        const real t = mul(level, root(quo(rising, level)));
        const Finding finding = try_length(self, direction, t);
        if (finding == FOUND_LOWER)
            return true;
        *(finding == FOUND_LEVEL ? &level : &rising) = t;
    }
    return false;
}

/* The lowest power of the step decides, and shows at the shortest length at which anything does.
 * The search for that length covers any units that the variables may have. */
static bool search_ray(Probe *self, const real *direction, real t) {
    Finding finding = try_length(self, direction, t);
    for (int k = 0; k < NEAR_LENGTHS && finding == FOUND_LEVEL; k++) {
        t = times(LENGTH_FACTOR, t);
        finding = try_length(self, direction, t);
        if (finding == FOUND_HIGHER)
            return false;
    }
    if (finding == FOUND_LOWER)
        return true;
    const real far = mul(t, ten_to(finding == FOUND_LEVEL ? FAR_DECADES : -FAR_DECADES));
    const Finding there = try_length(self, direction, far);
    if (there == FOUND_LOWER || there == finding)
        return there == FOUND_LOWER;
    return finding == FOUND_LEVEL ? search_between(self, direction, t, far)
                                  : search_between(self, direction, far, t);
}

real first_length(const Probe *self, const real *direction) {
    const Problem *const problem = self->newton->problem;
    real t = ONE;
    for (int j = 0; j < problem->n; j++)
        if (!is_equality(problem, j))
            t = smaller(t, quo(sub(problem->upper[j], problem->lower[j]), absolute(direction[j])));
    return over(t, 29);
}

bool search_line(Probe *self, const real *direction) {
    const real t = first_length(self, direction);
    return search_ray(self, direction, t) || search_ray(self, direction, neg(t));
}

void draw_direction(const Newton *newton, Random *random, real *direction) {
    for (int j = 0; j < newton->problem->n; j++)
        direction[j] =
            newton->side[j] || !variable_is_used(newton->problem, j)
                ? ZERO
                : mul(newton->scale[j], ratio(random_between(random, -1000, 1000), 1000));
}

bool probe_direction(Probe *self, const real *direction, bool at_all_lengths) {
    real *const unit = direction_at(self, 0);
    const real length = newton_length(self->newton, direction);
    if (!is_finite(reciprocal(length)))
        return false;
    for (int j = 0; j < self->newton->problem->n; j++)
        unit[j] = quo(direction[j], length);
    factor_for_corrections(self, 0);
    return at_all_lengths ? search_line(self, unit)
                          : try_length(self, unit, ratio(1, 10)) == FOUND_LOWER ||
                                try_length(self, unit, ratio(-1, 10)) == FOUND_LOWER;
}
