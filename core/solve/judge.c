#include "solve/judge.h"

#include "evaluate/scale.h"
#include "linalg/working_set.h"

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
                     .inner_terms = NEW(arena, real, n),
                     .excused = NEW(arena, real, n)};
}

static Standing standing_of(Judge *judge, const Point *point, int k, bool thorough) {
    Problem *const problem = judge->problem;
    const real above_lower = sub(point->x[k], problem->lower[k]);
    const real below_upper = sub(problem->upper[k], point->x[k]);
    const bool nearer_lower = le(above_lower, below_upper);
    const real gap = nearer_lower ? above_lower : below_upper;
    if (!is_finite(gap) && is_positive(gap))
        return STANDING_INSIDE;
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
    return is_finite(limit) && is_finite(multiplier) &&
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
    judge->inflated = false;
    for (int j = 0; j < n; j++) {
        const real needed = neg(kkt->residual[j]);
        kkt->z[j] = may_have_multiplier(judge, point, j, needed, thorough) ? needed : ZERO;
        kkt->residual[j] = add(kkt->residual[j], kkt->z[j]);
        judge->inflated |=
            is_zero(kkt->z[j]) && gt(kkt->terms[j], larger(quo(most, root(judge->tol)), ONE));
        kkt->terms[j] = smaller(kkt->terms[j], most);
    }
}

static bool is_rounding(const Judge *judge, const Point *point, int k, real gap) {
    const real allowance = rounding_allowance(judge->tol);
    return k < judge->problem->n
               ? le(absolute(gap), mul(allowance, absolute(point->x[k])))
               : gap_is_negligible(judge->problem, point, k, gap, allowance, true);
}

/* A gap within tolerance still costs the objective gap times multiplier. The first quantity for
 * which that is too much; −1 for none. */
