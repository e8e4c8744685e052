#include "tape/tape.h"

#include <limits.h>
#include <stdint.h>
#include <string.h>

typedef struct {
    Arena *arena;
    Tape *tape;
    int *place;  /* of each variable in the gradient being laid out, plus 1; else 0 */
    int *opaque; /* for each node, its place among the opaque ones, plus 1; else 0 */
    int map_count, pattern_room, map_room;
    bool has_gradients;
} Builder;

static bool varies(const Graph *graph, NodeId node) {
    return node != NO_NODE && graph->nodes[node].degree != DEGREE_CONSTANT;
}

/* Marks the nodes that the outputs need, and returns a bound on the edges among them. */
static int mark_needed(const Graph *graph, const int *opaque, bool *needed) {
    int edges = 0;
    for (NodeId id = graph->node_count - 1; id >= 0; id--) {
        const Node *const node = &graph->nodes[id];
        if (!needed[id] || node->op < OP_SUM || opaque[id])
            continue;
        if (node->op != OP_SUM) {
            needed[node->a] = true;
            needed[node->b == NO_NODE ? node->a : node->b] = true;
            edges += 2;
            continue;
        }
        for (int t = node->a; t < node->a + node->b; t++) {
            const Term *const term = &graph->terms[t];
            needed[term->node] = true;
            needed[term->factor == NO_NODE ? term->node : term->factor] = true;
        }
        edges += node->b;
    }
    return edges;
}

static void reserve(Arena *arena, int **items, int *room, int count, size_t more) {
    if (*items && (size_t)count + more <= (size_t)*room)
        return;
    const size_t wanted = 2 * ((size_t)count + more);
    int *const grown = NEW(arena, int, countable(wanted));
    if (*items)
        memcpy(grown, *items, (size_t)count * sizeof(int));
    *items = grown;
    *room = (int)wanted;
}

/* Gives a base a gradient over all its operands' variables. */
static Span merge_spans(Builder *builder, Edge *edges, int edge_count) {
    Tape *const tape = builder->tape;
    size_t total = 0;
    for (int e = 0; e < edge_count; e++)
        total += (size_t)edges[e].span.count;
    reserve(builder->arena, &tape->maps, &builder->map_room, builder->map_count, total);
    reserve(builder->arena, &tape->pattern, &builder->pattern_room, tape->entry_count,
            total < (size_t)tape->variable_count ? total : (size_t)tape->variable_count);

    Span span = {tape->entry_count, 0};
    for (Edge *edge = edges; edge < edges + edge_count; edge++) {
        edge->map = builder->map_count;
        for (int k = 0; k < edge->span.count; k++) {
            const int j = tape->pattern[edge->span.first + k];
            if (builder->place[j] == 0) {
                tape->pattern[span.first + span.count] = j;
                builder->place[j] = ++span.count;
            }
            tape->maps[builder->map_count++] = builder->place[j] - 1;
        }
    }
    for (int k = 0; k < span.count; k++)
        builder->place[tape->pattern[span.first + k]] = 0;
    tape->entry_count += span.count;
    return span;
}

static void add_edge(Tape *tape, NodeId operand) {
    if (varies(tape->graph, operand))
        tape->edges[tape->edge_count++] = (Edge){operand, tape->spans[operand], 0};
}

static void specialise_power(const Graph *graph, Instruction *instruction) {
    const Node *const exponent = &graph->nodes[instruction->b];
    if (exponent->op != OP_LITERAL || !graph->literals[exponent->a].whole)
        return;
    const int k = (int)graph->literals[exponent->a].nearest;
    if (k == 0 || k == 1 || k < INT_MIN + 2)
        return; /* the general rule takes care over these */
    instruction->exponent = k;
    instruction->code = k == 2 ? CODE_SQUARE : CODE_WHOLE_POWER;
}

/* The u of log1p(u), log(1 + u) or log(u + 1); else NO_NODE. */
static NodeId log1p_operand(const Builder *builder, const Node *node) {
    const Graph *const graph = builder->tape->graph;
    if (node->op != OP_LOG)
        return node->op == OP_LOG1P ? node->a : NO_NODE;
    const Node *const sum = &graph->nodes[node->a];
    if (sum->op != OP_SUM || sum->b != 2 || builder->opaque[node->a])
        return NO_NODE;
    const Term s = graph->terms[sum->a], t = graph->terms[sum->a + 1];
    if (s.negative || t.negative || s.factor != NO_NODE || t.factor != NO_NODE)
        return NO_NODE;
    return graph_is_integer(graph, s.node, 1)   ? t.node
           : graph_is_integer(graph, t.node, 1) ? s.node
                                                : NO_NODE;
}

static void specialise_logarithm(const Builder *builder, Instruction *instruction) {
    const Node *const nodes = builder->tape->graph->nodes;
    const NodeId u = log1p_operand(builder, &nodes[instruction->node]);
    if (u == NO_NODE || nodes[u].op != OP_EXP || builder->opaque[u])
        return;
    instruction->code = CODE_SOFTPLUS;
    instruction->a = nodes[u].a;
}

