#include "engine/linalg/triangle.h"

#include "sparse/pattern.h"

#include "engine/linalg/rotation.h"

void triangle_absorb(int n, real *R, int count, real *block, int stride) {
    for (int k = 0; k < n; k++) {
        real *const row = ROW(R, k, n);
        const real *const v = ROW(block, k, stride);
        const real squares = dot(count, v, v);
        if (is_zero(squares))
            continue;
        const real length = root(add(square(row[k]), squares));
        const real diagonal = is_negative(row[k]) ? length : neg(length);
        const real head = sub(row[k], diagonal);
        const real tau = reciprocal(mul(head, diagonal));
        row[k] = diagonal;
        for (int j = k + 1; j < n; j++) {
            real *const column = ROW(block, j, stride);
            const real w = mul(tau, add(mul(head, row[j]), dot(count, v, column)));
            row[j] = add(row[j], mul(w, head));
            axpy(count, w, v, column);
        }
    }
}

void triangle_absorb_diagonal(int n, real *R, real delta, real *work) {
    for (int first = 0; first < n - 1; first++) {
        clear(n, work);
        work[first] = delta;
        for (int k = first; k < n - 1; k++) {
            if (is_zero(work[k]))
                continue;
            const Rotation turn = rotate_to_second(&work[k], &ROW(R, k, n)[k]);
            rotate(n - k - 1, 1, &turn, work + k + 1, ROW(R, k, n) + k + 1);
        }
    }
}

real triangle_column_norm(int n, const real *R, int j) {
    real squares = ZERO;
    for (int i = 0; i <= j; i++)
        squares = add(squares, square(ROW(R, i, n)[j]));
    return root(squares);
}

void triangle_solve(int n, const real *R, int order, real *x) {
    for (int i = order - 1; i >= 0; i--) {
        const real *const row = ROW(R, i, n);
        x[i] = quo(sub(x[i], dot(order - i - 1, row + i + 1, x + i + 1)), row[i]);
    }
}

void triangle_solve_transposed(int n, const real *R, int order, real *x) {
    for (int i = 0; i < order; i++) {
        const real *const row = ROW(R, i, n);
        x[i] = quo(x[i], row[i]);
        axpy(order - i - 1, neg(x[i]), row + i + 1, x + i + 1);
    }
}

void triangle_add_gram(int n, const real *R, real weight, real *H) {
    for (int k = 0; k < n; k++) {
        const real *const row = ROW(R, k, n + 1);
        for (int i = k; i < n; i++)
            axpy(i + 1 - k, mul(weight, row[i]), row + k, H + triangle_place(i, k));
    }
}
