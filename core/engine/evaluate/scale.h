/* How large things are, so that no decision hangs on the units of the problem.
 *
 * A variable is measured against its own size. That says nothing of one that tends to 0, so each
 * also has a unit: 1, or less if it starts smaller and for as long as it stays so. Where that
 * serves badly, units.h finds others. */
#ifndef KKT_EVALUATE_SCALE_H
#define KKT_EVALUATE_SCALE_H

#include "engine/evaluate/problem.h"

void units_start(Problem *problem, const real *x);
void units_update(Problem *problem, const real *x);

static inline real variable_size(const Problem *problem, const Point *point, int j) {
    return larger(absolute(problem->origin ? sub(point->x[j], problem->origin[j]) : point->x[j]),
                  problem->unit[j]);
}

/* The lengths by which subproblems divide the variables. H is the Lagrangian's Hessian, or NULL. */
void variable_scales(const Problem *problem, const Point *point, const Matrix *H, real *scale);

/* The largest entry of S·H·S, for S = diag(scale). */
real largest_curvature(const Matrix *H, const real *scale);

/* Σⱼ |∂cᵢ/∂xⱼ·xⱼ|: the size of the terms that make up constraint i. */
static inline real constraint_terms(const Point *point, int i) {
    return row_absolute_dot(matrix_row(&point->J, i), point->x);
}

/* The bounds of rounding.h are of the first order, and a Newton step lands a few units off. */
static inline real rounding_unit(void) {
    return times(4, epsilon());
}

/* The noise of a sum of so many terms: the errors of its additions add up like a random walk. */
real with_additions(real noise, int terms);

/* What rounding, of x and of each operation, may do to the value of constraint i. */
real constraint_noise(Problem *problem, const Point *point, int i);

/* How near to a bound variable j can come: its last bit, or near 0 far less than its unit. A
 * variable stops there if its slope on the bound is infinite. A large unit does not widen it, as
 * it may date from a point far away. */
static inline real finest_gap(const Problem *problem, int j) {
    return mul(square(square(epsilon())), smaller(problem->unit[j], ONE));
}

static inline real bound_resolution(const Problem *problem, const Point *point, int j) {
    return larger(mul(times(2, epsilon()), absolute(point->x[j])), finest_gap(problem, j));
}

static inline bool is_on_bound(const Problem *problem, const Point *point, int j, real bound) {
    return le(absolute(sub(point->x[j], bound)), bound_resolution(problem, point, j));
}

/* Whether each constraint is met to rounding, or to `tol` of its own size; or if it has none, of
 * what a move of the variables' sizes would do to it. That is for steering, and is no evidence. */
bool is_nearly_feasible(Problem *problem, const Point *point, real tol);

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
