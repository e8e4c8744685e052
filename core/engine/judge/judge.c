#include "engine/judge/judge.h"

#include "engine/evaluate/scale.h"
#include "engine/evaluate/structure.h"
#include "engine/judge/uncertainty.h"

Judge judge_new(Problem *problem, real tol, real slack) {
    const int count = problem->n + problem->m;
    return (Judge){.problem = problem,
                   .tol = tol,
                   .slack = slack,
                   .newton = newton_new(problem),
                   .standing = NEW(problem->arena, Standing, count),
                   .size = NEW(problem->arena, real, problem->n),
                   .spill = NEW(problem->arena, real, count),
                   .direction = NEW(problem->arena, real, count)};
}

Probe *judge_probe(Judge *judge) {
    if (!judge->probe)
        judge->probe = probe_new(judge->newton, judge->tol);
    return judge->probe;
}

/* Keeps the quantity that is farthest beyond its limit. */
static void compare(Judgement *judgement, Test test, int quantity, real measure, real limit) {
    if (le(measure, limit) ||
        (judgement->failed && !gt(quo(measure, limit), quo(judgement->measure, judgement->limit))))
        return;
    judgement->failed = test;
    judgement->quantity = quantity;
    judgement->measure = measure;
    judgement->limit = limit;
}

/* How far quantity k may be from a limit, and be on it. The constant of a linear constraint may be
 * only its distance from the origin, and counts for nothing unless the user has given a tolerance.
 * Above double, data that were rounded to double must still fit together. */
static real allowance(const Judge *judge, int k, real limit) {
    Problem *const problem = judge->problem;
    const Balance *const balance = &judge->newton->balance;
    const int i = k - problem->n;
    if (i < 0)
        return bound_resolution(problem, balance->point, k);
    if (le(absolute(sub(balance->point->x[k], limit)), balance->noise[k]))
        return balance->noise[k];
    const real size = constraint_size(problem, i, limit);
    const bool is_given = eq(judge->slack, judge->tol);
    const real own =
        constraint_is_linear(problem, i) && !is_given
            ? ZERO
            : add(mul(judge->slack, size), mul(root(mul(judge->slack, judge->tol)),
                                               nonlinear_size(problem, balance->point, i)));
    const real last_bits = mul(smaller(over(judge->slack, 100), two_to(5 - DOUBLE_BITS)),
                               constraint_terms(balance->point, i));
    return add(
        larger(balance->noise[k],
               larger(own, is_zero(size) ? last_bits : smaller(last_bits, over(size, 1000)))),
        is_zero(size) ? judge->spill[k] : ZERO);
}

static void test_feasibility(Judge *judge, Judgement *judgement) {
    const Problem *const problem = judge->problem;
    const Balance *const balance = &judge->newton->balance;
    for (int k = 0; k < problem->n + problem->m; k++) {
        const real x = balance->point->x[k];
        const bool nearer_lower = le(sub(x, problem->lower[k]), sub(problem->upper[k], x));
        const real limit = nearer_lower ? problem->lower[k] : problem->upper[k];
        const real allowed = is_finite(limit) ? allowance(judge, k, limit) : ZERO;
        const real violation = absolute(excess(problem, k, x));
        compare(judgement, TEST_FEASIBILITY, k, violation, allowed);
        judge->standing[k] = gt(violation, allowed)                  ? STANDING_VIOLATED
                             : !le(absolute(sub(x, limit)), allowed) ? STANDING_INSIDE
                             : is_equality(problem, k)               ? STANDING_FIXED
                             : nearer_lower                          ? STANDING_AT_LOWER
                                                                     : STANDING_AT_UPPER;
    }
}

static void test_complementarity(Judge *judge, Judgement *judgement) {
    const Problem *const problem = judge->problem;
    const Balance *const balance = &judge->newton->balance;
    for (int k = 0; k < problem->n + problem->m; k++)
        if (balance->side[k] && !is_equality(problem, k))
            compare(judgement, TEST_COMPLEMENTARITY, k, absolute(balance_gap(balance, k)),
                    allowance(judge, k, side_limit(problem, k, balance->side[k])));
}

/* A variable's size is |x|, or more if every equation that it enters has larger terms: so one that
 * is 0 but for rounding has a size too. */
static void find_sizes(Judge *judge) {
    const Newton *const newton = judge->newton;
    const Point *const point = newton->balance.point;
    const int n = judge->problem->n;
    real *const size = judge->size;
    fill(n, infinite(), size);
    if (newton->H) {
        matrix_multiply_sizes(newton->H, point->x, size);
        for (int j = 0; j < n; j++)
            size[j] = smaller(infinite(), quo(add(size[j], newton->balance.terms[j]),
                                              absolute(matrix_diagonal(newton->H, j))));
    }
    for (int i = 0; i < judge->problem->m; i++) {
        const MatrixRow row = matrix_row(&point->J, i);
        const real terms = add(absolute(point->c[i]), constraint_terms(point, i));
        for (int p = 0; p < row.count && newton->side[n + i]; p++)
            size[row.column[p]] = smaller(size[row.column[p]], quo(terms, absolute(row.value[p])));
    }
    for (int j = 0; j < n; j++)
        size[j] =
            is_finite(size[j]) ? larger(size[j], absolute(point->x[j])) : absolute(point->x[j]);
}

