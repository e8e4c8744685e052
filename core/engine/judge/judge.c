#include "engine/judge/judge.h"

#include "engine/evaluate/scale.h"
#include "engine/linalg/working_set.h"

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
                     .excused = NEW(arena, real, n),
                     .stiffness = NEW(arena, real, n)};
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

/* Keeps the multipliers that complementarity allows, and works out the residual with its terms.
 * Returns whether they so dwarf the objective that its slope is lost in their rounding. */
static bool balance(Judge *judge, const Point *point, const real *z, bool thorough) {
    const int n = judge->problem->n;
    KktPoint *const kkt = &judge->kkt;
    for (int j = 0; j < n; j++) {
        kkt->residual[j] = point->g[j];
        kkt->terms[j] = absolute(point->g[j]);
    }
    for (int k = n; k < n + judge->problem->m; k++) {
        const bool kept = !is_zero(z[k]) && may_have_multiplier(judge, point, k, z[k], thorough);
        kkt->z[k] = kept ? z[k] : ZERO;
    }
    matrix_add_transposed(&point->J, kkt->z + n, kkt->residual);
    matrix_add_transposed_sizes(&point->J, kkt->z + n, kkt->terms);
    /* Huge multipliers that cancel each other must not excuse the objective's slope. */
    const real most = quo(max_norm(n, point->g), root(judge->tol));
    bool inflated = false;
    for (int j = 0; j < n; j++) {
        const real needed = neg(kkt->residual[j]);
        kkt->z[j] = may_have_multiplier(judge, point, j, needed, thorough) ? needed : ZERO;
        kkt->residual[j] = add(kkt->residual[j], kkt->z[j]);
        inflated |=
            is_zero(kkt->z[j]) && gt(kkt->terms[j], larger(quo(most, root(judge->tol)), ONE));
        kkt->terms[j] = smaller(kkt->terms[j], most);
    }
    return inflated;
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

/* The change in each component of the gradient over a move of every variable by its size. */
static void find_stiffness(Judge *judge, const Point *point, const Matrix *H) {
    real *const size = judge->excused;
    for (int j = 0; j < judge->problem->n; j++)
        size[j] = variable_size(judge->problem, point, j);
    matrix_multiply_sizes(H, size, judge->stiffness);
}

/* By the Hessian of an earlier point, if there is one. */
static bool is_far_from_stationary(Judge *judge, const Point *point) {
    const Problem *const problem = judge->problem;
    if (!earlier_hessian(problem))
        return false;
    find_stiffness(judge, point, earlier_hessian(problem));
    const real terms = max_norm(problem->n, judge->kkt.terms);
    for (int j = 0; j < problem->n; j++)
        if (gt(absolute(judge->kkt.residual[j]),
               mul(times(4, judge->tol), add(terms, judge->stiffness[j]))))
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
        const MatrixRow row = matrix_row(&point->J, i);
        for (int k = 0; k < row.count; k++) {
            const int j = row.column[k];
            excused[j] =
                larger(excused[j], smaller(quo(largest, variable_size(problem, point, j)), most));
            kkt->noise[j] = larger(kkt->noise[j], excused[j]);
        }
    }
}

/* Far out on an unbounded ray, rounding would excuse any slope. So it excuses no more than a move
 * of `tol` at unit scale could cause. */
static void find_noise(Judge *judge, const Point *point, bool thorough) {
    real *const excused = judge->excused;
    Problem *const problem = judge->problem;
    KktPoint *const kkt = &judge->kkt;
    const int n = problem->n;
    gradient_rounding(problem, point, kkt->z + n, judge->inner_terms, kkt->noise);
    rescale(n, rounding_allowance(judge->tol), kkt->noise);
    const real most = mul(times(10, judge->tol), larger(max_norm(n, kkt->terms), ONE));
    for (int j = 0; j < n; j++) {
        const real inner = quo(judge->inner_terms[j], larger(absolute(point->x[j]), ONE));
        excused[j] =
            smaller(kkt->noise[j],
                    mul(judge->tol,
                        add(inner, quo(judge->stiffness[j], larger(absolute(point->x[j]), ONE)))));
        if (!thorough) /* the bound is a worst case, and the method may well do better */
            excused[j] = smaller(excused[j], most);
    }
    share_noise(judge, point);
}

/* Where the terms vanish, the Newton step serves. But a short step may leave a large slope under
 * strong curvature, so the residual must be small too. The first variable for which it is not. */
static int first_steep(const Judge *judge, const real *noise) {
    const Problem *const problem = judge->problem;
    const KktPoint *const kkt = &judge->kkt;
    const real terms = max_norm(problem->n, kkt->terms);
    for (int j = 0; j < problem->n; j++) {
        const real size = larger(terms, smaller(judge->stiffness[j], ONE));
        if (!le(absolute(kkt->residual[j]), add(mul(judge->tol, size), noise[j])))
            return j;
    }
    return -1;
}

/* Differences of values that hardly change are 0 anywhere. Their error must be small beside the
 * slopes and curvatures that they do show. */
