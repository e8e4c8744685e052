/* The QP solver's first phase: the projection of a point on the feasible set, by the dual method of
 * Goldfarb and Idnani (Mathematical Programming 27, 1983). With the identity for a Hessian, their
 * factors are just the working set's, which the second phase takes over. */
#include "engine/linalg/qp_parts.h"

/* Factors the limits of the warm start and the equalities, as far as they are independent. */
static void enter_warm_set(Qp *qp) {
    WorkingSet *const set = &qp->set;
    const real clearly_independent = root(epsilon());
    working_set_clear(set);
    for (int k = 0; k < qp->n + qp->m; k++) {
        const Side side = qp_is_equality(qp, k) ? SIDE_LOWER : qp->side[k];
        qp->side[k] = SIDE_NONE;
        if (side == SIDE_NONE || !is_finite(qp_limit(qp, k, side)))
            continue;
        qp_express(qp, k);
        if (gt(working_set_independence(set, qp->w), clearly_independent)) {
            qp->side[k] = side;
            working_set_add(set, k, qp->w);
        }
    }
}

static void reach_working_set(Qp *qp) {
    const WorkingSet *const set = &qp->set;
    for (int i = 0; i < set->count; i++)
        qp->r[i] = qp_limit(qp, set->member[i], qp->side[set->member[i]]);
    working_set_reach(set, qp->r, qp->p);
    multiply(qp->m, qp->n, qp->A, qp->p, qp->p + qp->n);
}

static void enter_empty_set(Qp *qp) {
    qp_forget(qp);
    working_set_clear(&qp->set);
    clear(qp->n + qp->m, qp->p);
}

/* Coming back from far outside the bounds would cancel most of p's digits. */
static bool is_far_outside(const Qp *qp) {
    const real farthest = larger(max_norm(qp->n, qp->lower), max_norm(qp->n, qp->upper));
    return !le(max_norm(qp->n, qp->p), times(100, farthest));
}

/* The limit that is passed by most, and on which side; −1 for none. */
static int most_violated(const Qp *qp, Side *side) {
    const real rounding = mul(times(4, epsilon()), max_norm(qp->n, qp->p));
    real worst = ZERO;
    int chosen = -1;
    for (int k = 0; k < qp->n + qp->m; k++) {
        if (qp->side[k] || qp->visits[k])
            continue;
        const real above = sub(qp->p[k], qp->upper[k]);
        const real violation = larger(above, sub(qp->lower[k], qp->p[k]));
        if (gt(violation, worst) && gt(violation, add(qp->slack[k], rounding))) {
            worst = violation;
            chosen = k;
            *side = is_positive(above) ? SIDE_UPPER : SIDE_LOWER;
        }
    }
    return chosen;
}

/* The member whose dual variable first falls to 0, and after what step; −1 for none. */
static int first_to_leave(const Qp *qp, real *step) {
    const real negligible = mul(qp->tolerance, larger(ONE, max_norm(qp->set.count, qp->r)));
    int chosen = -1;
    *step = infinite();
    for (int i = 0; i < qp->set.count; i++) {
        const int k = qp->set.member[i];
        if (qp_is_equality(qp, k) || !gt(qp->r[i], negligible))
            continue;
        const real t = quo(qp->dual[k], qp->r[i]);
        if (lt(t, *step) || (eq(t, *step) && chosen >= 0 && gt(qp->r[i], qp->r[chosen]))) {
            *step = t;
            chosen = i;
        }
    }
    return chosen;
}

/* Whether a limit that depends on the working set agrees with it but for rounding. */
static bool is_redundant(const Qp *qp, int k, real violation) {
    real uncertainty = add(qp->slack[k], mul(qp->tolerance, max_norm(qp->n, qp->p)));
    for (int i = 0; i < qp->set.count; i++)
        uncertainty = add(uncertainty, mul(absolute(qp->r[i]), qp->slack[qp->set.member[i]]));
    return le(violation, times(4, uncertainty));
}

/* Splits the outward normal of a limit: `direction` goes against its part outside the working
 * set, whose length is returned, and r gives the rest in terms of the members' outward normals. */
static real split_normal(Qp *qp, int k, Side side) {
    WorkingSet *const set = &qp->set;
    qp_express(qp, k);
    const real independence = working_set_independence(set, qp->w);
    multiply_transposed(set->free, qp->n, set->Q, qp->w, qp->direction);
    rescale(qp->n, whole(-side), qp->direction);
    qp_complete_direction(qp, qp->direction);
    copy(qp->n, qp->w, qp->gradient);
    working_set_coefficients(set, qp->gradient, qp->r);
    for (int i = 0; i < set->count; i++)
        qp->r[i] = times((long)side * qp->side[set->member[i]], qp->r[i]);
    return independence;
}

/* Moves p onto a violated limit, dropping members on the way; false if that cannot be done. */
static bool satisfy(Qp *qp, int k, Side side) {
    WorkingSet *const set = &qp->set;
    qp->dual[k] = ZERO;
    for (;;) {
        const real independence = split_normal(qp, k, side);
        const real violation = times(side, sub(qp->p[k], qp_limit(qp, k, side)));
        const bool dependent = !gt(independence, qp->tolerance);
        if (dependent && is_redundant(qp, k, violation)) {
            qp->visits[k] = 1;
            return true;
        }
        real partial_step;
        const int leaving = first_to_leave(qp, &partial_step);
        const real full_step = dependent ? infinite() : quo(violation, square(independence));
        const real t = smaller(full_step, partial_step);
        if (!is_finite(t))
            return false;
        if (!dependent)
            axpy(qp->n + qp->m, t, qp->direction, qp->p);
        for (int i = 0; i < set->count; i++)
            qp->dual[set->member[i]] =
                larger(ZERO, sub(qp->dual[set->member[i]], mul(t, qp->r[i])));
        qp->dual[k] = add(qp->dual[k], t);
        if (leaving < 0 || le(full_step, partial_step))
            break;
        qp->side[set->member[leaving]] = SIDE_NONE;
        working_set_drop(set, leaving);
    }
    qp->side[k] = side;
    working_set_add(set, k, qp->w);
    return true;
}

bool qp_project_again(Qp *qp) {
    const int limits = qp->n + qp->m;
    reach_working_set(qp);
    if (qp->set.count > 0 && is_far_outside(qp))
        enter_empty_set(qp);
    clear(limits, qp->dual);
    memset(qp->visits, 0, (size_t)limits);
    for (int round = 0; round < 10 * limits; round++) {
        Side side = SIDE_NONE;
        const int k = most_violated(qp, &side);
        if (k < 0)
            return all_finite(qp->n, qp->p);
        if (!satisfy(qp, k, side))
            return false;
    }
    return false;
}

bool qp_project(Qp *qp) {
    enter_warm_set(qp);
    return qp_project_again(qp);
}