/* The residual of equation k, unless rounding explains it; else 0. */
static real significant_residual(const Balance *balance, int k) {
    const real residual = k >= balance->problem->n ? balance_gap(balance, k)
                          : balance->side[k]       ? ZERO
                                                   : neg(balance->slope[k]);
    return le(absolute(residual), balance->noise[k]) ? ZERO : residual;
}

static bool is_exact(const Balance *balance) {
    for (int k = 0; k < balance->problem->n + balance->problem->m; k++)
        if (!is_zero(significant_residual(balance, k)))
            return false;
    return true;
}

/* Each slope is within its rounding. Or else the curvature is positive, and the Newton step on the
 * slopes that are not is short in every variable. */
static void test_stationarity(Judge *judge, Judgement *judgement) {
    Newton *const newton = judge->newton;
    const Balance *const balance = &newton->balance;
    const int n = judge->problem->n;
    if (judgement->is_exact)
        return;
    for (int k = 0; k < n + judge->problem->m; k++)
        newton->right_side[k] = k < n && gt(absolute(balance->slope[k]), judge->spill[k])
                                    ? significant_residual(balance, k)
                                    : ZERO;
    if (newton->curvature == CURVATURE_POSITIVE)
        kkt_solve(judge->problem->system, newton->right_side, newton->work, ratio(1, 100));
    for (int j = 0; j < n; j++) {
        const real slope = absolute(newton->right_side[j]);
        if (newton->curvature != CURVATURE_POSITIVE) {
            compare(judgement, TEST_STATIONARITY, j, slope, balance->noise[j]);
            continue;
        }
        const real step = mul(judge->tol, judge->size[j]);
        compare(judgement, TEST_STATIONARITY, j, absolute(newton->work[j]), step);
        /* A slope may be wrong by way of the multipliers alone, which moves no variable. */
        if (!is_zero(balance->terms[j]))
            compare(judgement, TEST_STATIONARITY, j, slope,
                    add(mul(judge->tol, balance->terms[j]),
                        mul(absolute(matrix_diagonal(newton->H, j)), step)));
    }
}

/* The multipliers keep their signs after Newton's step, to within their rounding. */
static void test_signs(Judge *judge, Judgement *judgement) {
    const Newton *const newton = judge->newton;
    for (int k = 0; k < judge->problem->n + judge->problem->m && !judgement->is_exact; k++)
        if (newton->side[k] && !is_equality(judge->problem, k) && newton->independent &&
            !is_zero(newton->balance.z[k]))
            compare(judgement, TEST_COMPLEMENTARITY, k, times(-newton->side[k], newton->z[k]),
                    k < judge->problem->n ? add(newton->balance.noise[k], judge->spill[k])
                                          : mul(mul(rounding_unit(), root(newton->f_scale)),
                                                times(16, judge->problem->system->scale[k])));
}

/* ½ dᵀHd, which Newton's step takes off f + yᵀc. */
static real promised_gain(const Newton *newton) {
    matrix_multiply(newton->H, newton->d, newton->work);
    return half(dot(newton->problem->n, newton->d, newton->work));
}

/* In a narrow valley the slopes may be within their rounding, and the minimum still far away. With
 * differences, what their own error promises does not count. */
static void test_gain(Judge *judge, Judgement *judgement) {
    const Newton *const newton = judge->newton;
    const real differenced = judge->problem->box
                                 ? absolute_dot(judge->problem->n, newton->balance.noise, newton->d)
                                 : ZERO;
    const real spilt = absolute_dot(judge->problem->n, judge->spill, newton->d);
    if (newton->curvature == CURVATURE_POSITIVE)
        compare(judgement, TEST_GAIN, -1, promised_gain(newton),
                add(times(4, newton_objective_noise(newton)),
                    add(differenced,
                        smaller(spilt, mul(square(times(100, epsilon())), newton->f_scale)))));
}

/* What the other variables' finest gaps do to each slope. */
static void find_coupling_in_gaps(const Newton *newton, real *change) {
    clear(newton->problem->n, change);
    for (int j = 0; j < newton->problem->n; j++) {
        const MatrixRow row = matrix_row(newton->H, j);
        for (int p = 0; p + 1 < row.count; p++) {
            const int k = row.column[p];
            change[j] = add(change[j], absolute(mul(row.value[p], finest_gap(newton->problem, k))));
            change[k] = add(change[k], absolute(mul(row.value[p], finest_gap(newton->problem, j))));
        }
    }
}

