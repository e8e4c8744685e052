/* A Jacobian or a Hessian: a pattern, which is fixed for the solve, and its values. */
#ifndef KKT_LINALG_MATRIX_H
#define KKT_LINALG_MATRIX_H

#include "engine/number/vector.h"
#include "sparse/pattern.h"

typedef struct {
    const Pattern *pattern;
    real *values;
} Matrix;

/* Of a symmetric matrix, only the part up to the diagonal. */
typedef struct {
    int count;
    const int *column;
    real *value;
} MatrixRow;

static inline Matrix matrix_new(Arena *arena, const Pattern *pattern) {
    return (Matrix){pattern, NEW(arena, real, pattern_size(pattern))};
}

static inline MatrixRow matrix_row(const Matrix *A, int i) {
    const size_t first = A->pattern->start[i];
    return (MatrixRow){(int)(A->pattern->start[i + 1] - first), A->pattern->column + first,
                       A->values + first};
}

/* Of a symmetric matrix. */
static inline real matrix_diagonal(const Matrix *A, int i) {
    return A->values[A->pattern->start[i + 1] - 1];
}

static inline void matrix_copy(const Matrix *from, Matrix *to) {
    copy(pattern_size(from->pattern), from->values, to->values);
}

static inline real row_dot(MatrixRow row, const real *x) {
    real sum = ZERO;
    for (int k = 0; k < row.count; k++)
        sum = add(sum, mul(row.value[k], x[row.column[k]]));
    return sum;
}

/* Σ |aⱼ·xⱼ|: the size of that product's terms. */
static inline real row_absolute_dot(MatrixRow row, const real *x) {
    real sum = ZERO;
    for (int k = 0; k < row.count; k++)
        sum = add(sum, absolute(mul(row.value[k], x[row.column[k]])));
    return sum;
}

/* max |aⱼ·xⱼ| */
static inline real row_largest_term(MatrixRow row, const real *x) {
    real largest = ZERO;
    for (int k = 0; k < row.count; k++)
        largest = larger(largest, absolute(mul(row.value[k], x[row.column[k]])));
    return largest;
}

/* y += t·row */
static inline void row_add(MatrixRow row, real t, real *y) {
    for (int k = 0; k < row.count; k++)
        y[row.column[k]] = add(y[row.column[k]], mul(t, row.value[k]));
}

/* y = A·x, and y = |A|·|x|. */
void matrix_multiply(const Matrix *A, const real *x, real *y);
void matrix_multiply_sizes(const Matrix *A, const real *x, real *y);

/* y += Aᵀ·x and y += |A|ᵀ·|x|, for an A that is not symmetric. */
void matrix_add_transposed(const Matrix *A, const real *x, real *y);
void matrix_add_transposed_sizes(const Matrix *A, const real *x, real *y);

/* A dense copy by rows, for the methods that need one. Unless `scale` is NULL, it multiplies the
 * columns, and the rows too of a symmetric matrix. */
void matrix_to_dense(const Matrix *A, const real *scale, real *dense);

#endif
