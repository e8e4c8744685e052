#include "solve/chains.h"

#include "model/limits.h"

#include <math.h>

enum {
    FEWEST_VARIABLES = 300,
    FEWEST_ENTRIES = 100000, /* of a tape that is worth shortening */
    LINKS_A_PIECE = 8        /* bases, each an operand of the next */
};

bool may_cut_chains(const Model *model) {
    return model->variable_count >= FEWEST_VARIABLES && model->goal != GOAL_RESIDUALS &&
           !model->statistics.is_likelihood;
}

static bool tape_is_swollen(Arena *arena, const Model *model, const Census *bound) {
    const Graph *const graph = &model->graph;
    const double most = fmax(FEWEST_ENTRIES, MOST_ENTRIES_AN_OPERAND * (double)graph->node_count);
    return bound->entries > most &&
           census_count(arena, graph, model->variable_count, most).entries > most;
}

/* Marks the bases that end a piece and are built on. NULL if there are none. */
static const bool *choose_links(Arena *arena, const Model *model, const Census *census) {
    const Graph *const graph = &model->graph;
    const bool *const unconditional = find_unconditional(arena, model);
    int *const depth = NEW(arena, int, graph->node_count); /* of each base in its piece */
    bool *const cut = NEW(arena, bool, graph->node_count), any = false;
    for (NodeId id = 0; id < graph->node_count; id++)
        for (int k = 0; census->base[id] == id && k < graph_operand_count(graph, id); k++) {
            const NodeId base = census->base[graph_operand(graph, id, k)];
            if (base == NO_NODE)
                continue;
            if (depth[base] >= LINKS_A_PIECE && unconditional[base]) {
                any = cut[base] = true;
                depth[base] = 0;
            }
            depth[id] = depth[id] > depth[base] ? depth[id] : depth[base] + 1;
        }
    return any ? cut : NULL;
}

Lifting *lift_chains(Arena *arena, Arena *scratch, const Model *model, const Census *bound) {
    const Arena mark = *scratch;
    const bool *const cut =
        tape_is_swollen(scratch, model, bound) ? choose_links(scratch, model, bound) : NULL;
    Lifting *const lifting = cut ? lifting_by_equalities(arena, model, cut, "link") : NULL;
    if (lifting)
        lifting_prune(lifting);
    arena_rewind(scratch, mark);
    return lifting;
}