static void add_instruction(Builder *builder, NodeId id) {
    Tape *const tape = builder->tape;
    const Node *const node = &tape->graph->nodes[id];
    Instruction *const instruction = &tape->instructions[tape->instruction_count++];
    *instruction = (Instruction){.code = (int)node->op,
                                 .node = id,
                                 .a = node->a,
                                 .b = node->b,
                                 .first_edge = tape->edge_count};
    if (builder->opaque[id]) {
        instruction->code = OP_OUTPUT;
        instruction->opaque = builder->opaque[id] - 1;
        for (int j = 0; j < tape->variable_count; j++)
            add_edge(tape, tape->variable_nodes[j]);
    } else if (node->op == OP_SUM) {
        for (int t = node->a; t < node->a + node->b; t++)
            add_edge(tape, tape->graph->terms[t].node);
    } else {
        specialise_logarithm(builder, instruction);
        add_edge(tape, instruction->a);
        add_edge(tape, node->b);
    }
    if (instruction->code == OP_POW)
        specialise_power(tape->graph, instruction);

    Edge *const edges = &tape->edges[instruction->first_edge];
    instruction->edge_count = tape->edge_count - instruction->first_edge;
    instruction->is_base = op_is_piecewise(instruction->code);
    tape->is_piecewise |= instruction->is_base;
    for (int e = 1; e < instruction->edge_count; e++)
        instruction->is_base |= edges[e].span.first != edges[0].span.first;
    instruction->is_base &= builder->has_gradients;
    tape->spans[id] =
        instruction->is_base ? merge_spans(builder, edges, instruction->edge_count) : edges[0].span;
}

static void add_linear_part(Builder *builder, const bool *needed) {
    Tape *const tape = builder->tape;
    for (NodeId id = 0; id < tape->graph->node_count; id++) {
        const Node *const node = &tape->graph->nodes[id];
        if (!needed[id])
            continue;
        if (node->degree == DEGREE_CONSTANT) {
            tape->constants[tape->constant_count++] = id;
        } else if (node->op == OP_VARIABLE) {
            tape->variable_nodes[node->a] = id;
            tape->spans[id] = (Span){node->a, 1};
        } else if (node->degree == DEGREE_LINEAR) {
            add_instruction(builder, id);
        }
    }
    tape->linear_count = tape->instruction_count;
    tape->linear_entry_count = tape->entry_count;
}

static const Tape *make_tape(Arena *arena, const Graph *graph, int variable_count, NodeList outputs,
                             NodeList opaque, bool has_gradients) {
    bool *const needed = NEW(arena, bool, graph->node_count);
    int *const opaque_place = NEW(arena, int, graph->node_count);
    for (int k = 0; k < outputs.count; k++)
        needed[outputs.items[k]] = true;
    for (int k = 0; k < opaque.count; k++)
        if (opaque.items[k] != NO_NODE)
            opaque_place[opaque.items[k]] = k + 1;
    for (NodeId id = 0; id < graph->node_count && opaque.count > 0; id++)
        needed[id] |= graph->nodes[id].op == OP_VARIABLE;
    const size_t most_edges = (size_t)mark_needed(graph, opaque_place, needed) +
                              (size_t)opaque.count * (size_t)variable_count;
    int varying = 0;
    for (NodeId id = 0; id < graph->node_count; id++)
        varying += needed[id] && varies(graph, id);

    Tape *const tape = NEW(arena, Tape, 1);
    *tape = (Tape){.graph = graph,
                   .variable_count = variable_count,
                   .constants = NEW(arena, NodeId, graph->node_count - varying),
                   .variable_nodes = NEW(arena, NodeId, variable_count),
                   .instructions = NEW(arena, Instruction, varying),
                   .edges = NEW(arena, Edge, most_edges),
                   .spans = NEW(arena, Span, graph->node_count),
                   .entry_count = variable_count};
    Builder builder = {.arena = arena,
                       .tape = tape,
                       .place = NEW(arena, int, variable_count),
                       .opaque = opaque_place,
                       .has_gradients = has_gradients};
    reserve(arena, &tape->pattern, &builder.pattern_room, 0,
            (size_t)variable_count + most_edges / 2);
    reserve(arena, &tape->maps, &builder.map_room, 0, most_edges);
    for (int j = 0; j < variable_count; j++) {
        tape->pattern[j] = j;
        tape->variable_nodes[j] = NO_NODE;
    }

    add_linear_part(&builder, needed);
    for (NodeId id = 0; id < graph->node_count; id++)
        if (needed[id] && graph->nodes[id].degree > DEGREE_LINEAR)
            add_instruction(&builder, id);
    return tape;
}

const Tape *tape_new(Arena *arena, const Graph *graph, int variable_count, NodeList outputs,
                     NodeList opaque) {
    return make_tape(arena, graph, variable_count, outputs, opaque, true);
}

const Tape *tape_of_values(Arena *arena, const Graph *graph, int variable_count, NodeList outputs,
                           NodeList opaque) {
    return make_tape(arena, graph, variable_count, outputs, opaque, false);
}
