#include "engine/judge/curvature.h"

#include "base/random.h"
#include "engine/evaluate/structure.h"

/* Each shift is a quarter of the last, so each step of inverse iteration gains a third or more. */
enum { MOST_SHIFTS = 30, INVERSE_ITERATIONS = 12, MOST_CONE_ROUNDS = 12, FEW_CONE_ROUNDS = 3 };

real seek_least_curvature(Newton *newton, int steps, real *direction) {
    const int n = newton->problem->n;
    real *const b = newton->right_side;
    real growth = ZERO;
    clear(newton->problem->m, b + n);
    for (int k = 0; k < steps; k++) {
        for (int j = 0; j < n; j++)
            b[j] = quo(direction[j], square(newton->scale[j]));
        kkt_solve(newton->problem->system, b, direction, infinite());
        growth = newton_length(newton, direction);
        if (!is_positive(growth) || !is_finite(growth))
            return ZERO;
        rescale(n, reciprocal(growth), direction);
    }
    return growth;
}

static bool is_convex(Newton *newton, real shift) {
    return newton_factor(newton, 1, newton->leeway, shift);
}

/* The least shift that makes H convex is a little more than its most negative curvature. */
static void find_steepest_bend(Newton *newton, real *direction) {
    real shift = newton->f_scale;
    for (int k = 0; k < MOST_SHIFTS && !is_convex(newton, shift); k++)
        shift = times(4, shift);
    for (int bits = 16; bits > 1; bits /= 2)
        for (int k = 0; k < MOST_SHIFTS && is_convex(newton, mul(shift, two_to(-bits))); k++)
            shift = mul(shift, two_to(-bits));
    is_convex(newton, shift);
    Random random = {1};
    for (int j = 0; j < newton->problem->n; j++)
        direction[j] = mul(newton->scale[j], ratio(random_between(&random, -500, 1000), 1000));
    seek_least_curvature(newton, INVERSE_ITERATIONS, direction);
}

static Side side_of_standing(Standing standing) {
    return standing == STANDING_AT_UPPER   ? SIDE_UPPER
           : standing == STANDING_AT_LOWER ? SIDE_LOWER
                                           : SIDE_NONE;
}

/* How fast the direction crosses limit k, if that is met and not held; else 0. */
static real crossing(const Newton *newton, Standing standing, int k, const real *direction) {
    const int n = newton->problem->n;
    if (newton->side[k] || !side_of_standing(standing))
        return ZERO;
    const MatrixRow row = k < n ? (MatrixRow){0} : matrix_row(&newton->balance.point->J, k - n);
    const real speed = k < n ? quo(direction[k], newton->scale[k])
                             : quo(row_dot(row, direction), row_largest_term(row, newton->scale));
    return gt(absolute(speed), root(epsilon())) ? times(side_of_standing(standing), speed) : ZERO;
}

/* Turns the direction the way that crosses those limits less, or more if `contrary`, and holds the
 * ones that it still crosses. Returns whether there were any. */
static bool hold_crossed_limits(Newton *newton, const Standing *standing, bool contrary,
                                real *direction) {
    const int count = newton->problem->n + newton->problem->m;
    real total = ZERO;
    for (int k = 0; k < count; k++)
        total = add(total, crossing(newton, standing[k], k, direction));
    if (is_positive(total) != contrary)
        rescale(newton->problem->n, whole(-1), direction);
    bool any = false;
    for (int k = 0; k < count; k++)
        if (is_positive(crossing(newton, standing[k], k, direction))) {
            newton->side[k] = side_of_standing(standing[k]);
            any = true;
        }
    return any;
}

/* To decide this for certain is NP-hard. The search starts from the steepest bend, and again from
 * its opposite. */
bool find_negative_curvature(Newton *newton, const Standing *standing, real *direction) {
    const size_t bytes = ((size_t)newton->problem->n + newton->problem->m) * sizeof(Side);
    const int most_rounds = problem_is_large(newton->problem) ? FEW_CONE_ROUNDS : MOST_CONE_ROUNDS;
    bool found = false;
    for (int contrary = 0; contrary <= 1 && !found; contrary++) {
        for (int round = 0; round < most_rounds && !found; round++) {
            if (round > 0 && is_convex(newton, ZERO))
                break;
            find_steepest_bend(newton, direction);
            found = !hold_crossed_limits(newton, standing, contrary && round == 0, direction);
        }
        memcpy(newton->side, newton->balance.side, bytes);
    }
    return found;
}