static bool is_too_noisy(const Judge *judge, const Point *point) {
    const Problem *const problem = judge->problem;
    real noise = ZERO;
    real signal = ZERO;
    for (int j = 0; j < problem->n; j++) {
        const real size = variable_size(problem, point, j);
        noise = larger(noise, mul(judge->kkt.noise[j], size));
        signal = larger(signal, mul(add(judge->kkt.terms[j], judge->stiffness[j]), size));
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
static bool is_a_short_step_away(Judge *judge, const Point *point, Curvature curvature,
                                 bool thorough) {
    if (curvature == CURVATURE_FLAT) {
        /* To differences a narrow valley looks flat too: the method must first go as far as it can.
         */
        if ((judge->problem->box && !thorough) || first_steep(judge, judge->excused) >= 0)
            return false;
        if (is_level(judge, point))
            return true;
    }
    return le(tangent_newton_length(judge->tangent, &judge->kkt), judge->tol);
}

static Curvature find_curvature(Judge *judge, const Point *point, const Matrix *H) {
    if (!judge->tangent)
        judge->tangent = tangent_new(judge->problem, judge->tol);
    return tangent_curvature(judge->tangent, point, &judge->kkt, H);
}

static Judgement not_stationary(Test failed, int quantity, Curvature curvature) {
    return (Judgement){VERDICT_NOT_STATIONARY, failed, quantity, curvature};
}

/* `unbalanced` is a variable whose residual is not small against its terms, or −1. */
static Judgement judge_second_order(Judge *judge, const Point *point, const Matrix *H,
                                    int unbalanced, bool thorough) {
    Problem *const problem = judge->problem;
    for (int k = 0; k < problem->n + problem->m; k++)
        judge->kkt.standing[k] = standing_of(judge, point, k, thorough);
    const Curvature curvature = find_curvature(judge, point, H);
    if (curvature == CURVATURE_NEGATIVE)
        return (Judgement){VERDICT_SADDLE, TEST_CURVATURE, -1, curvature};
    if (unbalanced >= 0 && !is_a_short_step_away(judge, point, curvature, thorough))
        return not_stationary(TEST_STATIONARITY, unbalanced, curvature);
    if (problem->box && problem->box->measured && is_too_noisy(judge, point))
        return not_stationary(TEST_NOISE, -1, curvature);
    if (is_zero(max_norm(problem->n, point->g)) && curvature == CURVATURE_FLAT &&
        slopes_underflow(problem, point))
        return not_stationary(TEST_UNDERFLOW, -1, curvature);
    return (Judgement){VERDICT_OPTIMAL, TEST_NONE, -1,
                       hessian_is_finite(problem) ? curvature : CURVATURE_UNKNOWN};
}

static Judgement judge_stationarity(Judge *judge, const Point *point, const real *z,
                                    bool thorough) {
    Problem *const problem = judge->problem;
    const bool inflated = balance(judge, point, z, thorough);
    int unbalanced = first_unbalanced(judge, NULL);
    if (inflated || (unbalanced >= 0 && !thorough && is_far_from_stationary(judge, point)))
        return not_stationary(TEST_STATIONARITY, unbalanced < 0 ? 0 : unbalanced,
                              CURVATURE_UNKNOWN);
    const Matrix *const H = hessian(problem, point, ONE, judge->kkt.z + problem->n);
    clear(problem->n, judge->kkt.noise);
    if (unbalanced >= 0 || problem->box) {
        find_stiffness(judge, point, H);
        find_noise(judge, point, thorough);
        unbalanced = first_unbalanced(judge, judge->excused);
    }
    const int steep = unbalanced >= 0 ? first_steep(judge, judge->kkt.noise) : -1;
    if (steep >= 0)
        return not_stationary(TEST_STATIONARITY, steep, CURVATURE_UNKNOWN);
    const int costly = first_costly_gap(judge, point);
    if (costly >= 0)
        return not_stationary(TEST_COMPLEMENTARITY, costly, CURVATURE_UNKNOWN);
    return judge_second_order(judge, point, H, unbalanced, thorough);
}

Judgement judge_point(Judge *judge, const Point *point, const real *z, bool thorough) {
    Problem *const problem = judge->problem;
    const int violated = first_violated(problem, point, judge->tol, thorough);
    if (violated >= 0)
        return (Judgement){VERDICT_VIOLATED, TEST_FEASIBILITY, violated, CURVATURE_UNKNOWN};
    if (problem->sense)
        return judge_stationarity(judge, point, z, thorough);
    clear(problem->n + problem->m, judge->kkt.z);
    return (Judgement){VERDICT_OPTIMAL, TEST_NONE, -1, CURVATURE_UNKNOWN};
}

Curvature judge_curvature(Judge *judge, const Point *point, const real *z) {
    Problem *const problem = judge->problem;
    const int n = problem->n;
    balance(judge, point, z, true);
    judge_standings(judge, point);
    copy(n + problem->m, z, judge->kkt.z);
    clear(n, judge->kkt.residual);
    clear(n, judge->kkt.noise);
    const Curvature curvature = find_curvature(judge, point, hessian(problem, point, ONE, z + n));
    return hessian_is_finite(problem) ? curvature : CURVATURE_UNKNOWN;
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
