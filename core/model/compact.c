#include "model/compact.h"

#include <string.h>

static void *copy_items(Arena *arena, const void *items, int count, size_t size) {
    return count ? memcpy(arena_take(arena, (size_t)count, size), items, (size_t)count * size)
                 : NULL;
}

Graph graph_compact(Arena *arena, const Graph *graph) {
    Graph copy = *graph;
    copy.arena = arena;
    copy.heirs = NULL;
    copy.table = (HashTable){0};
    copy.nodes = copy_items(arena, graph->nodes, graph->node_count, sizeof(Node));
    copy.terms = copy_items(arena, graph->terms, graph->term_count, sizeof(Term));
    copy.literals = copy_items(arena, graph->literals, graph->literal_count, sizeof(Literal));
    for (int k = 0; k < copy.literal_count; k++)
        copy.literals[k].text =
            arena_copy_text(arena, graph->literals[k].text, strlen(graph->literals[k].text));
    return copy;
}
