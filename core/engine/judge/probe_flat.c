/* Looks for a lower point along the directions in which the curvature is flat. */
#include "engine/evaluate/structure.h"
#include "engine/judge/probe.h"

enum { FEW_DIRECTIONS = 2 }; /* in a large problem, where a try costs as much as an iteration */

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
