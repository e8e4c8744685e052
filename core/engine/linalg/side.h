/* Which of its two limits a quantity is at, or is moving towards. */
#ifndef KKT_ENGINE_LINALG_SIDE_H
#define KKT_ENGINE_LINALG_SIDE_H

#include "engine/number/real.h"

typedef enum { SIDE_LOWER = -1, SIDE_NONE = 0, SIDE_UPPER = 1 } Side;

/* The one at which a multiplier, a move or an excess points. */
static inline Side side_of(real x) {
    return is_positive(x) ? SIDE_UPPER : is_negative(x) ? SIDE_LOWER : SIDE_NONE;
}

#endif
