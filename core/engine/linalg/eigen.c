#include "engine/linalg/eigen.h"

#include "engine/linalg/rotation.h"

enum { MOST_SWEEPS = 60 };

static bool is_negligible(real pp, real pq, real qq) {
    return !gt(absolute(pq), mul(epsilon(), mul(root(absolute(pp)), root(absolute(qq)))));
}

/* The smaller of the rotations that make a symmetric 2×2 matrix diagonal. */
static Rotation diagonalising(real pp, real pq, real qq) {
    const real tau = quo(sub(qq, pp), times(2, pq));
    const real size = reciprocal(add(absolute(tau), root(add(ONE, square(tau)))));
    const real t = is_negative(tau) ? neg(size) : size;
    const real c = reciprocal(root(add(ONE, square(t))));
    return (Rotation){c, mul(t, c)};
}

static void sort_with_rows(int count, real *values, int columns, real *rows) {
    for (int i = 0; i < count; i++) {
        int least = i;
        for (int j = i + 1; j < count; j++)
            if (lt(values[j], values[least]))
                least = j;
        exchange(1, &values[i], &values[least]);
        if (rows)
            exchange(columns, ROW(rows, i, columns), ROW(rows, least, columns));
    }
}

static bool annihilate(int n, real *A, int p, int q, real *vectors) {
    real *const upper = ROW(A, p, n);
    real *const lower = ROW(A, q, n);
    if (is_negligible(upper[p], upper[q], lower[q]))
        return false;
    const Rotation turn = diagonalising(upper[p], upper[q], lower[q]);
    rotate(n, 1, &turn, upper, lower);
    rotate(n, n, &turn, A + p, A + q);
    upper[q] = lower[p] = ZERO;
    if (vectors)
        rotate(n, 1, &turn, ROW(vectors, p, n), ROW(vectors, q, n));
    return true;
}

static void set_identity(int n, real *vectors) {
    for (int i = 0; i < n && vectors; i++) {
        clear(n, ROW(vectors, i, n));
        ROW(vectors, i, n)[i] = ONE;
    }
}

void symmetric_eigen(int n, real *A, real *values, real *vectors) {
    set_identity(n, vectors);
    bool turned = true;
    for (int sweep = 0; sweep < MOST_SWEEPS && turned; sweep++) {
        turned = false;
        for (int p = 0; p < n; p++)
            for (int q = p + 1; q < n; q++)
                turned |= annihilate(n, A, p, q, vectors);
    }
    for (int i = 0; i < n; i++)
        values[i] = ROW(A, i, n)[i];
    sort_with_rows(n, values, n, vectors);
}

static bool orthogonalise(int rows, int columns, real *A, int p, int q, real *vectors) {
    real *const x = ROW(A, p, columns);
    real *const y = ROW(A, q, columns);
    const real xx = dot(columns, x, x);
    const real xy = dot(columns, x, y);
    const real yy = dot(columns, y, y);
    if (is_negligible(xx, over(xy, 4), yy) ||
        le(smaller(xx, yy), mul(square(square(epsilon())), larger(xx, yy))))
        return false;
    const Rotation turn = diagonalising(xx, xy, yy);
    rotate(columns, 1, &turn, x, y);
    if (vectors)
        rotate(rows, 1, &turn, ROW(vectors, p, rows), ROW(vectors, q, rows));
    return true;
}

void singular_values(int rows, int columns, real *A, real *values, real *vectors) {
    set_identity(rows, vectors);
    bool turned = true;
    for (int sweep = 0; sweep < MOST_SWEEPS && turned; sweep++) {
        turned = false;
        for (int p = 0; p < rows; p++)
            for (int q = p + 1; q < rows; q++)
                turned |= orthogonalise(rows, columns, A, p, q, vectors);
    }
    for (int i = 0; i < rows; i++)
        values[i] = two_norm(columns, ROW(A, i, columns));
    sort_with_rows(rows, values, rows, vectors);
}
