/* Measures a tape without making it, in one pass for each band of 64 variables. */
#include "tape/tape.h"

#include <stdint.h>

typedef struct {
    const Graph *graph;
    uint64_t *bits; /* for each node, which of the band's 64 variables it depends on */
    NodeId *base;   /* for each node; NO_NODE for a constant */
} Census;

static NodeId find_base(const Census *census, NodeId id) {
    const Node *const node = &census->graph->nodes[id];
    NodeId shared = NO_NODE;
    for (int k = 0; k < graph_operand_count(census->graph, id); k++) {
        const NodeId base = census->base[graph_operand(census->graph, id, k)];
        if (base != NO_NODE && (op_is_piecewise(node->op) || (shared != NO_NODE && base != shared)))
            return id;
        shared = base == NO_NODE ? shared : base;
    }
    return node->op == OP_VARIABLE ? id : shared;
}

static size_t count_entries(const Census *census, int band) {
    size_t entries = 0;
    for (NodeId id = 0; id < census->graph->node_count; id++) {
        const Node *const node = &census->graph->nodes[id];
        uint64_t bits = node->op == OP_VARIABLE && node->a / 64 == band ? 1ULL << node->a % 64 : 0;
        for (int k = 0; k < graph_operand_count(census->graph, id); k++) {
            const uint64_t more = census->bits[graph_operand(census->graph, id, k)];
            entries += more && census->base[id] == id ? (size_t)__builtin_popcountll(more) : 0;
            bits |= more;
        }
        census->bits[id] = bits;
    }
    return entries;
}

size_t tape_size(Arena *scratch, const Graph *graph, int variable_count) {
    const Arena mark = *scratch;
    const Census census = {graph, NEW(scratch, uint64_t, graph->node_count),
                           NEW(scratch, NodeId, graph->node_count)};
    for (NodeId id = 0; id < graph->node_count; id++)
        census.base[id] = find_base(&census, id);
    size_t entries = 0;
    for (int band = 0; band * 64 < variable_count; band++)
        entries += count_entries(&census, band);
    arena_rewind(scratch, mark);
    return entries;
}
