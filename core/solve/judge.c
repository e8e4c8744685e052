#include "solve/judge.h"

#include "evaluate/scale.h"

void judge_start(Judge *judge, Problem *problem, real tol) {
    Arena *const arena = problem->arena;
    const int n = problem->n;
    *judge = (Judge){.problem = problem,
                     .tol = tol,
                     .kkt = {.z = NEW(arena, real, n + problem->m),
                             .standing = NEW(arena, Standing, n + problem->m),
                             .residual = NEW(arena, real, n),
                             .terms = NEW(arena, real, n),
                             .noise = NEW(arena, real, n)},
                     .inner_terms = NEW(arena, real, n)};
}

static Standing standing_of(Judge *judge, const Point *point, int k, bool thorough) {
    Problem *const problem = judge->problem;
    const real above_lower = sub(point->x[k], problem->lower[k]);
    const real below_upper = sub(problem->upper[k], point->x[k]);
    const bool nearer_lower = le(above_lower, below_upper);
    const real gap = nearer_lower ? above_lower : below_upper;
    if (!gap_is_negligible(problem, point, k, gap, judge->tol, thorough))
        return is_positive(gap) ? STANDING_INSIDE : STANDING_VIOLATED;
    return is_equality(problem, k) ? STANDING_FIXED
           : nearer_lower          ? STANDING_AT_LOWER
                                   : STANDING_AT_UPPER;
}

void judge_standings(Judge *judge, const Point *point) {
    for (int k = 0; k < judge->problem->n + judge->problem->m; k++)
        judge->kkt.standing[k] = standing_of(judge, point, k, true);
}

/* Whether quantity k is at the limit to which the sign of its multiplier points. */
static bool may_have_multiplier(Judge *judge, const Point *point, int k, real multiplier,
                                bool thorough) {
    Problem *const problem = judge->problem;
    const real limit = is_positive(multiplier) ? problem->upper[k] : problem->lower[k];
    return is_finite(multiplier) &&
           gap_is_negligible(problem, point, k, sub(point->x[k], limit), judge->tol, thorough);
}

/* Keeps the multipliers that complementarity allows, and works out the residual with its terms. */
static void balance(Judge *judge, const Point *point, const real *z, bool thorough) {
    const int n = judge->problem->n;
    KktPoint *const kkt = &judge->kkt;
    for (int j = 0; j < n; j++) {
        kkt->residual[j] = point->g[j];
        kkt->terms[j] = absolute(point->g[j]);
    }
    for (int i = 0, k = n; i < judge->problem->m; i++, k++) {
        const bool kept = !is_zero(z[k]) && may_have_multiplier(judge, point, k, z[k], thorough);
        kkt->z[k] = kept ? z[k] : ZERO;
        for (int j = 0; j < n && kept; j++) {
            const real term = mul(z[k], ROW(point->J, i, n)[j]);
            kkt->residual[j] = add(kkt->residual[j], term);
            kkt->terms[j] = add(kkt->terms[j], absolute(term));
        }
    }
    /* Huge multipliers that cancel each other must not excuse the objective's slope. */
    const real most = quo(max_norm(n, point->g), root(judge->tol));
    for (int j = 0; j < n; j++) {
        const real needed = neg(kkt->residual[j]);
        kkt->z[j] = may_have_multiplier(judge, point, j, needed, thorough) ? needed : ZERO;
        kkt->residual[j] = add(kkt->residual[j], kkt->z[j]);
        kkt->terms[j] = smaller(kkt->terms[j], most);
    }
}

/* A gap within tolerance still costs the objective gap times multiplier. The first quantity for
 * which that is too much; −1 for none. */
static int first_costly_gap(Judge *judge, const Point *point) {
    Problem *const problem = judge->problem;
    const KktPoint *const kkt = &judge->kkt;
    const real size = larger(max_norm(problem->n, kkt->terms), absolute(point->f));
    for (int k = 0; k < problem->n + problem->m; k++) {
        if (is_zero(kkt->z[k]) || is_equality(problem, k))
            continue;
        const real gap =
            sub(point->x[k], is_positive(kkt->z[k]) ? problem->upper[k] : problem->lower[k]);
        if (gt(absolute(mul(gap, kkt->z[k])), mul(times(10, judge->tol), larger(size, ONE))) &&
            !gap_is_negligible(problem, point, k, gap, rounding_allowance(judge->tol), true))
            return k;
    }
    return -1;
}

