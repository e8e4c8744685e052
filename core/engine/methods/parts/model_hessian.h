/* The Hessian that the general methods model the Lagrangian with. It is the exact one, except while
 * a least-squares objective is falling fast: then Gauss-Newton's JᵀJ stands for ∇²f, since it is
 * convex, and the residuals that weight the rest are about to change (Fletcher and Xu, 1987). */
#ifndef KKT_METHODS_PARTS_MODEL_HESSIAN_H
#define KKT_METHODS_PARTS_MODEL_HESSIAN_H

#include "engine/methods/method.h"

/* Zeroed, it is ready. */
typedef struct {
    long serial; /* of the last point */
    real f;
    bool falling;
    Matrix H;
} ModelHessian;

/* At the run's point and multipliers; good until the next call, or that of `hessian`. */
const Matrix *model_hessian(ModelHessian *self, const Run *run);

#endif
