/* A node is pinned if it keeps its value at all points nearby: x/p in a row where x is 0, p/x
 * there too, a variable whose bounds are equal, and whatever is made of such alone.
 *
 * A derivative of a pinned node, or by one, plays no part. Where it is not finite it is taken as 0,
 * so that the chain rule meets no 0·∞. A node that is merely stationary, as u² + v² is at 0, is not
 * pinned, and its root still has no slope there. */
#ifndef KKT_EVALUATE_PINNED_H
#define KKT_EVALUATE_PINNED_H

#include "engine/evaluate/calculus.h"

/* A tape's numbers at one point, in one row. */
typedef struct {
    real *value;       /* for each node */
    real *coefficient; /* for each edge of a sum */
    real *offset;      /* for each instruction: the constant terms of a sum */
} Scalars;

/* Writes `pinned` for each node of the tape. `fixed` is for each variable, or NULL for none. */
void find_pinned(const Tape *tape, const bool *fixed, Scalars at, bool *pinned);

static inline bool edge_is_idle(const Tape *tape, const bool *pinned, const Instruction *it,
                                int e) {
    return pinned[it->node] || pinned[tape->edges[e].node];
}

static inline bool curvatures_are_finite(const Curvatures *second) {
    return is_finite(add(add(second->aa, second->ab), second->bb));
}

void drop_idle_curvatures(const Tape *tape, const bool *pinned, const Instruction *it,
                          Curvatures *second);

#endif
