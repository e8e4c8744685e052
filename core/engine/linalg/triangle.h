/* The R of a QR factorisation whose rows arrive a block at a time, so that they need not be kept.
 */
#ifndef KKT_LINALG_TRIANGLE_H
#define KKT_LINALG_TRIANGLE_H

#include "engine/number/vector.h"

/* Replaces the upper triangular n×n R by that of R with `count` more rows below it. `block` holds
 * those by columns, `stride` apart, and is used up. */
void triangle_absorb(int n, real *R, int count, real *block, int stride);

/* The same for the rows of δ·I, but for the last, by Givens rotations. `work` has room for a row.
 */
void triangle_absorb_diagonal(int n, real *R, real delta, real *work);

/* The length of column j. */
real triangle_column_norm(int n, const real *R, int j);

/* In place, with the leading `order` rows and columns of R: x ← R⁻¹x and x ← R⁻ᵀx. */
void triangle_solve(int n, const real *R, int order, real *x);
void triangle_solve_transposed(int n, const real *R, int order, real *x);

/* H += weight·JᵀJ, for a lower triangle H, given the triangle of (J r). */
void triangle_add_gram(int n, const real *R, real weight, real *H);

#endif
