#include "sparse/assembly.h"

#include <stdlib.h>

#include "base/watch.h"
#include "sparse/elimination.h"
#include "sparse/matching.h"

/* Up to this order, a front costs more to set up than its zeros do to pass over. */
enum { TINY_FRONT = 12, ENTRIES_FOR_A_ZERO = 8, SHORT_LIST = 32 };

/* The nodes of the tree that share a front, kept under the last of them. */
typedef struct {
    int pivots, children;
    float zeros; /* in its columns of L, that merging has brought */
    int front;
} Supernode;

/* Merging spares a copy of the child's border, and pads the child's columns with zeros. */
static bool absorb(Supernode *parent, int parent_border, const Supernode *child, int child_border) {
    const double pivots = parent->pivots + child->pivots;
    const double added = (double)child->pivots * (parent->pivots + parent_border - child_border);
    const double zeros = added + parent->zeros + child->zeros;
    const bool cheap = added <= (double)child_border * child_border &&
                       ENTRIES_FOR_A_ZERO * zeros <= pivots * (pivots / 2 + parent_border);
    if (added > 0 && !cheap && pivots + parent_border > TINY_FRONT)
        return false;
    parent->pivots += child->pivots;
    parent->children += child->children;
    parent->zeros = (float)zeros;
    return true;
}

/* Shapes the fronts, and tells each node its own. */
static const Supernode *merge_nodes(Arena *arena, const Adjacency *graph,
                                    const EliminationTree *tree, AssemblyPlan *plan) {
    enum { MERGED = -1 };
    Supernode *const group = NEW(arena, Supernode, graph->nodes);
    for (int k = 0; k < graph->nodes; k++)
        group[k].pivots = graph->weight[tree->node[k]];
    for (int k = 0; k < graph->nodes; k++) {
        const int up = tree->parent[k];
        if (up != NO_PARENT && absorb(&group[up], tree->border[up], &group[k], tree->border[k])) {
            group[k].front = MERGED;
            continue;
        }
        if (up != NO_PARENT)
            group[up].children++;
        group[k].front = plan->fronts;
        plan->shape[plan->fronts++] =
            (FrontShape){group[k].pivots, tree->border[k], group[k].children};
    }
    for (int k = graph->nodes - 1; k >= 0; k--)
        if (group[k].front == MERGED)
            group[k].front = group[tree->parent[k]].front;
    return group;
}

/* The children of a small front that has a host of them, as a dense row's does, are made a chain.
 * What they delay is then dealt with on the way, and does not all arrive at once. */
static void chain_crowds(Arena *arena, AssemblyPlan *plan) {
    enum { CROWD = 64, SMALL_PARENT = 48 };
    int *top = NEW(arena, int, plan->fronts);
    for (int f = 0; f < plan->fronts; f++) {
        FrontShape *const parent = &plan->shape[f];
        const int order = parent->pivots + parent->border;
        top -= parent->children;
        if (parent->children >= CROWD && order <= SMALL_PARENT) {
            for (int c = 1; c < parent->children; c++) {
                plan->shape[top[c]].children++;
                plan->shape[top[c]].border = order; /* at most */
            }
            parent->children = 1;
        }
        *top++ = f;
    }
}

static void place_unknowns(Arena *arena, const Pattern *H, const Pattern *J, const int *partner,
                           int uses, AssemblyPlan *plan) {
    const Arena mark = *arena;
    const Adjacency graph = adjacency_new(arena, H, J, partner);
    const EliminationTree tree = elimination_tree(arena, &graph, uses);
    plan->most_uses = tree.most_uses;
    const Supernode *const group = merge_nodes(arena, &graph, &tree, plan);
    chain_crowds(arena, plan);
    int *const next = NEW(arena, int, plan->fronts + 1);
    for (int f = 0; f < plan->fronts; f++)
        next[f + 1] = next[f] + plan->shape[f].pivots;
    for (int k = 0; k < graph.nodes; k++) {
        const int unknown = graph.unknown[tree.node[k]];
        plan->unknown[next[group[k].front]++] = unknown;
        if (partner[unknown] != UNMATCHED)
            plan->unknown[next[group[k].front]++] = partner[unknown];
    }
    arena_rewind(arena, mark);
}

static void count_entries(AssemblyPlan *plan, const Pattern *A, const int *row_place,
                          const int *place) {
    for (int i = 0; A && i < A->rows; i++) {
        for (size_t e = A->start[i]; e < A->start[i + 1]; e++) {
            const int p = row_place[i], q = place[A->column[e]];
            plan->start[p < q ? p : q] += p != q;
        }
    }
}

