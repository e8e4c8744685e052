/* A local minimum of a quadratic program, convex or not, by an active-set method:
 *
 *     minimise gᵀp + ½ pᵀHp  subject to  lower ≤ (p, Ap) ≤ upper.
 *
 * Limits are numbered like a problem's quantities: the n variables, then the m rows. A solve starts
 * from the working set in `side`, which is the last solve's unless the caller changes it. */
#ifndef KKT_LINALG_QP_H
#define KKT_LINALG_QP_H

#include "engine/linalg/side.h"
#include "engine/linalg/working_set.h"

typedef enum {
    QP_SOLVED,
    QP_UNFINISHED, /* p is feasible, but degeneracy or rounding stopped the descent */
    QP_UNBOUNDED,
    QP_INFEASIBLE
} QpOutcome;

typedef struct {
    int n, m;

    /* The caller fills these. */
    real *H, *g;
    real *A;             /* each row has length 1, or is 0: see qp_normalise_row */
    real *lower, *upper; /* may be infinite */
    real *slack;         /* by how much a limit is uncertain, and may be passed; starts as 0 */

    /* The solution. */
    real *p;          /* followed by Ap */
    real *multiplier; /* g + Hp + (I, Aᵀ)·multiplier = 0 */
    Side *side;       /* the working set */

    /* Workspace. */
    WorkingSet set;
    real *gradient;  /* g + Hp */
    real *direction; /* followed by A times it */
    real *w, *r, *dual;
    real tolerance;
    unsigned char *visits; /* to each limit without progress: the guard against cycling */
    bool any_released;
} Qp;

Qp *qp_new(Arena *arena, int n, int m);

/* Scales row i of A to length 1, and returns what the caller must divide its limits by. */
real qp_normalise_row(Qp *qp, int i);

/* Makes the next solve a cold one. */
void qp_forget(Qp *qp);

QpOutcome qp_solve(Qp *qp);

/* The same with the last solve's factors, if only g and the limits have changed since. */
QpOutcome qp_solve_again(Qp *qp);

/* Only the first phase: a feasible p, which from a cold start is the shortest one. */
bool qp_project(Qp *qp);

/* gᵀp + ½ pᵀHp, after qp_solve. */
real qp_objective(const Qp *qp);

#endif
