/* The parts of a tree of fronts that can be worked on side by side.
 *
 * A limb is a subtree. It has lesser limbs, which are independent of each other and come first, and
 * the rest of its fronts are its own. The cuts follow from the tree alone, not from the threads. */
#ifndef KKT_SPARSE_LIMBS_H
#define KKT_SPARSE_LIMBS_H

#include "base/arena.h"

typedef struct {
    int pivots, border, children;
} FrontShape;

/* A position in the list of fronts, with the places and border places that come before it. */
typedef struct {
    int front, place;
    size_t border;
} Milestone;

typedef struct {
    Milestone first, end;
    int first_child, children; /* the lesser limbs, in the order of their fronts */
    int largest_front;
} Limb;

enum { MOST_LIMBS = 128 };

static inline void pass_front(Milestone *at, FrontShape shape) {
    *at = (Milestone){at->front + 1, at->place + shape.pivots, at->border + (size_t)shape.border};
}

/* Sets the count. The first limb is the whole, and the only one if the work is little. */
const Limb *cut_limbs(Arena *arena, int fronts, const FrontShape *shape, int *count);

#endif