/* The first variable whose residual is not small against its own terms, nor (if `noise`) within
 * rounding; −1 for none. */
static int first_unbalanced(const Judge *judge, const real *noise) {
    const KktPoint *const kkt = &judge->kkt;
    for (int j = 0; j < judge->problem->n; j++) {
        const real allowed = add(mul(judge->tol, kkt->terms[j]), noise ? noise[j] : ZERO);
        if (!le(absolute(kkt->residual[j]), allowed))
            return j;
    }
    return -1;
}

/* The change in component j of the gradient over a move of every variable by its size. */
static real stiffness(const Problem *problem, const Point *point, const real *H, int j) {
    real sum = ZERO;
    for (int k = 0; k < problem->n; k++)
        sum = add(sum, mul(absolute(ROW(H, j, problem->n)[k]), variable_size(problem, point, k)));
    return sum;
}

/* By the Hessian of an earlier point, if there is one. */
static bool is_far_from_stationary(const Judge *judge, const Point *point) {
    const Problem *const problem = judge->problem;
    const real terms = max_norm(problem->n, judge->kkt.terms);
    for (int j = 0; j < problem->n && problem->H; j++)
        if (gt(absolute(judge->kkt.residual[j]),
               mul(times(4, judge->tol), add(terms, stiffness(problem, point, problem->H, j)))))
            return true;
    return false;
}

/* Far out on an unbounded ray, rounding would excuse any slope. So it excuses no more than a move
 * of `tol` at unit scale could cause. */
static void find_noise(Judge *judge, const Point *point, const real *H, real *excused) {
    Problem *const problem = judge->problem;
    KktPoint *const kkt = &judge->kkt;
    const int n = problem->n;
    gradient_rounding(problem, point, kkt->z + n, judge->inner_terms, kkt->noise);
    rescale(n, rounding_allowance(judge->tol), kkt->noise);
    for (int j = 0; j < n; j++) {
        const real inner = quo(judge->inner_terms[j], larger(absolute(point->x[j]), ONE));
        excused[j] = smaller(kkt->noise[j], mul(judge->tol, add(inner, max_norm(n, ROW(H, j, n)))));
    }
}

/* Where the terms vanish, the Newton step serves. But a short step may leave a large slope under
 * strong curvature, so the residual must be small too. The first variable for which it is not. */
static int first_steep(const Judge *judge, const Point *point, const real *H) {
    const Problem *const problem = judge->problem;
    const KktPoint *const kkt = &judge->kkt;
    const real terms = max_norm(problem->n, kkt->terms);
    for (int j = 0; j < problem->n; j++) {
        const real size = larger(terms, smaller(stiffness(problem, point, H, j), ONE));
        if (!le(absolute(kkt->residual[j]), add(mul(judge->tol, size), kkt->noise[j])))
            return j;
    }
    return -1;
}

/* Differences of values that hardly change are 0 anywhere. Their error must be small beside the
 * slopes and curvatures that they do show. */
static bool is_too_noisy(const Judge *judge, const Point *point, const real *H) {
    const Problem *const problem = judge->problem;
    real noise = ZERO;
    real signal = ZERO;
    for (int j = 0; j < problem->n; j++) {
        const real size = variable_size(problem, point, j);
        noise = larger(noise, mul(judge->kkt.noise[j], size));
        signal =
            larger(signal, mul(add(judge->kkt.terms[j], stiffness(problem, point, H, j)), size));
    }
    return gt(noise, mul(smaller(times(100, judge->tol), ratio(1, 10)), signal));
}

