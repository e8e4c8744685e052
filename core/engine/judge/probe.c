#include "engine/judge/probe.h"

#include "base/random.h"
#include "engine/evaluate/scale.h"
#include "engine/evaluate/structure.h"
#include "engine/judge/curvature.h"

enum {
    MOST_SINGLE_DIRECTIONS = 8,
    FEW_DIRECTIONS = 2, /* in a large problem, where a try costs as much as an iteration */
    MOST_VARIABLES_IN_TURN = 32,
    MIXED_DIRECTIONS = 6, /* each both ways: all miss a quarter of the sphere once in 60 times */
    MOST_CORRECTIONS = 8,
    LENGTH_FACTOR = 5,
    NEAR_LENGTHS = 3,
    FAR_DECADES = 24,
    SPARE_DIGITS = 100 /* beyond twice the tolerance's, as the arbiter has */
};

typedef enum { FOUND_LOWER, FOUND_LEVEL, FOUND_HIGHER } Finding;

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

static real *direction_at(const Probe *self, int k) {
    return ROW(self->directions, k, self->newton->problem->n + self->newton->problem->m);
}

/* Stiff enough that a correction hardly moves along a flat direction, and convex. */
static void factor_for_corrections(Probe *self, int basis_count) {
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

static real noise_of_change(const Probe *self) {
    const Balance *const balance = &self->newton->balance;
    Problem *const problem = balance->problem;
    real noise = mul(rounding_unit(), objective_rounding(problem, self->lower));
    for (int i = 0; i < problem->m; i++)
        if (!is_zero(balance->z[problem->n + i]))
            noise = add(noise, mul(absolute(balance->z[problem->n + i]),
                                   constraint_noise(problem, self->lower, i)));
    return times(2, add(noise, balance->f_noise));
}

/* The largest violation, in units of its rounding; 0 if the probe is feasible to rounding, or as
 * nearly as the point itself. */
static real probe_violation(const Probe *self) {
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

static Finding try_length(Probe *self, const real *direction, real t) {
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

/* Short beside the variables' scales, and beside the room between their bounds. */
static real first_length(const Probe *self, const real *direction) {
    const Problem *const problem = self->newton->problem;
    real t = ONE;
    for (int j = 0; j < problem->n; j++)
        if (!is_equality(problem, j))
            t = smaller(t, quo(sub(problem->upper[j], problem->lower[j]), absolute(direction[j])));
    return over(t, 29);
}

static bool search_line(Probe *self, const real *direction) {
    const real t = first_length(self, direction);
    return search_ray(self, direction, t) || search_ray(self, direction, neg(t));
}

static void draw_direction(const Newton *newton, Random *random, real *direction) {
    for (int j = 0; j < newton->problem->n; j++)
        direction[j] =
            newton->side[j] || !variable_is_used(newton->problem, j)
                ? ZERO
                : mul(newton->scale[j], ratio(random_between(random, -1000, 1000), 1000));
}

/* The part of a direction that is flat: H's share of (H + leeway)·v is taken out, twice. */
static bool keep_flat_part(Probe *self, real *direction) {
    Newton *const newton = self->newton;
    const int n = newton->problem->n;
    const real before = newton_length(newton, direction);
    clear(newton->problem->m, self->right_side + n);
    for (int pass = 0; pass < 2; pass++) {
        for (int j = 0; j < n; j++)
            self->right_side[j] = mul(newton->leeway[j], direction[j]);
        kkt_solve(newton->problem->system, self->right_side, direction, infinite());
    }
    const real after = newton_length(newton, direction);
    if (!gt(after, over(before, 1000)) || !is_finite(after))
        return false;
    rescale(n, reciprocal(after), direction);
    return true;
}

static bool bends_a_little(Probe *self, const real *direction) {
    const Newton *const newton = self->newton;
    for (int j = 0; j < newton->problem->n; j++)
        if (gt(absolute(direction[j]), over(newton->scale[j], 10000)) &&
            !is_zero(matrix_diagonal(newton->H, j)))
            return true;
    return false;
}

/* Each is 0 in the largest components of those before it, so that a variable which is flat by
 * itself comes out alone. Returns how many there are, at most. */
static int find_flat_basis(Probe *self, int most) {
    const Newton *const newton = self->newton;
    const int n = newton->problem->n;
    int *const pivot = self->pivots;
    Random random = {1};
    int count = 0;
    self->is_barely_flat = false;
    for (; count < most; count++) {
        real *const v = direction_at(self, count);
        draw_direction(newton, &random, v);
        if (!keep_flat_part(self, v))
            break;
        for (int k = 0; k < count; k++)
            axpy(n, neg(quo(v[pivot[k]], direction_at(self, k)[pivot[k]])), direction_at(self, k),
                 v);
        const real length = newton_length(newton, v);
        if (!gt(length, ten_to(-4)))
            break;
        pivot[count] = 0;
        while (!eq(quo(absolute(v[pivot[count]]), newton->scale[pivot[count]]), length))
            pivot[count]++;
        rescale(n, reciprocal(length), v);
        for (int k = 0; k < count; k++)
            axpy(n, neg(quo(direction_at(self, k)[pivot[count]], v[pivot[count]])), v,
                 direction_at(self, k));
        self->is_barely_flat |= bends_a_little(self, v);
    }
    return count;
}

/* A weak bound may be left only inwards, so every other mixture is turned that way. */
static void mix_directions(Probe *self, int count, Random *random, bool inwards, real *mixture) {
    const Problem *const problem = self->newton->problem;
    const real *const x = self->newton->balance.point->x;
    clear(problem->n, mixture);
    for (int k = 0; k < count; k++)
        axpy(problem->n,
             ratio(random_between(random, 300, 1000) * (random_between(random, 0, 1) ? 1 : -1),
                   1000),
             direction_at(self, k), mixture);
    for (int j = 0; j < problem->n && inwards; j++)
        if (eq(x[j], problem->lower[j]) || eq(x[j], problem->upper[j]))
            mixture[j] = times(eq(x[j], problem->lower[j]) ? 1 : -1, absolute(mixture[j]));
}

static Finding try_mixture(Probe *self, int count, const int *share) {
    const int n = self->newton->problem->n;
    real *const mixture = direction_at(self, MOST_SINGLE_DIRECTIONS);
    clear(n, mixture);
    for (int k = 0; k < count; k++)
        axpy(n, whole(share[k]), direction_at(self, k), mixture);
    const real length = newton_length(self->newton, mixture);
    if (is_positive(length))
        rescale(n, reciprocal(length), mixture);
    return try_length(self, mixture, first_length(self, mixture));
}

/* The way down may be a narrow wedge, as for (x − 3y)⁴ − y⁴/1000. A compass search over the
 * mixtures of the flat directions turns towards it. */
static bool search_angles(Probe *self, int count) {
    enum { FIRST_SHARE = 1024, MOST_TRIES = 80 };
    int share[MOST_SINGLE_DIRECTIONS] = {0};
    for (int k = 0; k < count; k++)
        share[k] = FIRST_SHARE - 111 * k;
    if (try_mixture(self, count, share) != FOUND_HIGHER)
        return false;
    real least = self->change;
    for (int turn = FIRST_SHARE, tries = 0; turn > 0 && tries < MOST_TRIES + 10 * count;) {
        bool any_gain = false;
        for (int move = 0; move < 2 * count; move++, tries++) {
            share[move / 2] += move % 2 ? turn : -turn;
            if (try_mixture(self, count, share) == FOUND_LOWER)
                return true;
            if (lt(self->change, mul(ratio(99, 100), least))) {
                least = self->change;
                any_gain = true;
            } else {
                share[move / 2] -= move % 2 ? turn : -turn;
            }
        }
        turn = any_gain ? turn : turn / 4;
    }
    try_mixture(self, count, share);
    return search_line(self, direction_at(self, MOST_SINGLE_DIRECTIONS));
}

static bool try_once_each_way(Probe *self, int count) {
    for (int k = 0; k < 2 * count; k++) {
        const real *const direction = direction_at(self, k / 2);
        if (try_length(self, direction, times(k % 2 ? -1 : 1, first_length(self, direction))) ==
            FOUND_LOWER)
            return true;
    }
    return false;
}

/* Where more directions are flat than the basis holds, it mixes the variables that have neither
 * slope nor curvature, and the rise along many would hide the fall along one. */
static bool search_idle_variables(Probe *self) {
    const Newton *const newton = self->newton;
    const int n = newton->problem->n;
    real *const axis = direction_at(self, MOST_SINGLE_DIRECTIONS);
    for (int j = 0; j < n; j++) {
        if (newton->side[j] || !is_zero(newton->balance.terms[j]) ||
            !is_zero(matrix_diagonal(newton->H, j)) || !variable_is_used(newton->problem, j))
            continue;
        clear(n, axis);
        axis[j] = newton->scale[j];
        if (search_line(self, axis))
            return true;
    }
    return false;
}

/* Neither a slope that could matter, nor a negative curvature. */
static bool rounding_hides_nothing(Probe *self) {
    Newton *const newton = self->newton;
    const Balance *const balance = &newton->balance;
    return self->has_spare_digits &&
           le(absolute_dot(newton->problem->n, balance->noise, newton->scale),
              mul(ten_to(SPARE_DIGITS / 2), balance->f_noise)) &&
           newton_factor(newton, 1, newton->doubt, ZERO);
}

/* A QP has no higher derivatives, and is probed only for what rounding may hide in the first two.
 */
bool probe_flat_directions(Probe *self) {
    Newton *const newton = self->newton;
    const bool is_qp = newton->problem->is_qp, is_large = problem_is_large(newton->problem);
    const bool hides_nothing = is_qp && rounding_hides_nothing(self);
    const bool convex = newton_factor(newton, 1, newton->leeway, ZERO);
    const bool is_settled = hides_nothing || (is_qp && convex && is_large);
    const int count = find_flat_basis(self, is_large     ? FEW_DIRECTIONS
                                            : is_settled ? 1
                                                         : MOST_SINGLE_DIRECTIONS);
    if (is_settled || (is_qp && convex && !self->is_barely_flat))
        return false;
    factor_for_corrections(self, count);
    if (is_large)
        return try_once_each_way(self, count);
    for (int k = 0; k < count; k++)
        if (search_line(self, direction_at(self, k)))
            return true;
    Random random = {2};
    real *const mixture = direction_at(self, MOST_SINGLE_DIRECTIONS);
    for (int k = 0; k < MIXED_DIRECTIONS + count && count > 1; k++) {
        mix_directions(self, count, &random, k % 2, mixture);
        if (search_line(self, mixture))
            return true;
    }
    if (count == MOST_SINGLE_DIRECTIONS && !is_qp && search_idle_variables(self))
        return true;
    return (count > 1 && !is_qp && search_angles(self, count)) ||
           (!convex && probe_all_round(self));
}

/* Two lengths: a kink shows at once, and must not be hidden by the curvature or by the noise. */
static bool try_short_moves(Probe *self, const real *direction) {
    for (int k = 0; k < 4; k++) {
        const real t = power(problem_noise(self->newton->problem), ratio(k < 2 ? 2 : 1, 4));
        if (try_length(self, direction, times(k % 2 ? -4 : 4, t)) == FOUND_LOWER)
            return true;
    }
    return false;
}

/* The multipliers are those of one piece, so on another the way down may leave a limit. */
static bool try_leaving_limit(Probe *self, int k) {
    Newton *const newton = self->newton;
    const int n = newton->problem->n;
    const Side side = newton->side[k];
    const real z = newton->balance.z[k];
    real *const direction = direction_at(self, 0);
    clear(n, direction);
    if (k < n)
        direction[k] = ONE;
    else
        row_add(matrix_row(&newton->balance.point->J, k - n), ONE, direction);
    newton->side[k] = SIDE_NONE;
    newton->balance.z[k] = ZERO;
    factor_for_corrections(self, 0);
    copy(n, direction, self->right_side);
    clear(newton->problem->m, self->right_side + n);
    kkt_solve(newton->problem->system, self->right_side, direction, infinite());
    const real length = newton_length(newton, direction);
    rescale(n, quo(whole(-side), length), direction);
    const bool is_lower = is_positive(length) && try_short_moves(self, direction);
    newton->side[k] = side;
    newton->balance.z[k] = z;
    return is_lower;
}

bool probe_all_round(Probe *self) {
    const Newton *const newton = self->newton;
    const int n = newton->problem->n;
    real *const direction = direction_at(self, 0);
    Random random = {3};
    factor_for_corrections(self, 0);
    for (int j = 0; j < n && n <= MOST_VARIABLES_IN_TURN; j++) {
        clear(n, direction);
        direction[j] = newton->scale[j];
        if (!newton->side[j] && try_short_moves(self, direction))
            return true;
    }
    for (int k = 0; k < MIXED_DIRECTIONS && n > 1; k++) {
        draw_direction(newton, &random, direction);
        if (try_short_moves(self, direction))
            return true;
    }
    for (int k = 0; k < n + newton->problem->m && n <= MOST_VARIABLES_IN_TURN; k++)
        if (newton->side[k] && !is_equality(newton->problem, k) && try_leaving_limit(self, k))
            return true;
    return false;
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

/* The k-th value to try: ever farther from x on both sides, and ever nearer to 0. */
static real magnitude(real x, real scale, int k) {
    const int level = k / 3;
    const real factor = level < 24 ? two_to(level) : two_to(24 + 4 * (level - 24));
    return k % 3 == 2 ? quo(x, times(2, factor))
                      : add(x, times(k % 3 ? -1 : 1, over(mul(scale, factor), 256)));
}

bool probe_magnitudes(Probe *self, const real *start) {
    enum { MAGNITUDES = 3 * 48 };
    const Newton *const newton = self->newton;
    Problem *const problem = newton->problem;
    const Point *const point = newton->balance.point;
    real *const best = direction_at(self, 0);
    real least = point->f;
    real *const ties = self->step;
    for (int k = 0; k < problem->n + problem->m; k++)
        ties[k] = whole(is_equality(problem, k));
    matrix_add_transposed_sizes(&point->J, ties + problem->n, ties);
    for (int j = 0; j < problem->n && problem->n <= MOST_VARIABLES_IN_TURN; j++)
        for (int k = 0; k < 2 * MAGNITUDES && is_zero(ties[j]); k++) {
            const real x = k % 2 ? start[j] : point->x[j];
            const real scale = k % 2 ? (is_zero(x) ? ONE : absolute(x)) : newton->scale[j];
            copy(problem->n, point->x, self->lower->x);
            self->lower->x[j] =
                clamp(magnitude(x, scale, k / 2), problem->lower[j], problem->upper[j]);
            if (evaluate(problem, self->lower) && lt(self->lower->f, least) &&
                gt(sub(point->f, self->lower->f), noise_of_change(self)) &&
                is_zero(probe_violation(self)) && differentiate(problem, self->lower)) {
                least = self->lower->f;
                copy(problem->n, self->lower->x, best);
            }
        }
    copy(problem->n, best, self->lower->x);
    return lt(least, point->f) && evaluate(problem, self->lower) &&
           differentiate(problem, self->lower);
}
