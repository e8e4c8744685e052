#include "tape/census.h"

#include <math.h>

static double operand_entries(const Census *census, const Graph *graph, NodeId id) {
    double entries = 0;
    for (int k = 0; k < graph_operand_count(graph, id); k++) {
        const NodeId base = census->base[graph_operand(graph, id, k)];
        entries += base == NO_NODE ? 0 : census->width[base];
    }
    return entries;
}

Census census_bound(Arena *arena, const Graph *graph, int variable_count) {
    NodeId *const base = NEW(arena, NodeId, graph->node_count);
    int *const width = NEW(arena, int, graph->node_count);
    Census census = {base, width, 0};
    for (NodeId id = 0; id < graph->node_count; id++) {
        const Op op = graph->nodes[id].op;
        NodeId shared = op == OP_VARIABLE ? id : NO_NODE;
        double entries = 0;
        for (int k = 0, count = graph_operand_count(graph, id); k < count; k++) {
            const NodeId own = base[graph_operand(graph, id, k)];
            if (own == NO_NODE)
                continue;
            shared = op_is_piecewise(op) || (shared != NO_NODE && shared != own) ? id : own;
            entries += width[own];
        }
        base[id] = shared;
        if (shared != id)
            continue;
        width[id] = entries == 0 ? 1 : entries < variable_count ? (int)entries : variable_count;
        census.entries += entries;
    }
    return census;
}

/* The variables of each base, one list after another. */
typedef struct {
    int *variables;
    int *first;   /* for each base */
    NodeId *last; /* for each variable, the last base that listed it; a base of others is never 0 */
    int count;
} Lists;

/* Returns the length of the base's list. */
static int list_variables(Lists *lists, const Census *census, const Graph *graph, NodeId id) {
    lists->first[id] = lists->count;
    if (graph->nodes[id].op == OP_VARIABLE)
        lists->variables[lists->count++] = graph->nodes[id].a;
    for (int k = 0; k < graph_operand_count(graph, id); k++) {
        const NodeId base = census->base[graph_operand(graph, id, k)];
        for (int p = 0; base != NO_NODE && p < census->width[base]; p++) {
            const int j = lists->variables[lists->first[base] + p];
            if (lists->last[j] != id)
                lists->variables[lists->count++] = j;
            lists->last[j] = id;
        }
    }
    return lists->count - lists->first[id];
}

Census census_count(Arena *arena, const Graph *graph, int variable_count, double most_entries) {
    const Census bound = census_bound(arena, graph, variable_count);
    int *const width = NEW(arena, int, graph->node_count);
    Census census = {bound.base, width, 0};
    const Arena mark = *arena;
    const size_t room = (size_t)fmin(bound.entries, most_entries) + (size_t)variable_count;
    Lists lists = {NEW(arena, int, countable(room)), NEW(arena, int, graph->node_count),
                   NEW(arena, NodeId, variable_count), 0};
    for (NodeId id = 0; id < graph->node_count; id++) {
        if (census.base[id] != id)
            continue;
        census.entries += operand_entries(&census, graph, id);
        if (census.entries > most_entries)
            break;
        width[id] = list_variables(&lists, &census, graph, id);
    }
    arena_rewind(arena, mark);
    return census;
}

static bool is_curved(Op op) {
    return op > OP_SUM && op != OP_ABS && !op_is_piecewise(op);
}

bool census_bends_along(const Census *census, const Graph *graph, NodeId id, int k) {
    const Node *const node = &graph->nodes[id];
    if (!is_curved(node->op) || census->base[graph_operand(graph, id, k)] == NO_NODE)
        return false;
    const bool is_linear = node->op == OP_MUL || (node->op == OP_DIV && k == 0);
    return !is_linear || census->base[node->a] == census->base[node->b];
}

bool census_crosses(const Census *census, const Graph *graph, NodeId id) {
    return census->base[id] == id && is_curved(graph->nodes[id].op);
}

double census_hessian_terms(Arena *scratch, const Census *census, const Graph *graph) {
    const Arena mark = *scratch;
    bool *const bent = NEW(scratch, bool, graph->node_count);
    double terms = 0;
    for (NodeId id = graph->node_count - 1; id >= 0; id--) {
        const Node *const node = &graph->nodes[id];
        for (int k = 0; is_curved(node->op) && k < graph_operand_count(graph, id); k++)
            if (census_bends_along(census, graph, id, k))
                bent[census->base[graph_operand(graph, id, k)]] = true;
        if (census_crosses(census, graph, id))
            terms +=
                (double)census->width[census->base[node->a]] * census->width[census->base[node->b]];
        if (bent[id])
            terms += census->width[id] * (census->width[id] + 1.0) / 2;
    }
    arena_rewind(scratch, mark);
    return terms;
}
