/* The subproblem of `sqp`. Its step d is a local minimum of
 *
 *     gᵀd + ½ dᵀHd   subject to   lower ≤ (x + d, c + Jd) ≤ upper,   |dⱼ| ≤ Δ·scaleⱼ,
 *
 * with H the Lagrangian's exact Hessian. H is not altered: the QP solver takes Newton steps where
 * it is convex, which keeps the quadratic rate, and the region bounds the rest. */
#ifndef KKT_ENGINE_METHODS_PARTS_QUADRATIC_MODEL_H
#define KKT_ENGINE_METHODS_PARTS_QUADRATIC_MODEL_H

#include "engine/methods/parts/model_hessian.h"
#include "engine/methods/parts/region.h"

typedef struct {
    Run *run;
    Qp *qp;
    Region region;
    ModelHessian hessian;
    real *row_length; /* by which each row of the QP was divided */
    real *noise;      /* in each constraint's value */
    real *c;          /* the constant terms of the linearised constraints */
    real *first_step; /* before its correction */
    real f_scale;     /* the change in f over a scaled distance of 1 */
    bool is_factored; /* the QP holds the factors of its matrices and its working set */
    bool leaps;       /* the step needed a far wider region than the model has earned */
} QuadraticModel;

/* The first working set is that of the run's multipliers. */
QuadraticModel quadratic_model_new(Run *run);

/* Poses all that does not depend on the radius, at the run's iterate and multipliers. */
void quadratic_model_pose(QuadraticModel *self);

/* Finds the step from an iterate whose violation is θ; false if the linearised constraints cannot
 * be met within the region. `may_widen` lets the region grow to meet them. */
bool quadratic_model_solve(QuadraticModel *self, real theta, bool may_widen);

/* Against the Maratos effect: solves again with the constraints' values at the trial point, which
 * accounts for their curvature along the step. False if that changes the step by half or more. */
bool quadratic_model_correct(QuadraticModel *self);

/* Σ |yᵢ·(cᵢ − limitᵢ)| at the trial point, over the constraints that the step holds at a limit:
 * to first order, the most that f will lose when they are met again. */
real quadratic_model_debt(const QuadraticModel *self);

/* Gives the run the step's multipliers, and returns how many limits are active. The region's edges
 * are dropped from the next warm start. */
int quadratic_model_give_multipliers(QuadraticModel *self);

#endif
