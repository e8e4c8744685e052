/* The QP solver's second phase: primal descent from a feasible point. Newton steps are taken only
 * where H is positive definite; a direction of zero or negative curvature is followed to a limit.
 */
#include "engine/linalg/qp_parts.h"

enum { MOST_VISITS = 3 };

typedef enum { MOVE_NONE, MOVE_MADE, MOVE_BLOCKED, MOVE_ENDLESS } Move;

Qp *qp_new(Arena *arena, int n, int m) {
    Qp *const qp = NEW(arena, Qp, 1);
    qp->n = n;
    qp->m = m;
    qp->H = NEW_MATRIX(arena, n, n);
    qp->A = NEW_MATRIX(arena, m, n);
    real **const short_vectors[] = {&qp->g, &qp->gradient, &qp->w, &qp->r};
    real **const long_vectors[] = {&qp->lower,      &qp->upper,     &qp->slack, &qp->p,
                                   &qp->multiplier, &qp->direction, &qp->dual};
    for (size_t k = 0; k < sizeof short_vectors / sizeof short_vectors[0]; k++)
        *short_vectors[k] = NEW(arena, real, n);
    for (size_t k = 0; k < sizeof long_vectors / sizeof long_vectors[0]; k++)
        *long_vectors[k] = NEW(arena, real, n + m);
    qp->side = NEW(arena, Side, n + m);
    qp->visits = NEW(arena, unsigned char, n + m);
    qp->tolerance = working_set_tolerance();
    working_set_start(&qp->set, arena, n);
    return qp;
}

real qp_normalise_row(Qp *qp, int i) {
    const real length = two_norm(qp->n, ROW(qp->A, i, qp->n));
    if (!is_finite(reciprocal(length))) {
        clear(qp->n, ROW(qp->A, i, qp->n));
        return ONE;
    }
    rescale(qp->n, reciprocal(length), ROW(qp->A, i, qp->n));
    return length;
}

void qp_forget(Qp *qp) {
    memset(qp->side, 0, (size_t)(qp->n + qp->m) * sizeof(Side));
}

static void forget_visits(Qp *qp) {
    memset(qp->visits, 0, (size_t)qp->n + (size_t)qp->m);
    qp->any_released = false;
}

static void update_gradient(Qp *qp) {
    multiply_transposed(qp->n, qp->n, qp->H, qp->p, qp->gradient);
    for (int j = 0; j < qp->n; j++)
        qp->gradient[j] = add(qp->gradient[j], qp->g[j]);
}

/* How far along the direction limit k is, with `extra` room; infinite if it is not approached. */
static inline real distance_to(const Qp *qp, int k, real negligible, real extra) {
    const real speed = absolute(qp->direction[k]);
    if (qp->side[k] || !gt(speed, negligible))
        return infinite();
    const real room =
        is_positive(qp->direction[k]) ? sub(qp->upper[k], qp->p[k]) : sub(qp->p[k], qp->lower[k]);
    return quo(add(larger(room, ZERO), extra), speed);
}

static bool reaches_no_limit(const Qp *qp, real step) {
    for (int k = 0; k < qp->n + qp->m; k++) {
        const real end = add(qp->p[k], mul(step, qp->direction[k]));
        if (!qp->side[k] && !(le(qp->lower[k], end) && le(end, qp->upper[k])))
            return false;
    }
    return true;
}

/* Harris's ratio test: of the limits met first, within their slack, the one met most squarely.
 * Returns −1 if none is met before *step. */
static int first_limit(const Qp *qp, real *step) {
    const real negligible = mul(qp->tolerance, two_norm(qp->n, qp->direction));
    real farthest = *step;
    for (int k = 0; k < qp->n + qp->m; k++)
        farthest = smaller(farthest, distance_to(qp, k, negligible, qp->slack[k]));
    if (!lt(farthest, *step))
        return -1;
    int chosen = -1;
    for (int k = 0; k < qp->n + qp->m; k++) {
        const real distance = distance_to(qp, k, negligible, ZERO);
        if (le(distance, farthest) &&
            (chosen < 0 || gt(absolute(qp->direction[k]), absolute(qp->direction[chosen])))) {
            chosen = k;
            *step = distance;
        }
    }
    return chosen;
}

/* What rounding may leave of the slope along a row of Q. Variables that the row does not involve
 * do not count, so that one steep variable does not hide the others. */
static real slope_noise(const Qp *qp, const real *z) {
    real largest = ZERO;
    for (int j = 0; j < qp->n; j++)
        if (!is_zero(z[j]))
            largest = larger(largest, add(add(absolute(qp->g[j]), absolute(qp->gradient[j])),
                                          absolute(mul(ROW(qp->H, j, qp->n)[j], qp->p[j]))));
    return mul(times(16, epsilon()), largest);
}

/* Goes along qp->direction for `step`, or to the first limit, which joins the working set. */
static Move move(Qp *qp, real step) {
    qp_complete_direction(qp, qp->direction);
    const int k = is_finite(step) && reaches_no_limit(qp, step) ? -1 : first_limit(qp, &step);
    const real length = mul(step, max_norm(qp->n, qp->direction));
    const real gain = neg(mul(step, dot(qp->n, qp->gradient, qp->direction)));
    if (!is_finite(length) || is_nan(gain))
        return MOVE_ENDLESS;
    if (qp->any_released && gt(gain, mul(times(4, length), slope_noise(qp, qp->direction))) &&
        gt(length, mul(qp->tolerance, max_norm(qp->n, qp->p))))
        forget_visits(qp);
    if (is_positive(length)) {
        axpy(qp->n + qp->m, step, qp->direction, qp->p);
        update_gradient(qp);
    }
    if (k < 0)
        return MOVE_MADE;
    qp->side[k] = side_of(qp->direction[k]);
    qp_express(qp, k);
    working_set_add(&qp->set, k, qp->w);
    return MOVE_BLOCKED;
}