/* Huge multipliers that cancel one another would hide any slope in their rounding; and at a corner
 * such as that of x·y = 0, in the gap to a bound. */
static void test_multipliers(Judge *judge, Judgement *judgement) {
    const Newton *const newton = judge->newton;
    const Point *const point = newton->balance.point;
    const int n = judge->problem->n;
    real pull = ZERO;
    for (int j = 0; j < n; j++)
        pull = larger(pull, mul(absolute(point->g[j]), newton->scale[j]));
    const real most = add(mul(root(root(epsilon())), pull), newton_objective_noise(newton));
    find_coupling_in_gaps(newton, newton->work);
    for (int j = 0; j < n && is_positive(pull); j++) {
        const real hidden =
            newton->side[j] ? newton->work[j] : mul(epsilon(), newton->balance.terms[j]);
        compare(judgement, TEST_MULTIPLIERS, j, mul(hidden, newton->scale[j]),
                newton->side[j] ? add(times(1000, pull), most) : most);
    }
}

/* A constraint is met only to a rounding error that is not small beside its own size. */
static bool limits_are_blurred(const Judge *judge) {
    const Problem *const problem = judge->problem;
    const Balance *const balance = &judge->newton->balance;
    for (int i = 0, k = problem->n; i < problem->m; i++, k++) {
        if (judge->standing[k] == STANDING_INSIDE)
            continue;
        const real size = constraint_size(
            problem, i,
            judge->standing[k] == STANDING_AT_UPPER ? problem->upper[k] : problem->lower[k]);
        if (is_positive(size) && gt(balance->noise[k], over(size, 100)))
            return true;
    }
    return false;
}

/* A step that is short only beside a distant origin may be the first of many. */
static bool still_promises(const Judge *judge) {
    const Newton *const newton = judge->newton;
    const Balance *const balance = &newton->balance;
    if (newton->curvature != CURVATURE_POSITIVE ||
        (judge->problem->box && !judge->problem->box->oracle->functions))
        return false;
    bool is_significant = false;
    for (int j = 0; j < judge->problem->n; j++)
        is_significant |=
            gt(absolute(significant_residual(balance, j)), judge->spill[j]) &&
            lt(absolute(newton->d[j]),
               mul(mul(judge->tol, root(judge->tol)), absolute(balance->point->x[j]))) &&
            gt(absolute(newton->d[j]), mul(times(16, epsilon()), absolute(balance->point->x[j])));
    return is_significant &&
           gt(promised_gain(newton), mul(judge->tol, absolute(balance->point->f)));
}

/* With no factors at hand, an equation's terms may spill a share of the variables' last bits. */
Judgement judge_feasibility(Judge *judge) {
    const Newton *const newton = judge->newton;
    const int n = judge->problem->n;
    find_sizes(judge);
    matrix_multiply_sizes(&newton->balance.point->J, newton->scale, judge->spill + n);
    rescale(judge->problem->m, epsilon(), judge->spill + n);
    Judgement judgement = {.verdict = VERDICT_VIOLATED, .quantity = -1};
    test_feasibility(judge, &judgement);
    return judgement;
}

Judgement judge_first_order(Judge *judge, const Point *point, const real *z) {
    static void (*const tests[])(Judge *, Judgement *) = {test_feasibility,  test_complementarity,
                                                          test_stationarity, test_signs,
                                                          test_gain,         test_multipliers};
    newton_find(judge->newton, point, z);
    find_sizes(judge);
    Judgement judgement = {.quantity = -1,
                           .curvature = judge->newton->curvature,
                           .is_exact = is_exact(&judge->newton->balance)};
    clear(judge->problem->n + judge->problem->m, judge->spill);
    if (!judgement.is_exact && le(judge->newton->length, root(root(epsilon()))))
        find_spill(judge->newton, judge->direction, judge->spill);
    const size_t count = has_objective(judge->problem) ? sizeof tests / sizeof *tests : 1;
    for (size_t k = 0; k < count && !judgement.failed; k++)
        tests[k](judge, &judgement);
    judgement.verdict = judgement.failed == TEST_FEASIBILITY ? VERDICT_VIOLATED
                        : judgement.failed                   ? VERDICT_NOT_STATIONARY
                                                             : VERDICT_OPTIMAL;
    if (!judgement.failed && !judgement.is_exact && still_promises(judge))
        judgement.doubt = DOUBT_BLURRED;
    if (!judgement.failed && limits_are_blurred(judge))
        judgement.doubt = DOUBT_LIMITS;
    return judgement;
}

Judgement judge_point(Judge *judge, const Point *point, const real *z) {
    return judge_second_order(judge, judge_first_order(judge, point, z));
}
