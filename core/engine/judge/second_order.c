/* The tests that follow those of the first order: curvature, and where that cannot tell, values. */
#include "engine/evaluate/scale.h"
#include "engine/evaluate/structure.h"
#include "engine/judge/curvature.h"
#include "engine/judge/judge.h"
#include "engine/judge/uncertainty.h"
#include "model/form.h"

/* A rounding error that is this share of what it is measured against leaves a doubt. */
static real doubtful_share(void) {
    return power(epsilon(), ratio(3, 8));
}

/* A sum of squares that is 0 but for rounding can fall no farther. */
static bool is_at_evident_bound(const Judge *judge) {
    const Problem *const problem = judge->problem;
    return problem->sense > 0 &&
           le(judge->newton->balance.point->f, newton_objective_noise(judge->newton)) &&
           objective_is_nonnegative(problem->arena, problem->model);
}

/* Where a variable has stopped mattering, or in a fit, what has underflowed may be the way down. */
static bool test_underflow(Judge *judge) {
    Problem *const problem = judge->problem;
    const Newton *const newton = judge->newton;
    bool suspect = problem->model->goal == GOAL_RESIDUALS || problem->box;
    for (int j = 0; j < problem->n; j++)
        suspect |= !newton->side[j] && is_zero(square(newton->balance.terms[j])) &&
                   is_zero(square(matrix_diagonal(newton->H, j))) && variable_is_used(problem, j);
    return !suspect || !slopes_underflow(problem, newton->balance.point);
}

/* As exp(−x) = 0 is, far out. */
static bool is_met_by_underflow(Judge *judge) {
    Problem *const problem = judge->problem;
    const Balance *const balance = &judge->newton->balance;
    bool suspect = false;
    for (int i = 0, k = problem->n; i < problem->m; i++, k++)
        suspect |= judge->standing[k] != STANDING_INSIDE && !constraint_is_linear(problem, i) &&
                   is_zero(square(balance->noise[k]));
    return suspect && slopes_underflow(problem, balance->point);
}

/* The error of the differences leaves no variable open by more than some tolerances. */
static bool step_stands_out(const Judge *judge) {
    real *const uncertainty = judge->direction;
    find_uncertainty(judge->newton, uncertainty);
    const real share = smaller(times(1000, judge->tol), ratio(1, 10));
    for (int j = 0; j < judge->problem->n; j++)
        if (gt(uncertainty[j], mul(share, differences_size(&judge->problem->box->differences, j))))
            return false;
    return true;
}

/* Differences of values that hardly change are 0 anywhere. What their error could hide, over a move
 * of each variable's size, must be small beside the curvature; or if that is flat, beside f. */
static bool test_noise(const Judge *judge) {
    if (judge->newton->curvature == CURVATURE_POSITIVE)
        return step_stands_out(judge);
    const Newton *const newton = judge->newton;
    const real f = absolute(newton->balance.point->f);
    real hidden = ZERO;
    for (int j = 0; j < judge->problem->n; j++)
        if (!newton->side[j])
            hidden = larger(hidden, mul(newton->balance.noise[j], newton->scale[j]));
    const real curved = largest_curvature(newton->H, newton->scale);
    const real signal =
        larger(curved, absolute_dot(judge->problem->n, newton->balance.terms, newton->scale));
    if (lt(hidden, mul(square(square(judge->tol)), f)))
        return true;
    return lt(hidden, mul(smaller(times(400, judge->tol), ratio(1, 10)), signal)) &&
           (le(hidden, over(larger(f, sub(signal, curved)), 1000)) ||
            le(f, mul(square(judge->tol), curved)));
}

/* Returns whether a lower point was found. */
static bool test_descent(Judge *judge, Judgement *judgement) {
    if (judgement->curvature == CURVATURE_FLAT) {
        if (probe_flat_directions(judge_probe(judge)))
            return true;
        if (judge->probe->is_barely_flat || judge->problem->box)
            judgement->doubt = DOUBT_FLAT;
    }
    return (judgement->curvature == CURVATURE_UNKNOWN || problem_has_kinks(judge->problem)) &&
           probe_all_round(judge_probe(judge));
}

