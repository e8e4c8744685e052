/* NLopt's SLSQP, which takes constraints as h(x) = 0 and h(x) ≤ 0. */
#include <math.h>
#include <nlopt.h>
#include <stdlib.h>
#include <string.h>

#include "bench/peers/nlp.h"

/* On the step and the constraints. A test on the fall in f would end some good runs early. */
static const double TOLERANCE = 1e-8;
enum { MOST_EVALUATIONS = 3000 };

/* h = sign·(c[index] − limit) */
typedef struct {
    int index;
    double sign, limit;
} Side;

typedef struct {
    Nlp *nlp;
    Side *sides;
    unsigned count;
} Group;

static void visit(Nlp *nlp, const double *x, bool with_slopes) {
    if (with_slopes)
        nlp_slopes(nlp, x);
    else
        nlp_values(nlp, x);
}

static double objective(unsigned n, const double *x, double *gradient, void *context) {
    Nlp *const nlp = context;
    visit(nlp, x, gradient);
    if (gradient)
        memcpy(gradient, nlp->g, n * sizeof(double));
    return nlp->f;
}

static void constraints(unsigned m, double *h, unsigned n, const double *x, double *jacobian,
                        void *context) {
    const Group *const group = context;
    Nlp *const nlp = group->nlp;
    visit(nlp, x, jacobian);
    for (unsigned i = 0; i < m; i++) {
        const Side side = group->sides[i];
        h[i] = side.sign * (nlp->c[side.index] - side.limit);
        if (!jacobian)
            continue;
        memset(jacobian + i * n, 0, n * sizeof(double));
        for (size_t k = nlp->jacobian.start[side.index]; k < nlp->jacobian.start[side.index + 1];
             k++)
            jacobian[i * n + nlp->jacobian.column[k]] = side.sign * nlp->J[k];
    }
}

static void sort_constraints(const Nlp *nlp, Group *equal, Group *unequal) {
    for (int i = 0; i < nlp->m; i++) {
        const double lower = nlp->lower[nlp->n + i];
        const double upper = nlp->upper[nlp->n + i];
        if (lower == upper) {
            equal->sides[equal->count++] = (Side){i, 1, upper};
            continue;
        }
        if (isfinite(lower))
            unequal->sides[unequal->count++] = (Side){i, -1, lower};
        if (isfinite(upper))
            unequal->sides[unequal->count++] = (Side){i, 1, upper};
    }
}

bool run_slsqp(Nlp *nlp, double *x) {
    Side *const sides = calloc(3 * nlp->m + 1, sizeof(Side));
    double *const tolerances = calloc(2 * nlp->m + 1, sizeof(double));
    nlopt_opt solver = nlopt_create(NLOPT_LD_SLSQP, nlp->n);
    if (!sides || !tolerances || !solver)
        abort();
    Group equal = {nlp, sides, 0};
    Group unequal = {nlp, sides + nlp->m, 0};
    sort_constraints(nlp, &equal, &unequal);
    for (int i = 0; i < 2 * nlp->m; i++)
        tolerances[i] = TOLERANCE;
    nlopt_set_min_objective(solver, objective, nlp);
    nlopt_set_lower_bounds(solver, nlp->lower);
    nlopt_set_upper_bounds(solver, nlp->upper);
    nlopt_set_xtol_rel(solver, TOLERANCE);
    nlopt_set_maxeval(solver, MOST_EVALUATIONS);
    nlopt_set_maxtime(solver, nlp->time_limit);
    nlopt_result end =
        nlopt_add_equality_mconstraint(solver, equal.count, constraints, &equal, tolerances);
    if (end > 0)
        end = nlopt_add_inequality_mconstraint(solver, unequal.count, constraints, &unequal,
                                               tolerances);
    double f;
    if (end > 0)
        end = nlopt_optimize(solver, x, &f);
    nlopt_destroy(solver);
    free(tolerances);
    free(sides);
    /* NLopt's manual says that a run halted by rounding is typically still of use. */
    return end == NLOPT_ROUNDOFF_LIMITED || (end >= NLOPT_SUCCESS && end <= NLOPT_XTOL_REACHED);
}
