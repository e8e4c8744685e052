#include "engine/linalg/qp_max_norm.h"

/* The variables are (p, t). The Qp's m rows come first, then t + pⱼ ≥ 0 and t − pⱼ ≥ 0. */
Qp *qp_max_norm_new(Arena *arena, const Qp *qp) {
    const int n = qp->n;
    Qp *const lp = qp_new(arena, n + 1, qp->m + 2 * n);
    lp->g[n] = ONE;
    lp->upper[n] = infinite();
    for (int i = 0; i < 2 * n; i++) {
        real *const row = ROW(lp->A, qp->m + i, lp->n);
        row[i / 2] = whole(i % 2 ? -1 : 1);
        row[n] = ONE;
        qp_normalise_row(lp, qp->m + i);
        lp->upper[lp->n + qp->m + i] = infinite();
    }
    return lp;
}

static void copy_limits(const Qp *qp, Qp *lp) {
    for (int k = 0; k < qp->n + qp->m; k++) {
        const int place = k < qp->n ? k : k + 1;
        lp->lower[place] = qp->lower[k];
        lp->upper[place] = qp->upper[k];
        lp->slack[place] = qp->slack[k];
    }
    for (int i = 0; i < qp->m; i++)
        copy(qp->n, ROW(qp->A, i, qp->n), ROW(lp->A, i, lp->n));
}

bool qp_project_max_norm(Qp *qp, Qp *lp) {
    const int n = qp->n;
    copy_limits(qp, lp);
    qp_forget(lp);
    if (qp_solve(lp) == QP_INFEASIBLE)
        return false;
    const real t = max_norm(n, lp->p);
    for (int j = 0; j < n; j++) {
        qp->lower[j] = clamp(neg(t), qp->lower[j], qp->upper[j]);
        qp->upper[j] = clamp(t, qp->lower[j], qp->upper[j]);
    }
    qp_forget(qp);
    if (!qp_project(qp)) { /* what is left is often one point, which rounding can lose */
        copy(n, lp->p, qp->p);
        multiply(qp->m, n, qp->A, qp->p, qp->p + n);
    }
    return true;
}