/* Each list is filled from its end, which leaves `start` at its beginning. */
static void list_entries(AssemblyPlan *plan, const Pattern *A, const int *row_place,
                         const int *place, size_t first_source) {
    for (int i = 0; A && i < A->rows; i++) {
        for (size_t e = A->start[i]; e < A->start[i + 1]; e++) {
            const int p = row_place[i], q = place[A->column[e]];
            if (p != q) {
                const int entry = --plan->start[p < q ? p : q];
                plan->earlier[entry] = p < q ? p : q;
                plan->other[entry] = p < q ? q : p;
                plan->source[entry] = (int)(first_source + e);
            }
        }
    }
}

static void place_entries(Arena *arena, const Pattern *H, const Pattern *J, AssemblyPlan *plan) {
    const size_t most = countable(pattern_size(J) + (H ? pattern_size(H) : 0));
    plan->start = NEW(arena, int, plan->order + 1);
    plan->other = NEW(arena, int, most);
    plan->source = NEW(arena, int, most);
    plan->earlier = NEW(arena, int, most);
    int *const place = plan->place = NEW(arena, int, plan->order);
    for (int p = 0; p < plan->order; p++)
        place[plan->unknown[p]] = p;
    count_entries(plan, H, place, place);
    count_entries(plan, J, place + J->columns, place);
    for (int p = 0; p < plan->order; p++)
        plan->start[p + 1] += plan->start[p];
    list_entries(plan, H, place, place, pattern_size(J));
    list_entries(plan, J, place + J->columns, place, 0);
}

static int compare_places(const void *a, const void *b) {
    return *(const int *)a - *(const int *)b;
}

typedef struct {
    int count;
    int *place;
} Border;

static void sort_border(Border border) {
    if (border.count > SHORT_LIST) {
        qsort(border.place, border.count, sizeof(int), compare_places);
        return;
    }
    for (int i = 1; i < border.count; i++) {
        const int place = border.place[i];
        int j = i;
        for (; j > 0 && border.place[j - 1] > place; j--)
            border.place[j] = border.place[j - 1];
        border.place[j] = place;
    }
}

/* Adds the places from `end` on. That number also marks them as `seen` by this front. */
static void widen_border(Border *border, int count, const int *places, int end, int *seen) {
    for (int k = 0; k < count; k++) {
        if (places[k] >= end && seen[places[k]] != end) {
            seen[places[k]] = end;
            border->place[border->count++] = places[k];
        }
    }
}

static void account_for(AssemblyPlan *plan, FrontShape shape, size_t pile) {
    const int order = shape.pivots + shape.border;
    plan->work += (double)shape.pivots * order * order / 2;
    plan->factor_size += triangle_size(order) - triangle_size(shape.border);
    plan->largest_pile = pile > plan->largest_pile ? pile : plan->largest_pile;
}

/* A border may be shorter than the tree foretold, as it can hold one partner without the other. */
static void list_borders(Arena *arena, AssemblyPlan *plan) {
    size_t most = 0, pile = 0;
    for (int f = 0; f < plan->fronts; f++)
        most += (size_t)plan->shape[f].border;
    int *next = plan->borders = NEW(arena, int, most);
    const Arena mark = *arena;
    int *const seen = NEW(arena, int, plan->order);
    Border *top = NEW(arena, Border, plan->fronts);
    for (int f = 0, first = 0; f < plan->fronts; first += plan->shape[f++].pivots) {
        const int end = first + plan->shape[f].pivots;
        Border border = {0, next};
        for (int child = 0; child < plan->shape[f].children; child++) {
            top--;
            widen_border(&border, top->count, top->place, end, seen);
            pile -= triangle_size(top->count);
        }
        widen_border(&border, plan->start[end] - plan->start[first],
                     plan->other + plan->start[first], end, seen);
        sort_border(border);
        watch_count(16 * (size_t)border.count);
        *top++ = border;
        next += border.count;
        pile += triangle_size(border.count);
        plan->shape[f].border = border.count;
        account_for(plan, plan->shape[f], pile);
    }
    arena_rewind(arena, mark);
}

AssemblyPlan assembly_plan(Arena *arena, const Pattern *H, const Pattern *J, const int *partner,
                           int uses) {
    const int order = J->columns + J->rows;
    AssemblyPlan plan = {
        .order = order, .unknown = NEW(arena, int, order), .shape = NEW(arena, FrontShape, order)};
    place_unknowns(arena, H, J, partner, uses, &plan);
    place_entries(arena, H, J, &plan);
    list_borders(arena, &plan);
    plan.limb = cut_limbs(arena, plan.fronts, plan.shape, &plan.limbs);
    return plan;
}
