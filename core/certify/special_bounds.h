/* Enclosures of the special functions, OP_ERF to OP_LAMBERTW, and of their first two derivatives.
 * Those of gamma and lgamma are for positive operands only. */
#ifndef KKT_CERTIFY_SPECIAL_BOUNDS_H
#define KKT_CERTIFY_SPECIAL_BOUNDS_H

#include "certify/interval.h"
#include "model/graph.h"

static inline bool is_special(Op op) {
    return op >= OP_ERF && op <= OP_LAMBERTW;
}

/* v = φ(a), d = φ′(a) and φ″(a). */
Interval special_value(const Space *s, Op op, Interval a);
Interval special_slope(const Space *s, Op op, Interval a, Interval v);
Interval special_curvature(const Space *s, Op op, Interval a, Interval v, Interval d);

#endif
