/* Vectors of `real`. Factorisations are built on dot and axpy, so those are tuned most. */
#ifndef KKT_NUMBER_VECTOR_H
#define KKT_NUMBER_VECTOR_H

#include <string.h>

#include "engine/number/real.h"

/* The entries of a dense matrix, which may be more than an int can count. */
static inline size_t area(size_t rows, size_t columns) {
    return rows * columns;
}

#define NEW_MATRIX(arena, rows, columns) NEW(arena, real, area(rows, columns))

/* Matrices are stored by rows. */
#define ROW(matrix, i, columns) ((matrix) + (size_t)(i) * (size_t)(columns))

/* A dot product is summed in lanes, as many as its length alone decides. Each lane takes its turn
 * of the terms, the upper half of the lanes is added to the lower until one is left, and the terms
 * left over come last. So the bits are the same on every machine, and on MPFR at 53. */
enum { FEW_LANES = 4, MOST_LANES = 16, MIDDLING_VECTOR = 8, LONG_VECTOR = 32 };

#if REAL_LIMBS == 0

real long_dot(size_t n, const real *x, const real *y);
void long_axpy(size_t n, real a, const real *restrict x, real *restrict y);
real long_max_norm(size_t n, const real *x);

/* Unlike `larger`, one instruction, since `norm` is never a NaN. */
static inline real raise_norm(real norm, real entry) {
    return fabs(entry) > norm ? fabs(entry) : norm;
}

static inline real dot(size_t n, const real *x, const real *y) {
    if (n >= MIDDLING_VECTOR)
        return long_dot(n, x, y);
    real sum = 0;
    for (size_t i = 0; i < n; i++)
        sum += x[i] * y[i];
    return sum;
}

/* y += a·x */
static inline void axpy(size_t n, real a, const real *restrict x, real *restrict y) {
    if (n >= 2 * MIDDLING_VECTOR)
        long_axpy(n, a, x, y);
    else
        for (size_t i = 0; i < n; i++)
            y[i] += a * x[i];
}

/* Passes over a NaN. */
static inline real max_norm(size_t n, const real *x) {
    if (n >= LONG_VECTOR)
        return long_max_norm(n, x);
    real norm = 0;
    for (size_t i = 0; i < n; i++)
        norm = raise_norm(norm, x[i]);
    return norm;
}

#else

real dot(size_t n, const real *x, const real *y);
void axpy(size_t n, real a, const real *restrict x, real *restrict y);
real max_norm(size_t n, const real *x);

#endif

static inline void copy(size_t n, const real *from, real *to) {
    memcpy(to, from, n * sizeof(real));
}

static inline void clear(size_t n, real *x) {
    memset(x, 0, n * sizeof(real));
}

static inline void fill(size_t n, real a, real *x) {
    for (size_t i = 0; i < n; i++)
        x[i] = a;
}

static inline void rescale(size_t n, real a, real *x) {
    for (size_t i = 0; i < n; i++)
        x[i] = mul(a, x[i]);
}

static inline void exchange(size_t n, real *x, real *y) {
    for (size_t i = 0; i < n; i++) {
        const real kept = x[i];
        x[i] = y[i];
        y[i] = kept;
    }
}

static inline real max_distance(size_t n, const real *x, const real *y) {
    real distance = ZERO;
    for (size_t i = 0; i < n; i++)
        distance = larger(distance, absolute(sub(x[i], y[i])));
    return distance;
}

/* Σ |xᵢ·yᵢ|: the size of the terms of a dot product. */
static inline real absolute_dot(size_t n, const real *x, const real *y) {
    real sum = ZERO;
    for (size_t i = 0; i < n; i++)
        sum = add(sum, absolute(mul(x[i], y[i])));
    return sum;
}

static inline bool all_finite(size_t n, const real *x) {
    for (size_t i = 0; i < n; i++)
        if (!is_finite(x[i]))
            return false;
    return true;
}

static inline bool all_equal(size_t n, const real *x, const real *y) {
    for (size_t i = 0; i < n; i++)
        if (!eq(x[i], y[i]))
            return false;
    return true;
}

/* y = A·x */
static inline void multiply(int rows, int columns, const real *A, const real *x, real *y) {
    for (int i = 0; i < rows; i++)
        y[i] = dot(columns, ROW(A, i, columns), x);
}

/* y += Aᵀ·x */
static inline void add_transposed(int rows, int columns, const real *A, const real *x, real *y) {
    for (int i = 0; i < rows; i++)
        if (!is_zero(x[i]))
            axpy(columns, x[i], ROW(A, i, columns), y);
}

/* y = Aᵀ·x. Where the rows are short, two sums at a time stay in registers. */
static inline void multiply_transposed(int rows, int columns, const real *A, const real *x,
                                       real *restrict y) {
    if (columns >= 2 * MIDDLING_VECTOR || columns < 2) {
        clear(columns, y);
        add_transposed(rows, columns, A, x, y);
        return;
    }
    for (int next = 0; next < columns; next += 2) {
        const int j = next + 1 < columns ? next : next - 1;
        real first = ZERO, second = ZERO;
        for (int i = 0; i < rows; i++) {
            first = add(first, mul(x[i], ROW(A, i, columns)[j]));
            second = add(second, mul(x[i], ROW(A, i, columns)[j + 1]));
        }
        y[j] = first;
        y[j + 1] = second;
    }
}

/* The Euclidean norm, also where the squares overflow or underflow. */
static inline real two_norm(size_t n, const real *x) {
    const real squares = dot(n, x, x);
    if (is_nan(squares) || (is_finite(squares) && is_positive(square(squares))))
        return root(squares);
    const real largest = max_norm(n, x);
    real sum = ZERO;
    for (size_t i = 0; i < n && is_positive(largest); i++)
        sum = add(sum, square(quo(x[i], largest)));
    return mul(largest, root(sum));
}

#endif
