#include "sparse/limbs.h"

#include <stdlib.h>

/* Costs are in multiplications of the update kernel. A limb is to take some tenths of a
 * millisecond at least. */
enum { COST_OF_FRONT = 1000, COST_OF_ENTRY = 10, LEAST_COST = 4000000, NO_FRONT = -1 };

typedef struct {
    double cost;
    int first_front, largest_front;
} Subtree;

typedef struct {
    Subtree *subtree; /* of each front, and last the whole */
    Milestone *before;
    double least_cost;
    Limb *limb;
    int limbs;
} Cutter;

static double cost_of(FrontShape shape) {
    const double order = shape.pivots + shape.border;
    return COST_OF_FRONT + (COST_OF_ENTRY + shape.pivots) * order * order / 2;
}

static void join(Subtree *parent, const Subtree *child) {
    parent->cost += child->cost;
    parent->first_front = child->first_front;
    if (child->largest_front > parent->largest_front)
        parent->largest_front = child->largest_front;
}

static void measure_subtrees(Cutter *self, int fronts, const FrontShape *shape) {
    Subtree *const subtree = self->subtree;
    for (int f = 0; f < fronts; f++) {
        subtree[f] = (Subtree){cost_of(shape[f]), f, shape[f].pivots + shape[f].border};
        for (int child = 0; child < shape[f].children; child++)
            join(&subtree[f], &subtree[subtree[f].first_front - 1]);
        self->before[f + 1] = self->before[f];
        pass_front(&self->before[f + 1], shape[f]);
    }
    for (subtree[fronts].first_front = fronts; subtree[fronts].first_front > 0;)
        join(&subtree[fronts], &subtree[subtree[fronts].first_front - 1]);
}

static void add_limb(Cutter *self, const Subtree *subtree, int end) {
    self->limb[self->limbs++] = (Limb){self->before[subtree->first_front], self->before[end],
                                       .largest_front = subtree->largest_front};
}

/* Makes limbs of the heavy children of a front, but for one that is alone or costs more than
 * `most`. That one is returned, to be cut in its turn. */
static int cut_children(Cutter *self, int front, double most) {
    const Subtree *const subtree = self->subtree;
    const int first = subtree[front].first_front;
    int heavy = 0, kept = NO_FRONT;
    for (int c = front - 1; c >= first; c = subtree[c].first_front - 1)
        heavy += subtree[c].cost > self->least_cost;
    for (int c = front - 1; c >= first; c = subtree[c].first_front - 1) {
        if (subtree[c].cost <= self->least_cost)
            continue;
        if (heavy == 1 || subtree[c].cost > most)
            kept = c;
        else if (self->limbs < MOST_LIMBS)
            add_limb(self, &subtree[c], c + 1);
    }
    return kept;
}

static int compare_limbs(const void *a, const void *b) {
    return ((const Limb *)a)->first.front - ((const Limb *)b)->first.front;
}

static void cut_limb(Cutter *self, Limb *limb, int top) {
    const double most = 0.75 * self->subtree[top].cost;
    limb->first_child = self->limbs;
    while (top != NO_FRONT)
        top = cut_children(self, top, most);
    limb->children = self->limbs - limb->first_child;
    qsort(self->limb + limb->first_child, limb->children, sizeof(Limb), compare_limbs);
}

const Limb *cut_limbs(Arena *arena, int fronts, const FrontShape *shape, int *count) {
    Limb whole = {0};
    double cost = 0;
    for (int f = 0; f < fronts; f++) {
        cost += cost_of(shape[f]);
        pass_front(&whole.end, shape[f]);
        if (shape[f].pivots + shape[f].border > whole.largest_front)
            whole.largest_front = shape[f].pivots + shape[f].border;
    }
    const bool is_little = cost < 2 * LEAST_COST;
    Cutter self = {.limb = NEW(arena, Limb, is_little ? 1 : MOST_LIMBS), .limbs = 1};
    self.limb[0] = whole;
    if (!is_little) {
        const Arena mark = *arena;
        const double share = 4 * cost / MOST_LIMBS;
        self.least_cost = share > LEAST_COST ? share : LEAST_COST;
        self.subtree = NEW(arena, Subtree, fronts + 1);
        self.before = NEW(arena, Milestone, fronts + 1);
        measure_subtrees(&self, fronts, shape);
        for (int k = 0; k < self.limbs; k++)
            cut_limb(&self, &self.limb[k], k == 0 ? fronts : self.limb[k].end.front - 1);
        arena_rewind(arena, mark);
    }
    *count = self.limbs;
    return self.limb;
}
