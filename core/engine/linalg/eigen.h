/* Eigenvalues and singular values, by Jacobi's rotations. They converge quadratically, which suits
 * any precision, and find small values to high relative accuracy. */
#ifndef KKT_LINALG_EIGEN_H
#define KKT_LINALG_EIGEN_H

#include "engine/number/vector.h"

/* The eigenvalues of the symmetric n×n A, in rising order, and unless `vectors` is NULL a unit
 * eigenvector for each in its rows. It uses A up. */
void symmetric_eigen(int n, real *A, real *values, real *vectors);

/* The singular values of the rows×columns A, one for each row, in rising order; and unless
 * `vectors` is NULL, the left singular vectors in its rows. It uses A up. */
void singular_values(int rows, int columns, real *A, real *values, real *vectors);

#endif
