/* How large things are, so that no decision hangs on the units of the problem.
 *
 * A variable is measured against its own size. That says nothing of one that tends to 0, so each
 * also has a unit: 1, or less if it starts smaller and for as long as it stays so. */
#ifndef KKT_EVALUATE_SCALE_H
#define KKT_EVALUATE_SCALE_H

#include "engine/evaluate/problem.h"

void units_start(Problem *problem, const real *x);
void units_update(Problem *problem, const real *x);

static inline real variable_size(const Problem *problem, const Point *point, int j) {
    return larger(absolute(point->x[j]), problem->unit[j]);
}

/* The lengths by which subproblems divide the variables. H is the Lagrangian's Hessian, or NULL. */
void variable_scales(const Problem *problem, const Point *point, const Matrix *H, real *scale);

/* The largest entry of S·H·S, for S = diag(scale). */
real largest_curvature(const Matrix *H, const real *scale);

/* Σⱼ |∂cᵢ/∂xⱼ·xⱼ|: the size of the terms that make up constraint i. */
static inline real constraint_terms(const Point *point, int i) {
    return row_absolute_dot(matrix_row(&point->J, i), point->x);
}

/* Whether `gap`, between quantity k and one of its limits, is within the relative tolerance.
 * `thorough` also allows for the rounding inside the function, which costs a sweep. */
bool gap_is_negligible(Problem *problem, const Point *point, int k, real gap, real tol,
                       bool thorough);

/* The first quantity that violates its limits by more than that; −1 for none. */
int first_violated(Problem *problem, const Point *point, real tol, bool thorough);

/* The relative error that rounding excuses, unless the tolerance asks for less. */
static inline real rounding_allowance(real tol) {
    return smaller(times(4, epsilon()), tol);
}

#endif