/* Newton's step is nothing but rounding, and is still not short. */
static bool solution_is_blurred(const Judge *judge) {
    const Newton *const newton = judge->newton;
    real step = ZERO, size = ZERO;
    for (int j = 0; j < judge->problem->n; j++) {
        const real weight = absolute(matrix_diagonal(newton->H, j));
        step = add(step, mul(weight, square(newton->d[j])));
        size = add(size, mul(weight, square(judge->size[j])));
    }
    if (is_zero(size) || le(newton_length(newton, newton->balance.point->x), judge->tol))
        return false; /* it is 0, with all its terms */
    return gt(step, mul(square(judge->tol), size)) ||
           gt(newton->balance.f_noise,
              mul(doubtful_share(), add(absolute(newton->balance.point->f), size)));
}

/* A variable that stops just short of its bound may be on the way to a pole. */
static bool test_bounds(Judge *judge) {
    Problem *const problem = judge->problem;
    const Balance *const balance = &judge->newton->balance;
    bool any_short = false;
    for (int j = 0; j < problem->n; j++)
        any_short |= !is_zero(balance_gap(balance, j));
    if (!any_short)
        return true;
    Point *const on_bounds = judge_probe(judge)->lower;
    for (int j = 0; j < problem->n; j++)
        on_bounds->x[j] =
            balance->side[j] ? side_limit(problem, j, balance->side[j]) : balance->point->x[j];
    return evaluate(problem, on_bounds);
}

/* Well above double, a run may end with slopes that are far above their rounding, and yet so small
 * that the curvature which they cause passes for a narrow valley's. */
static bool may_be_beside_ridge(const Judge *judge, Judgement judgement) {
    return !judgement.is_exact && !judge->problem->box && working_bits() >= 2 * DOUBLE_BITS;
}

static Judgement fail(Judgement judgement, Verdict verdict, Test test) {
    judgement.verdict = verdict;
    judgement.failed = test;
    return judgement;
}

/* Where the derivatives cannot tell. */
static Judgement judge_by_values(Judge *judge, Judgement judgement, bool is_smooth) {
    const BlackBox *const box = judge->problem->box;
    const bool is_noisy = box && (!box->measured || !test_noise(judge));
    if (!is_smooth && judgement.curvature == CURVATURE_POSITIVE)
        judgement.curvature = CURVATURE_UNKNOWN;
    if (test_descent(judge, &judgement))
        return fail(judgement, VERDICT_SADDLE, TEST_DESCENT);
    return is_noisy ? fail(judgement, VERDICT_NOT_STATIONARY, TEST_NOISE) : judgement;
}

Judgement judge_second_order(Judge *judge, Judgement judgement) {
    Problem *const problem = judge->problem;
    if (problem->sense && !has_objective(problem))
        judgement.curvature = judge->newton->is_regular ? CURVATURE_POSITIVE : CURVATURE_FLAT;
    if (!judgement.failed && is_met_by_underflow(judge))
        return fail(judgement, VERDICT_NOT_STATIONARY, TEST_UNDERFLOW);
    if (judgement.failed || !has_objective(problem))
        return judgement;
    if (!test_bounds(judge))
        return fail(judgement, VERDICT_NOT_STATIONARY, TEST_POLE);
    const bool is_smooth = hessian_is_finite(problem);
    if (judgement.curvature == CURVATURE_POSITIVE && may_be_beside_ridge(judge, judgement) &&
        !newton_curvature_stands(judge->newton))
        judgement.curvature = CURVATURE_FLAT;
    if (judgement.curvature == CURVATURE_POSITIVE && !problem->box && solution_is_blurred(judge))
        judgement.doubt = DOUBT_BLURRED;
    if (judgement.curvature == CURVATURE_POSITIVE && is_smooth && !problem->box &&
        !problem_has_kinks(problem))
        return judgement;
    const bool is_least = is_at_evident_bound(judge);
    if (judgement.curvature == CURVATURE_NEGATIVE) {
        if (!is_least && find_negative_curvature(judge->newton, judge->standing, judge->direction))
            return fail(judgement, VERDICT_SADDLE, TEST_CURVATURE);
        judgement.curvature = CURVATURE_FLAT;
    }
    const bool is_exact_fit = is_least && problem->model->goal == GOAL_RESIDUALS;
    if (judgement.curvature == CURVATURE_FLAT && !is_exact_fit && !test_underflow(judge))
        return fail(judgement, VERDICT_NOT_STATIONARY, TEST_UNDERFLOW);
    return is_least ? judgement : judge_by_values(judge, judgement, is_smooth);
}