/* Tries to move the first row of Z_A to Z_R. Returns the sign of its curvature, 0 if that is noise.
 */
static int try_admitting(Qp *qp) {
    const real *const z = ROW(qp->set.Q, qp->set.convex, qp->n);
    real terms;
    const real curvature = working_set_curvature(&qp->set, qp->H, &terms);
    for (int j = 0; j < qp->n; j++)
        terms = add(terms, mul(square(z[j]), absolute(ROW(qp->H, j, qp->n)[j])));
    const real noise = add(mul(times(4, epsilon()), terms), slope_noise(qp, z));
    if (!gt(absolute(curvature), noise))
        return 0;
    if (is_negative(curvature))
        return -1;
    working_set_admit(&qp->set, curvature);
    return 1;
}

static Move follow_to_limit(Qp *qp) {
    working_set_conjugate(&qp->set, qp->direction);
    if (is_positive(dot(qp->n, qp->gradient, qp->direction)))
        rescale(qp->n, whole(-1), qp->direction);
    return move(qp, infinite());
}

/* The row of Z_A along which the objective is steepest; −1 if it is level along all. */
static int steepest_row(const Qp *qp) {
    real steepest = ZERO;
    int chosen = -1;
    for (int i = qp->set.convex; i < qp->set.free; i++) {
        const real *const z = ROW(qp->set.Q, i, qp->n);
        const real slope = absolute(dot(qp->n, z, qp->gradient));
        if (gt(slope, steepest) && gt(slope, slope_noise(qp, z))) {
            steepest = slope;
            chosen = i;
        }
    }
    return chosen;
}

/* At the minimum over Z_R, looks for descent in Z_A: by slope, and failing that by curvature. */
static Move explore(Qp *qp) {
    WorkingSet *const set = &qp->set;
    const int steepest = steepest_row(qp);
    if (steepest >= 0) {
        working_set_promote(set, steepest);
        return try_admitting(qp) > 0 ? MOVE_MADE : follow_to_limit(qp);
    }
    for (int i = set->convex; i < set->free; i++) {
        working_set_promote(set, i);
        if (try_admitting(qp) < 0)
            return follow_to_limit(qp);
    }
    return MOVE_NONE;
}

static void find_multipliers(Qp *qp) {
    const WorkingSet *const set = &qp->set;
    multiply(set->count, qp->n, ROW(set->Q, set->free, qp->n), qp->gradient, &qp->w[set->free]);
    working_set_coefficients(set, qp->w, qp->r);
    clear(qp->n + qp->m, qp->multiplier);
    for (int i = 0; i < set->count; i++)
        qp->multiplier[set->member[i]] = neg(qp->r[i]);
}

/* Lets go of the limit whose multiplier is most wrong in sign; false if there is none. */
static bool release(Qp *qp) {
    real worst = ZERO;
    int chosen = -1;
    find_multipliers(qp);
    for (int i = 0; i < qp->set.count; i++) {
        const int k = qp->set.member[i];
        const real pull = times(qp->side[k], qp->multiplier[k]);
        if (lt(pull, worst) && !qp_is_equality(qp, k) && qp->visits[k] < MOST_VISITS) {
            worst = pull;
            chosen = i;
        }
    }
    if (chosen < 0)
        return false;
    qp->visits[qp->set.member[chosen]]++;
    qp->any_released = true;
    qp->side[qp->set.member[chosen]] = SIDE_NONE;
    working_set_drop(&qp->set, chosen);
    return true;
}

static Move newton_move(Qp *qp) {
    while (qp->set.convex < qp->set.free && try_admitting(qp) > 0)
        continue;
    if (qp->set.convex == 0)
        return MOVE_NONE;
    working_set_newton(&qp->set, qp->gradient, qp->direction);
    return move(qp, ONE);
}

static QpOutcome descend(Qp *qp) {
    for (int round = 0; round < 100 + 20 * (qp->n + qp->m); round++) {
        Move made = newton_move(qp);
        if (made == MOVE_NONE || made == MOVE_MADE)
            made = explore(qp);
        if (made == MOVE_ENDLESS)
            return QP_UNBOUNDED;
        if (made == MOVE_NONE && !release(qp))
            return QP_SOLVED;
    }
    find_multipliers(qp);
    return QP_UNFINISHED;
}

static QpOutcome solve_from_feasible(Qp *qp) {
    forget_visits(qp);
    update_gradient(qp);
    const QpOutcome outcome = descend(qp);
    for (int k = 0; k < qp->n + qp->m; k++) {
        if (qp->side[k])
            qp->p[k] = qp_limit(qp, k, qp->side[k]);
        if (!qp_is_equality(qp, k) && is_negative(times(qp->side[k], qp->multiplier[k])))
            qp->multiplier[k] = ZERO;
    }
    return outcome;
}

QpOutcome qp_solve(Qp *qp) {
    return qp_project(qp) ? solve_from_feasible(qp) : QP_INFEASIBLE;
}

QpOutcome qp_solve_again(Qp *qp) {
    return qp_project_again(qp) ? solve_from_feasible(qp) : QP_INFEASIBLE;
}

real qp_objective(const Qp *qp) {
    return half(add(dot(qp->n, qp->g, qp->p), dot(qp->n, qp->gradient, qp->p)));
}
