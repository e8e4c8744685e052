/* Measures a tape without making it, in one pass for each band of 64 variables. */
#include "tape/tape.h"

#include <stdint.h>

typedef struct {
    const Graph *graph;
    uint64_t *bits; /* for each node, which of the band's 64 variables it depends on */
    NodeId *base;   /* for each node; NO_NODE for a constant */
} Census;

static int operand_count(const Node *node) {
    return node->op < OP_SUM ? 0 : node->op == OP_SUM ? node->b : node->b == NO_NODE ? 1 : 2;
}

static NodeId operand(const Graph *graph, const Node *node, int k) {
    return node->op == OP_SUM ? graph->terms[node->a + k].node : k == 0 ? node->a : node->b;
}

static NodeId find_base(const Census *census, NodeId id) {
    const Node *const node = &census->graph->nodes[id];
    NodeId shared = NO_NODE;
    for (int k = 0; k < operand_count(node); k++) {
        const NodeId base = census->base[operand(census->graph, node, k)];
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
        for (int k = 0; k < operand_count(node); k++) {
            const uint64_t more = census->bits[operand(census->graph, node, k)];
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
