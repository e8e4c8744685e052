#include "solve/long_sums.h"

#include <math.h>

enum {
    LONG_SUM = 100, /* variables */
    LEAST_GAIN = 20 /* entries that leave the Hessian, for each that joins the Jacobian */
};

static bool is_long(const Census *census, NodeId id) {
    return census->base[id] != NO_NODE && census->width[census->base[id]] >= LONG_SUM;
}

static bool fills_hessian(const Census *census, const Graph *graph, NodeId id, int k) {
    return is_long(census, graph_operand(graph, id, k)) &&
           (census_bends_along(census, graph, id, k) ||
            (census_crosses(census, graph, id) &&
             is_long(census, graph_operand(graph, id, 1 - k))));
}

/* Marks the long bases that give the Hessian a dense block. NULL if there are none. */
static bool *find_dense_bases(Arena *arena, const Model *model, const Census *census) {
    const Graph *const graph = &model->graph;
    const bool *needed = NULL; /* found only once a candidate is seen */
    bool *const dense = NEW(arena, bool, graph->node_count), any = false;
    for (NodeId id = 0; id < graph->node_count; id++)
        for (int k = 0; graph->nodes[id].op > OP_SUM && k < graph_operand_count(graph, id); k++) {
            if (!fills_hessian(census, graph, id, k))
                continue;
            needed = needed ? needed : find_unconditional(arena, model);
            if (needed[id])
                any = dense[census->base[graph_operand(graph, id, k)]] = true;
        }
    return any ? dense : NULL;
}

/* Unmarks the bases that are short once those within them are variables. Returns whether it pays
 * to replace the rest: it does not if they are so many that a full Hessian is the smaller. */
static bool keep_innermost(Arena *arena, const Model *model, const Census *census, bool *dense) {
    const Graph *const graph = &model->graph;
    int *const width = NEW(arena, int, graph->node_count);
    double hessian_entries = 0, jacobian_entries = 0;
    for (NodeId id = 0; id < graph->node_count; id++) {
        double entries = graph->nodes[id].op == OP_VARIABLE;
        for (int k = 0; census->base[id] == id && k < graph_operand_count(graph, id); k++) {
            const NodeId base = census->base[graph_operand(graph, id, k)];
            entries += base == NO_NODE ? 0 : width[base];
        }
        entries = fmin(entries, census->width[id]);
        dense[id] &= entries >= LONG_SUM;
        width[id] = dense[id] ? 1 : (int)entries;
        hessian_entries += dense[id] ? entries * entries / 2 : 0;
        jacobian_entries += dense[id] ? entries : 0;
    }
    const double n = model->variable_count;
    return fmin(hessian_entries, n * n / 2) >= LEAST_GAIN * jacobian_entries + n;
}

/* NULL for none. Most problems are spared the exact census. */
static const bool *choose_sums(Arena *arena, const Model *model, const Census *bound) {
    if (!find_dense_bases(arena, model, bound))
        return NULL;
    const Census census = census_count(arena, &model->graph, model->variable_count, HUGE_VAL);
    bool *const dense = find_dense_bases(arena, model, &census);
    return dense && keep_innermost(arena, model, &census, dense) ? dense : NULL;
}

Lifting *lift_long_sums(Arena *arena, Arena *scratch, const Model *model, const Census *bound) {
    const Arena mark = *scratch;
    const bool *const chosen = choose_sums(scratch, model, bound);
    Lifting *const lifting =
        chosen ? lifting_by_equalities(arena, model, chosen, "long sum") : NULL;
    arena_rewind(scratch, mark);
    return lifting;
}
