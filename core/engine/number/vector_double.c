/* The kernels on long vectors of doubles. */
#include "base/watch.h"
#include "engine/number/vector.h"
#include "engine/number/wide.h"

#if REAL_LIMBS == 0

/* Four lanes, which may be read from anywhere in an array. */
typedef real Lanes __attribute__((vector_size(FEW_LANES * sizeof(real)), aligned(8), may_alias));
#define LANES(x) (*(const Lanes *)(x))

WIDE real long_dot(size_t n, const real *x, const real *y) {
    watch_count(n);
    Lanes total = {0};
    size_t i = 0;
    if (n < LONG_VECTOR) {
        for (; i + FEW_LANES <= n; i += FEW_LANES)
            total += LANES(x + i) * LANES(y + i);
    } else {
        Lanes part[MOST_LANES / FEW_LANES] = {{0}};
        for (; i + MOST_LANES <= n; i += MOST_LANES)
            for (int k = 0; k < MOST_LANES / FEW_LANES; k++)
                part[k] += LANES(x + i + k * FEW_LANES) * LANES(y + i + k * FEW_LANES);
        total = (part[0] + part[2]) + (part[1] + part[3]);
    }
    real sum = (total[0] + total[2]) + (total[1] + total[3]);
    for (; i < n; i++)
        sum += x[i] * y[i];
    return sum;
}

WIDE void long_axpy(size_t n, real a, const real *restrict x, real *restrict y) {
    watch_count(n);
    for (size_t i = 0; i < n; i++)
        y[i] += a * x[i];
}

WIDE real long_max_norm(size_t n, const real *x) {
    watch_count(n);
    real part[MOST_LANES] = {0};
    size_t i = 0;
    for (; i + MOST_LANES <= n; i += MOST_LANES) {
#pragma GCC unroll 1 /* unrolled, the comparisons are not made into one vector's */
        for (int k = 0; k < MOST_LANES; k++)
            part[k] = raise_norm(part[k], x[i + k]);
    }
    real norm = 0;
    for (; i < n; i++)
        norm = raise_norm(norm, x[i]);
    for (int k = 0; k < MOST_LANES; k++)
        norm = raise_norm(norm, part[k]);
    return norm;
}

#endif
