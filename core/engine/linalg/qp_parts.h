/* What the two phases of the QP solver share. */
#ifndef KKT_LINALG_QP_PARTS_H
#define KKT_LINALG_QP_PARTS_H

#include "engine/linalg/qp.h"

/* qp_project, from the working set as it is factored. */
bool qp_project_again(Qp *qp);

static inline bool qp_is_equality(const Qp *qp, int k) {
    return eq(qp->lower[k], qp->upper[k]);
}

static inline real qp_limit(const Qp *qp, int k, Side side) {
    return side == SIDE_UPPER ? qp->upper[k] : qp->lower[k];
}

/* Leaves the normal of limit k, in the working set's basis, in qp->w. */
static inline void qp_express(Qp *qp, int k) {
    if (k < qp->n)
        working_set_express_unit(&qp->set, k, qp->w);
    else
        working_set_express(&qp->set, ROW(qp->A, k - qp->n, qp->n), qp->w);
}

/* Follows the n entries of v with Av, which is known to be 0 in the working set. */
static inline void qp_complete_direction(const Qp *qp, real *v) {
    for (int i = 0; i < qp->m; i++)
        v[qp->n + i] = qp->side[qp->n + i] ? ZERO : dot(qp->n, ROW(qp->A, i, qp->n), v);
}

#endif
