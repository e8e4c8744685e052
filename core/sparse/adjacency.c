#include "sparse/adjacency.h"

#include "base/watch.h"
#include "sparse/matching.h"

/* Returns the node of each unknown. */
static const int *number_nodes(Arena *arena, Adjacency *graph, int count, const int *partner) {
    int *const node = NEW(arena, int, count);
    for (int k = 0; k < count; k++) {
        if (partner[k] != UNMATCHED && partner[k] < k) {
            node[k] = node[partner[k]];
        } else {
            graph->unknown[graph->nodes] = k;
            node[k] = graph->nodes++;
        }
        graph->weight[node[k]]++;
    }
    return node;
}

static void count_edges(Adjacency *graph, const Pattern *A, const int *row_node, const int *node) {
    for (int i = 0; A && i < A->rows; i++) {
        for (size_t e = A->start[i]; e < A->start[i + 1]; e++) {
            const int v = row_node[i], w = node[A->column[e]];
            graph->start[v] += v != w;
            graph->start[w] += v != w;
        }
    }
}

/* Each list is filled from its end, which leaves `start` at its beginning. */
static void list_edges(Adjacency *graph, const Pattern *A, const int *row_node, const int *node) {
    for (int i = 0; A && i < A->rows; i++) {
        for (size_t e = A->start[i]; e < A->start[i + 1]; e++) {
            const int v = row_node[i], w = node[A->column[e]];
            if (v != w) {
                graph->neighbour[--graph->start[v]] = w;
                graph->neighbour[--graph->start[w]] = v;
            }
        }
    }
}

static void drop_repeats(Arena *arena, Adjacency *graph) {
    int *const after = NEW(arena, int, graph->nodes); /* each node's latest place in the lists */
    int size = 0;
    for (int v = 0; v < graph->nodes; v++) {
        const int first = graph->start[v];
        graph->start[v] = size;
        for (int e = first; e < graph->start[v + 1]; e++) {
            const int w = graph->neighbour[e];
            if (after[w] <= graph->start[v]) {
                graph->neighbour[size] = w;
                after[w] = ++size;
            }
        }
    }
    graph->start[graph->nodes] = size;
}

Adjacency adjacency_new(Arena *arena, const Pattern *H, const Pattern *J, const int *partner) {
    const int count = J->columns + J->rows;
    const size_t most = 2 * (pattern_size(J) + (H ? pattern_size(H) : 0));
    Adjacency graph = {.start = NEW(arena, int, count + 1),
                       .neighbour = NEW(arena, int, countable(most)),
                       .weight = NEW(arena, int, count),
                       .unknown = NEW(arena, int, count)};
    const Arena mark = *arena;
    const int *const node = number_nodes(arena, &graph, count, partner);
    count_edges(&graph, H, node, node);
    count_edges(&graph, J, node + J->columns, node);
    for (int v = 0; v < graph.nodes; v++)
        graph.start[v + 1] += graph.start[v];
    list_edges(&graph, H, node, node);
    list_edges(&graph, J, node + J->columns, node);
    drop_repeats(arena, &graph);
    watch_count(4 * most);
    arena_rewind(arena, mark);
    return graph;
}
