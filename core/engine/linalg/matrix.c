#include "engine/linalg/matrix.h"

static MatrixRow left_of_diagonal(MatrixRow row) {
    row.count--;
    return row;
}

static void row_add_sizes(MatrixRow row, real t, real *y) {
    for (int k = 0; k < row.count; k++)
        y[row.column[k]] = add(y[row.column[k]], absolute(mul(t, row.value[k])));
}

void matrix_multiply(const Matrix *A, const real *x, real *y) {
    for (int i = 0; i < A->pattern->rows; i++) {
        const MatrixRow row = matrix_row(A, i);
        y[i] = row_dot(row, x);
        if (A->pattern->is_symmetric)
            row_add(left_of_diagonal(row), x[i], y);
    }
}

void matrix_multiply_sizes(const Matrix *A, const real *x, real *y) {
    for (int i = 0; i < A->pattern->rows; i++) {
        const MatrixRow row = matrix_row(A, i);
        y[i] = row_absolute_dot(row, x);
        if (A->pattern->is_symmetric)
            row_add_sizes(left_of_diagonal(row), x[i], y);
    }
}

void matrix_add_transposed(const Matrix *A, const real *x, real *y) {
    for (int i = 0; i < A->pattern->rows; i++)
        if (!is_zero(x[i]))
            row_add(matrix_row(A, i), x[i], y);
}

void matrix_add_transposed_sizes(const Matrix *A, const real *x, real *y) {
    for (int i = 0; i < A->pattern->rows; i++)
        if (!is_zero(x[i]))
            row_add_sizes(matrix_row(A, i), x[i], y);
}

void matrix_to_dense(const Matrix *A, const real *scale, real *dense) {
    const Pattern *const pattern = A->pattern;
    const int n = pattern->columns;
    clear(area(pattern->rows, n), dense);
    for (int i = 0; i < pattern->rows; i++) {
        const MatrixRow row = matrix_row(A, i);
        for (int k = 0; k < row.count; k++) {
            const int j = row.column[k];
            const real factor = !scale                  ? ONE
                                : pattern->is_symmetric ? mul(scale[i], scale[j])
                                                        : scale[j];
            ROW(dense, i, n)[j] = mul(row.value[k], factor);
            if (pattern->is_symmetric)
                ROW(dense, j, n)[i] = ROW(dense, i, n)[j];
        }
    }
}
