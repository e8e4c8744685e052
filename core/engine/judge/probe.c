/* Looks for a lower point where derivatives give no direction: at a kink, or on a plateau. */
#include "engine/judge/probe.h"

enum { MOST_VARIABLES_IN_TURN = 32 };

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
