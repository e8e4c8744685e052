/* Solves, in place, with the leading n×n part of a lower triangular L whose rows are `stride`
 * apart. */
#ifndef KKT_LINALG_TRIANGULAR_H
#define KKT_LINALG_TRIANGULAR_H

#include "engine/number/vector.h"

/* x ← L⁻¹x */
static inline void solve_lower(int n, int stride, const real *L, real *x) {
    for (int i = 0; i < n; i++)
        x[i] = quo(sub(x[i], dot(i, ROW(L, i, stride), x)), ROW(L, i, stride)[i]);
}

/* x ← L⁻ᵀx */
static inline void solve_lower_transposed(int n, int stride, const real *L, real *x) {
    for (int i = n - 1; i >= 0; i--) {
        x[i] = quo(x[i], ROW(L, i, stride)[i]);
        axpy(i, neg(x[i]), ROW(L, i, stride), x);
    }
}

#endif
