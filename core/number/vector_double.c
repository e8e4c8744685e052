/* The kernels on long vectors of doubles. */
#include "number/vector.h"
#include "number/wide.h"

#if REAL_LIMBS == 0

static inline real dot_in_lanes(int lanes, int n, const real *x, const real *y) {
    real part[MOST_LANES] = {0};
    int i = 0;
    for (; i + lanes <= n; i += lanes)
        for (int k = 0; k < lanes; k++)
            part[k] += (x + i)[k] * (y + i)[k];
#pragma GCC unroll 4
    for (int width = lanes / 2; width > 0; width /= 2)
        for (int k = 0; k < width; k++)
            part[k] += part[k + width];
    real sum = part[0];
    for (; i < n; i++)
        sum += x[i] * y[i];
    return sum;
}

WIDE real long_dot(int n, const real *x, const real *y) {
    return n < LONG_VECTOR ? dot_in_lanes(FEW_LANES, n, x, y) : dot_in_lanes(MOST_LANES, n, x, y);
}

WIDE void long_axpy(int n, real a, const real *restrict x, real *restrict y) {
    for (int i = 0; i < n; i++)
        y[i] += a * x[i];
}

WIDE real long_max_norm(int n, const real *x) {
    real part[MOST_LANES] = {0};
    int i = 0;
    for (; i + MOST_LANES <= n; i += MOST_LANES) {
#pragma GCC unroll 1 /* unrolled, the comparisons are not made into one vector's */
        for (int k = 0; k < MOST_LANES; k++)
            part[k] = fabs(x[i + k]) > part[k] ? fabs(x[i + k]) : part[k];
    }
    real norm = 0;
    for (; i < n; i++)
        norm = larger(norm, fabs(x[i]));
    for (int k = 0; k < MOST_LANES; k++)
        norm = larger(norm, part[k]);
    return norm;
}

#endif
