/* A least-squares problem's own structure: f = ½ rᵀr, ∇f = Jᵀr and ∇²f = JᵀJ + S, S = Σ rᵢ∇²rᵢ.
 * The residuals that stand once come first, then those by row. */
#ifndef KKT_EVALUATE_RESIDUALS_H
#define KKT_EVALUATE_RESIDUALS_H

#include "engine/evaluate/problem.h"

int residual_count(const Problem *problem);

/* r, and J unless it is NULL. */
void residuals(Problem *problem, const Point *point, real *r, real *jacobian);

/* The (n + 1)×(n + 1) triangle of the QR factorisation of (J r), at a differentiated point. */
void residual_triangle(Problem *problem, const Point *point, real *R);

/* S, and JᵀJ + Σ yᵢ∇²cᵢ, each in the Hessian's pattern. */
void residual_curvature(Problem *problem, const Point *point, Matrix *S);
void gauss_newton_hessian(Problem *problem, const Point *point, const real *y, Matrix *H);

#endif