static int first_costly_gap(Judge *judge, const Point *point) {
    Problem *const problem = judge->problem;
    const KktPoint *const kkt = &judge->kkt;
    const real size = larger(absolute_dot(problem->n, kkt->terms, point->x), absolute(point->f));
    for (int k = 0; k < problem->n + problem->m; k++) {
        if (is_zero(kkt->z[k]) || is_equality(problem, k))
            continue;
        const real gap =
            sub(point->x[k], is_positive(kkt->z[k]) ? problem->upper[k] : problem->lower[k]);
        if (gt(absolute(mul(gap, kkt->z[k])), mul(times(10, judge->tol), larger(size, ONE))) &&
            !is_rounding(judge, point, k, gap))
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
    const bool has_whole_hessian = problem->H && !is_zero(problem->H_weights[problem->m]);
    for (int j = 0; j < problem->n && has_whole_hessian; j++)
        if (gt(absolute(judge->kkt.residual[j]),
               mul(times(4, judge->tol), add(terms, stiffness(problem, point, problem->H, j)))))
            return true;
    return false;
}

/* Multipliers come from all the variables at once, so the rounding in any of them reaches each one
 * that an active constraint involves. */
static void share_noise(Judge *judge, const Point *point) {
    real *const excused = judge->excused;
    const Problem *const problem = judge->problem;
    KktPoint *const kkt = &judge->kkt;
    const real solving = smaller(working_set_tolerance(), judge->tol);
    real largest = ZERO;
    for (int j = 0; j < problem->n; j++)
        if (is_zero(kkt->z[j]))
            largest = larger(largest, mul(add(excused[j], mul(solving, kkt->terms[j])),
                                          variable_size(problem, point, j)));
    const real most = mul(judge->tol, larger(max_norm(problem->n, kkt->terms), ONE));
    for (int i = 0; i < problem->m; i++) {
        if (is_zero(kkt->z[problem->n + i]) && !is_equality(problem, problem->n + i))
            continue;
        int count;
        const int *const variable = constraint_pattern(problem, i, &count);
        for (int k = 0; k < count; k++) {
            const int j = variable[k];
            excused[j] =
                larger(excused[j], smaller(quo(largest, variable_size(problem, point, j)), most));
            kkt->noise[j] = larger(kkt->noise[j], excused[j]);
        }
    }
}

/* Far out on an unbounded ray, rounding would excuse any slope. So it excuses no more than a move
 * of `tol` at unit scale could cause. */
static void find_noise(Judge *judge, const Point *point, const real *H, bool thorough) {
    real *const excused = judge->excused;
    Problem *const problem = judge->problem;
    KktPoint *const kkt = &judge->kkt;
    const int n = problem->n;
    gradient_rounding(problem, point, kkt->z + n, judge->inner_terms, kkt->noise);
    rescale(n, rounding_allowance(judge->tol), kkt->noise);
    const real most = mul(times(10, judge->tol), larger(max_norm(n, kkt->terms), ONE));
    for (int j = 0; j < n; j++) {
        const real inner = quo(judge->inner_terms[j], larger(absolute(point->x[j]), ONE));
        excused[j] = smaller(kkt->noise[j], mul(judge->tol, add(inner, max_norm(n, ROW(H, j, n)))));
        if (!thorough) /* the bound is a worst case, and the method may well do better */
            excused[j] = smaller(excused[j], most);
    }
    share_noise(judge, point);
}

/* Where the terms vanish, the Newton step serves. But a short step may leave a large slope under
 * strong curvature, so the residual must be small too. The first variable for which it is not. */
static int first_steep(const Judge *judge, const Point *point, const real *H, const real *noise) {
    const Problem *const problem = judge->problem;
    const KktPoint *const kkt = &judge->kkt;
    const real terms = max_norm(problem->n, kkt->terms);
    for (int j = 0; j < problem->n; j++) {
        const real size = larger(terms, smaller(stiffness(problem, point, H, j), ONE));
        if (!le(absolute(kkt->residual[j]), add(mul(judge->tol, size), noise[j])))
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

/* Along a flat direction the Newton step is noise over noise. What is left of the residual must
 * then be far below its innermost terms, and unable to change f over a move of the variables' own
 * size. */
static bool is_level(const Judge *judge, const Point *point) {
    for (int j = 0; j < judge->problem->n; j++) {
        const real residual = absolute(judge->kkt.residual[j]);
        const real by_terms = over(judge->inner_terms[j], 1000);
        const real by_f = quo(absolute(point->f), variable_size(judge->problem, point, j));
        if (gt(residual, add(judge->excused[j],
                             mul(judge->tol, add(judge->kkt.terms[j], smaller(by_terms, by_f))))))
            return false;
    }
    return true;
}

/* For a residual that is not small against its own terms, once the curvature is known. */
static bool is_a_short_step_away(Judge *judge, const Point *point, const real *H, bool thorough) {
    if (judge->curvature == CURVATURE_FLAT) {
        /* To differences a narrow valley looks flat too: the method must first go as far as it can.
         */
        if ((judge->problem->box && !thorough) || first_steep(judge, point, H, judge->excused) >= 0)
            return false;
        if (is_level(judge, point))
            return true;
    }
    return le(tangent_newton_length(judge->tangent, point, &judge->kkt), judge->tol);
}

static void find_curvature(Judge *judge, const Point *point, const real *H) {
    if (!judge->tangent)
        judge->tangent = tangent_new(judge->problem, judge->tol);
    judge->curvature = tangent_curvature(judge->tangent, point, &judge->kkt, H);
}

static Verdict judge_stationarity(Judge *judge, const Point *point, bool thorough) {
    Problem *const problem = judge->problem;
    judge->culprit = first_unbalanced(judge, NULL);
    if (judge->inflated && judge->culprit < 0)
        judge->culprit = 0;
    if (judge->culprit >= 0 &&
        (judge->inflated || (!thorough && is_far_from_stationary(judge, point))))
        return VERDICT_NOT_STATIONARY;
    const real *const H = hessian(problem, point, ONE, judge->kkt.z + problem->n);
    clear(problem->n, judge->kkt.noise);
    if (judge->culprit >= 0 || problem->box) {
        find_noise(judge, point, H, thorough);
        judge->culprit = first_unbalanced(judge, judge->excused);
    }
    const bool unbalanced = judge->culprit >= 0;
    const int steep = unbalanced ? first_steep(judge, point, H, judge->kkt.noise) : -1;
    const int flawed = steep >= 0 ? steep : first_costly_gap(judge, point);
    if (flawed >= 0) {
        judge->culprit = flawed;
        return VERDICT_NOT_STATIONARY;
    }
    for (int k = 0; k < problem->n + problem->m; k++)
        judge->kkt.standing[k] = standing_of(judge, point, k, thorough);
    find_curvature(judge, point, H);
    if (judge->curvature == CURVATURE_NEGATIVE)
        return VERDICT_SADDLE;
    if (unbalanced && !is_a_short_step_away(judge, point, H, thorough))
        return VERDICT_NOT_STATIONARY;
    judge->too_noisy = problem->box && problem->box->measured && is_too_noisy(judge, point, H);
    if (judge->too_noisy) {
        judge->culprit = 0;
        return VERDICT_NOT_STATIONARY;
    }
    judge->underflows = is_zero(max_norm(problem->n, point->g)) &&
                        judge->curvature == CURVATURE_FLAT && slopes_underflow(problem, point);
    if (judge->underflows) {
        judge->culprit = 0;
        return VERDICT_NOT_STATIONARY;
    }
    if (!problem->H_is_finite)
        judge->curvature = CURVATURE_UNKNOWN;
    return VERDICT_OPTIMAL;
}

Verdict judge_point(Judge *judge, const Point *point, const real *z, bool thorough) {
    Problem *const problem = judge->problem;
    judge->curvature = CURVATURE_UNKNOWN;
    judge->too_noisy = judge->underflows = false;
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
    balance(judge, point, z, true);
    judge_standings(judge, point);
    copy(n + problem->m, z, judge->kkt.z);
    clear(n, judge->kkt.residual);
    clear(n, judge->kkt.noise);
    find_curvature(judge, point, hessian(problem, point, ONE, z + n));
    return problem->H_is_finite ? judge->curvature : CURVATURE_UNKNOWN;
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
