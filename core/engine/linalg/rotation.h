/* Plane rotations. */
#ifndef KKT_LINALG_ROTATION_H
#define KKT_LINALG_ROTATION_H

#include "base/watch.h"
#include "engine/number/vector.h"

typedef struct {
    real c, s;
} Rotation;

/* The plane rotation that takes (*a, *b) to (0, their length), which it does. */
static inline Rotation rotate_to_second(real *a, real *b) {
    const real largest = larger(absolute(*a), absolute(*b));
    if (is_zero(largest))
        return (Rotation){ONE, ZERO};
    const real length = mul(largest, root(add(square(quo(*a, largest)), square(quo(*b, largest)))));
    const Rotation rotation = {quo(*b, length), quo(*a, length)};
    *a = ZERO;
    *b = length;
    return rotation;
}

/* (x, y) ← (c·x − s·y, s·x + c·y) */
static inline void rotate(int count, int stride, const Rotation *rotation, real *restrict x,
                          real *restrict y) {
    watch_count((size_t)count);
    for (size_t i = 0; i < (size_t)count * (size_t)stride; i += (size_t)stride) {
        const real first = sub(mul(rotation->c, x[i]), mul(rotation->s, y[i]));
        y[i] = add(mul(rotation->s, x[i]), mul(rotation->c, y[i]));
        x[i] = first;
    }
}

#endif
