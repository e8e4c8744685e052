/* The feasible point of a Qp that is shortest in the max norm: by the linear program
 *
 *     minimise t  subject to  −t ≤ pⱼ ≤ t  and the Qp's limits. */
#ifndef KKT_LINALG_QP_MAX_NORM_H
#define KKT_LINALG_QP_MAX_NORM_H

#include "engine/linalg/qp.h"

/* The linear program, as workspace for Qps of this one's size. */
Qp *qp_max_norm_new(Arena *arena, const Qp *qp);

/* Sets qp->p, and narrows the bounds of the variables to ±t; false if no point is feasible. Among
 * ties it takes the shortest in the Euclidean norm, so that rounding does not make the choice. */
bool qp_project_max_norm(Qp *qp, Qp *lp);

#endif
