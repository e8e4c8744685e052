/* They are the multipliers of the projection of −∇f on the cone of the limits. */
#include "solve/multipliers.h"

#include "evaluate/scale.h"
#include "linalg/qp.h"

/* With the limits at their true distances, or at 0 if violated, the projection meets just those
 * that lie in the way of a short step downhill. */
static void pose(const Problem *problem, const Point *point, Qp *qp, real *length) {
    const int n = problem->n;
    variable_scales(problem, point, NULL, length);
    for (int j = 0; j < n; j++) {
        ROW(qp->H, j, n)[j] = ONE;
        qp->g[j] = mul(point->g[j], length[j]);
        for (int i = 0; i < problem->m; i++)
            ROW(qp->A, i, n)[j] = mul(ROW(point->J, i, n)[j], length[j]);
    }
    for (int i = 0; i < problem->m; i++)
        length[n + i] = qp_normalise_row(qp, i);
    const real stretch = times(2, two_norm(n, qp->g));
    for (int k = 0; k < n + problem->m; k++) {
        const real x = clamp(point->x[k], problem->lower[k], problem->upper[k]);
        qp->lower[k] = mul(stretch, quo(sub(problem->lower[k], x), length[k]));
        qp->upper[k] = mul(stretch, quo(sub(problem->upper[k], x), length[k]));
    }
}

void least_squares_multipliers(Problem *problem, const Point *point, real *z) {
    const int count = problem->n + problem->m;
    clear(count, z);
    if (!problem->sense || is_zero(max_norm(problem->n, point->g)))
        return;
    Qp *const qp = qp_new(problem->arena, problem->n, problem->m);
    real *const length = NEW(problem->arena, real, count);
    pose(problem, point, qp, length);
    if (qp_solve(qp) > QP_UNFINISHED)
        return;
    for (int k = 0; k < count; k++) {
        if (qp->side[k] == SIDE_LOWER)
            qp->lower[k] = ZERO;
        if (qp->side[k] == SIDE_UPPER)
            qp->upper[k] = ZERO;
    }
    if (qp_solve(qp) > QP_UNFINISHED)
        return;
    for (int k = 0; k < count; k++)
        z[k] = quo(qp->multiplier[k], length[k]);
}
