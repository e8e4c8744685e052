/* The one place that builds and solves
 *
 *     ⎛ H + Dx   Jᵀ  ⎞ ⎛ dx ⎞   ⎛ a ⎞
 *     ⎝ J       −Dy  ⎠ ⎝ dy ⎠ = ⎝ b ⎠
 *
 * on a chosen set of variables and rows. Unknowns are numbered like a problem's quantities: the n
 * variables, then the m rows.
 *
 * H + Dx is positive definite on the null space of the rows with Dy = 0 exactly if the matrix has
 * as many positive eigenvalues as variables are chosen, whatever the rank of J. */
#ifndef KKT_LINALG_KKT_SYSTEM_H
#define KKT_LINALG_KKT_SYSTEM_H

#include "engine/linalg/ldlt.h"
#include "engine/linalg/matrix.h"

typedef enum {
    ROLE_ABSENT, /* the unknown is 0, and has no equation */
    ROLE_PRESENT,
    ROLE_SOFT /* a row whose Dy is so large that it may be eliminated first, with no pivoting */
} Role;

typedef enum { ALGEBRA_QUICKER, ALGEBRA_DENSE, ALGEBRA_SPARSE } Algebra;

typedef struct DenseKkt DenseKkt;
typedef struct SparseKkt SparseKkt;

typedef struct {
    int n, m;
    Algebra algebra; /* tests may force one */
    Role *role;
    real *diagonal;  /* Dx, then Dy */
    real *scale;     /* multiplies each row and column, so that the entries are near 1 */
    real negligible; /* a pivot of the balanced matrix that counts as 0 */

    /* About the last factorisation. */
    const Matrix *H, *J;
    int variables, rows; /* that are not absent */
    Inertia inertia;
    bool is_sparse;

    /* Its own. */
    Arena *arena;
    DenseKkt *dense; /* each is made when first used */
    SparseKkt *sparse;
    real *residual, *correction;
} KktSystem;

/* For Jacobians with this pattern. */
KktSystem *kkt_new(Arena *arena, const Pattern *J);

static inline void kkt_select(KktSystem *system, int k, Role role, real diagonal) {
    system->role[k] = role;
    system->diagonal[k] = diagonal;
}

/* Says how large things are, so that no pivot hangs on units: `size` of each variable, and
 * `f_scale` of dxᵀ·H·dx for a step of that size. */
void kkt_measure(KktSystem *system, const Matrix *J, const real *size, real f_scale);

/* H may be NULL, for 0. Both must stay as they are until the last solve. */
Inertia kkt_factor(KktSystem *system, const Matrix *H, const Matrix *J);

/* The same for a method's step, where nothing is claimed from the inertia. A sparse system takes
 * weaker pivots, until kkt_solve finds that refinement stalls. It also stops counting once there
 * are more negative pivots than rows, or more positive ones than variables. */
Inertia kkt_factor_hastily(KktSystem *system, const Matrix *H, const Matrix *J);

/* After kkt_factor, whether H + Dx is positive definite on the null space. */
static inline bool kkt_is_convex(const KktSystem *system) {
    return system->inertia.positive >= system->variables;
}

/* Solves for (dx, dy), given (a, b), and refines until the residual is within `accuracy` of the
 * right side or ceases to fall. Returns that ratio. With an infinite accuracy it does not refine.
 * An unknown with a zero pivot is left at 0. */
real kkt_solve(KktSystem *system, const real *right, real *solution, real accuracy);

#endif
