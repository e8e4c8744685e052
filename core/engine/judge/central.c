#include "engine/judge/central.h"

#include "engine/evaluate/scale.h"

static real gap_of_multiplier(const Problem *problem, const Point *point, int k, real z) {
    return absolute(sub(limit_ahead(problem, k, z), point->x[k]));
}

static real product(const Problem *problem, const Point *point, int k, real z) {
    const real gap = gap_of_multiplier(problem, point, k, z);
    return !is_equality(problem, k) && is_finite(gap) ? mul(absolute(z), gap) : ZERO;
}

real duality_gap(const Problem *problem, const Point *point, const real *z) {
    real sum = ZERO;
    for (int k = 0; k < problem->n + problem->m; k++)
        sum = add(sum, product(problem, point, k, z[k]));
    return sum;
}

real largest_gap(const Problem *problem, const Point *point, const real *z) {
    real most = ZERO;
    for (int k = 0; k < problem->n + problem->m; k++)
        most = larger(most, product(problem, point, k, z[k]));
    return most;
}

/* The multipliers, less those that point at no limit. */
static void keep_signed(const Problem *problem, const Point *point, const real *z, real *kept) {
    for (int k = 0; k < problem->n + problem->m; k++)
        kept[k] = is_finite(gap_of_multiplier(problem, point, k, z[k])) ? z[k] : ZERO;
}

/* The curvature of a barrier of weight μ, or of the one that has this multiplier if that is more.
 */
static real stiffness(const Problem *problem, const Point *point, int k, real z, real mu) {
    if (is_equality(problem, k))
        return infinite();
    const real barrier = add(quo(mu, square(sub(point->x[k], problem->lower[k]))),
                             quo(mu, square(sub(problem->upper[k], point->x[k]))));
    return larger(barrier, quo(absolute(z), gap_of_multiplier(problem, point, k, z)));
}

static bool factor_with_springs(Newton *newton, real mu) {
    Problem *const problem = newton->problem;
    const Point *const point = newton->balance.point;
    KktSystem *const system = problem_system(problem);
    for (int k = 0; k < problem->n + problem->m; k++) {
        const real spring = stiffness(problem, point, k, newton->z[k], mu);
        if (k < problem->n)
            kkt_select(system, k, is_finite(spring) ? ROLE_PRESENT : ROLE_ABSENT,
                       is_finite(spring) ? add(spring, newton->doubt[k]) : ZERO);
        else
            kkt_select(system, k, is_zero(spring) ? ROLE_ABSENT : ROLE_PRESENT,
                       is_zero(spring) ? ZERO : reciprocal(spring));
    }
    kkt_factor(system, newton->H, &point->J);
    return kkt_is_convex(system) || system->inertia.negative == system->rows;
}

/* Returns what it would gain. */
static real find_step(Newton *newton) {
    Problem *const problem = newton->problem;
    const int n = problem->n;
    real *const b = newton->right_side;
    lagrangian_gradient(problem, newton->balance.point, newton->z + n, b);
    axpy(n, ONE, newton->z, b);
    rescale(n, whole(-1), b);
    clear(problem->m, b + n);
    kkt_solve(problem->system, b, newton->d, root(epsilon()));
    return half(absolute(dot(n, b, newton->d)));
}

/* Each against its own terms, and a share of the largest. */
static int first_unbalanced(const Judge *judge) {
    const Newton *const newton = judge->newton;
    const Balance *const balance = &newton->balance;
    real largest = ZERO;
    for (int j = 0; j < judge->problem->n; j++)
        largest = larger(largest, mul(balance->terms[j], newton->scale[j]));
    for (int j = 0; j < judge->problem->n; j++)
        if (!is_equality(judge->problem, j) &&
            gt(absolute(newton->right_side[j]),
               add(balance->noise[j], mul(judge->tol, add(times(10, balance->terms[j]),
                                                          quo(largest, newton->scale[j]))))))
            return j;
    return -1;
}

/* With no bound ahead, a step that is only fairly short may be one of many along an asymptote. */
static bool step_is_short(const Newton *newton) {
    const Problem *const problem = newton->problem;
    for (int j = 0; j < problem->n; j++) {
        const real ahead = limit_ahead(problem, j, newton->d[j]);
        if (!le(absolute(newton->d[j]), over(newton->scale[j], is_finite(ahead) ? 100 : 10000)))
            return false;
    }
    return true;
}

static Test first_failure(Judge *judge, Judgement *judgement) {
    Problem *const problem = judge->problem;
    Newton *const newton = judge->newton;
    judgement->measure = duality_gap(problem, newton->balance.point, newton->z);
    if (gt(judgement->measure, judgement->limit))
        return TEST_GAIN;
    if (!factor_with_springs(newton, over(judgement->limit, problem->n + (long)problem->m)))
        return TEST_CURVATURE;
    judgement->measure = find_step(newton);
    if (!le(judgement->measure, judgement->limit))
        return TEST_GAIN;
    judgement->quantity = first_unbalanced(judge);
    if (judgement->quantity >= 0)
        return TEST_STATIONARITY;
    return step_is_short(newton) ? TEST_NONE : TEST_GAIN;
}

Judgement judge_central(Judge *judge, const Point *point, const real *z, real allowed) {
    keep_signed(judge->problem, point, z, judge->newton->z);
    newton_survey(judge->newton, point, judge->newton->z);
    Judgement judgement = judge_feasibility(judge);
    if (judgement.failed)
        return judgement;
    judgement.limit = allowed;
    judgement.failed = first_failure(judge, &judgement);
    judgement.verdict = judgement.failed ? VERDICT_NOT_STATIONARY : VERDICT_OPTIMAL;
    return judgement;
}
