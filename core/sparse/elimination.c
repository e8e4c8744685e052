#include "sparse/elimination.h"

#include <math.h>

#include "base/watch.h"
#include "sparse/ordering.h"

/* Dissection saves about a third of the work, and takes as long as a third of this many
 * multiplications for each edge. */
enum { DISSECTION_COST = 120000 };

/* Liu's algorithm. `ancestor` holds short cuts towards the roots so far. */
static void find_parents(const Adjacency *graph, const int *order, const int *turn, int *ancestor,
                         int *parent) {
    for (int k = 0; k < graph->nodes; k++) {
        parent[k] = ancestor[k] = NO_PARENT;
        for (int e = graph->start[order[k]]; e < graph->start[order[k] + 1]; e++) {
            for (int i = turn[graph->neighbour[e]]; i != NO_PARENT && i < k;) {
                const int above = ancestor[i];
                ancestor[i] = k;
                if (above == NO_PARENT)
                    parent[i] = k;
                i = above;
            }
        }
    }
}

/* Each subtree gets a stretch of turns as long as its size, from the end of its parent's. */
static void find_postorder(int n, const int *parent, int *end, int *renamed) {
    int *const size = renamed;
    for (int k = 0; k < n; k++)
        size[k] = 1;
    for (int k = 0; k < n; k++)
        if (parent[k] != NO_PARENT)
            size[parent[k]] += size[k];
    for (int k = n - 1, end_of_roots = n; k >= 0; k--) {
        int *const free_below = parent[k] == NO_PARENT ? &end_of_roots : &end[parent[k]];
        end[k] = *free_below - 1;
        *free_below -= size[k];
        renamed[k] = end[k];
    }
}

static int find_root(int *ancestor, int k) {
    while (ancestor[k] != k)
        k = ancestor[k] = ancestor[ancestor[k]];
    return k;
}

/* Row i of L covers the paths from i's earlier neighbours up to i. Its weight is added at each of
 * those, and taken off where two paths meet and at i, so that sums over subtrees count it once
 * (Gilbert, Ng and Peyton, SIAM J. Matrix Anal. Appl. 15, 1994). */
static void count_borders(const Adjacency *graph, const int *turn, int *ancestor, int *latest,
                          EliminationTree *tree) {
    for (int k = 0; k < graph->nodes; k++)
        ancestor[k] = latest[k] = k;
    for (int k = 0; k < graph->nodes; k++) {
        const int v = tree->node[k];
        for (int e = graph->start[v]; e < graph->start[v + 1]; e++) {
            const int i = turn[graph->neighbour[e]], weight = graph->weight[graph->neighbour[e]];
            if (i > k) {
                tree->border[k] += weight;
                tree->border[find_root(ancestor, latest[i])] -= weight;
                latest[i] = k;
            }
        }
        const double length = tree->border[k] + graph->weight[v];
        tree->work += graph->weight[v] * length * length / 2;
        if (tree->parent[k] != NO_PARENT) {
            tree->border[tree->parent[k]] += tree->border[k];
            ancestor[k] = tree->parent[k];
        }
    }
}

static EliminationTree tree_of_order(Arena *arena, const Adjacency *graph, const int *order) {
    const int n = graph->nodes;
    EliminationTree tree = {NEW(arena, int, n), NEW(arena, int, n), NEW(arena, int, n),
                            .most_uses = HUGE_VAL};
    const Arena mark = *arena;
    int *const turn = NEW(arena, int, n), *const parent = NEW(arena, int, n);
    int *const renamed = NEW(arena, int, n), *const work = NEW(arena, int, n);
    for (int k = 0; k < n; k++)
        turn[order[k]] = k;
    find_parents(graph, order, turn, work, parent);
    find_postorder(n, parent, work, renamed);
    for (int k = 0; k < n; k++) {
        turn[order[k]] = renamed[k];
        tree.node[renamed[k]] = order[k];
        tree.parent[renamed[k]] = parent[k] == NO_PARENT ? NO_PARENT : renamed[parent[k]];
    }
    count_borders(graph, turn, work, parent, &tree);
    watch_count(16 * (size_t)graph->start[n]);
    arena_rewind(arena, mark);
    return tree;
}

EliminationTree elimination_tree(Arena *arena, const Adjacency *graph, int uses) {
    int *const order = NEW(arena, int, graph->nodes);
    order_by_degree(arena, graph, order);
    EliminationTree first = tree_of_order(arena, graph, order);
    const double cost = (double)DISSECTION_COST * graph->start[graph->nodes];
    if (uses * first.work < cost) {
        first.most_uses = cost / first.work;
        return first;
    }
    if (cost == 0 || !order_by_dissection(arena, graph, order))
        return first;
    const EliminationTree second = tree_of_order(arena, graph, order);
    return second.work < first.work ? second : first;
}