static Verdict judge_stationarity(Judge *judge, const Point *point, bool thorough) {
    Problem *const problem = judge->problem;
    judge->culprit = first_unbalanced(judge, NULL);
    if (judge->culprit >= 0 && !thorough && is_far_from_stationary(judge, point))
        return VERDICT_NOT_STATIONARY;
    const real *const H = hessian(problem, point, ONE, judge->kkt.z + problem->n);
    clear(problem->n, judge->kkt.noise);
    if (judge->culprit >= 0 || problem->box) {
        real *const excused = judge->inner_terms;
        find_noise(judge, point, H, excused);
        judge->culprit = first_unbalanced(judge, excused);
    }
    const bool needs_newton_step = judge->culprit >= 0;
    const int steep =
        needs_newton_step ? first_steep(judge, point, H) : first_costly_gap(judge, point);
    if (steep >= 0 || (needs_newton_step && first_costly_gap(judge, point) >= 0)) {
        judge->culprit = steep >= 0 ? steep : judge->culprit;
        return VERDICT_NOT_STATIONARY;
    }
    if (!judge->tangent)
        judge->tangent = tangent_new(problem, judge->tol);
    for (int k = 0; k < problem->n + problem->m; k++)
        judge->kkt.standing[k] = standing_of(judge, point, k, thorough);
    judge->curvature = tangent_curvature(judge->tangent, point, &judge->kkt, H);
    if (judge->curvature == CURVATURE_NEGATIVE)
        return VERDICT_SADDLE;
    if (needs_newton_step &&
        !le(tangent_newton_length(judge->tangent, point, &judge->kkt), judge->tol))
        return VERDICT_NOT_STATIONARY;
    judge->too_noisy = problem->box && problem->box->measured && is_too_noisy(judge, point, H);
    if (judge->too_noisy)
        return VERDICT_NOT_STATIONARY;
    if (!problem->H_is_finite)
        judge->curvature = CURVATURE_UNKNOWN;
    return VERDICT_OPTIMAL;
}

Verdict judge_point(Judge *judge, const Point *point, const real *z, bool thorough) {
    Problem *const problem = judge->problem;
    judge->curvature = CURVATURE_UNKNOWN;
    judge->too_noisy = false;
    judge->culprit = first_violated(problem, point, judge->tol, thorough);
    if (judge->culprit >= 0)
        return VERDICT_VIOLATED;
    if (!problem->sense) {
        clear(problem->n + problem->m, judge->kkt.z);
        return VERDICT_OPTIMAL;
    }
    balance(judge, point, z, thorough);
    return judge_stationarity(judge, point, thorough);
}

Curvature judge_curvature(Judge *judge, const Point *point, const real *z) {
    Problem *const problem = judge->problem;
    const int n = problem->n;
    if (!judge->tangent)
        judge->tangent = tangent_new(problem, judge->tol);
    balance(judge, point, z, true);
    judge_standings(judge, point);
    copy(n + problem->m, z, judge->kkt.z);
    clear(n, judge->kkt.residual);
    clear(n, judge->kkt.noise);
    const real *const H = hessian(problem, point, ONE, z + n);
    return problem->H_is_finite ? tangent_curvature(judge->tangent, point, &judge->kkt, H)
                                : CURVATURE_UNKNOWN;
}

real stationarity_residual(Judge *judge, const Point *point, const real *z) {
    const int n = judge->problem->n;
    real *const residual = judge->inner_terms;
    lagrangian_gradient(judge->problem, point, z + n, residual);
    axpy(n, ONE, z, residual);
    return all_finite(n, residual) ? max_norm(n, residual) : not_a_number();
}

real feasibility_residual(const Problem *problem, const Point *point) {
    real worst = ZERO;
    for (int k = 0; k < problem->n + problem->m; k++)
        worst = larger(worst, absolute(excess(problem, k, point->x[k])));
    return all_finite(problem->n + problem->m, point->x) ? worst : not_a_number();
}

/* A multiplier that points at a limit which is not there counts whole. */
real complementarity_residual(const Problem *problem, const Point *point, const real *z) {
    real worst = ZERO;
    for (int k = 0; k < problem->n + problem->m; k++) {
        const real limit = is_positive(z[k]) ? problem->upper[k] : problem->lower[k];
        if (!is_equality(problem, k))
            worst = larger(worst,
                           absolute(is_finite(limit) ? mul(z[k], sub(point->x[k], limit)) : z[k]));
    }
    return worst;
}
