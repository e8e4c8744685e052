#include "engine/evaluate/streams.h"

#include "base/watch.h"
#include "engine/evaluate/constant.h"

typedef enum { TAP_VALUE, TAP_COEFFICIENT, TAP_OFFSET } TapKind;

/* Where a stream comes from: a node, or a term, by its number. */
typedef struct {
    TapKind kind;
    int index;
    real *items;
} Tap;

typedef struct {
    Arena *arena;
    const Model *model;
    int block_rows;
    real *values; /* of the constant nodes, in one row */
    Tap *taps;    /* those that differ from row to row */
    int tap_count;
} Source;

static bool is_constant(const Graph *graph, NodeId id) {
    return id != NO_NODE && graph->nodes[id].degree == DEGREE_CONSTANT;
}

static real tapped(const Source *source, Tap tap) {
    const Graph *const graph = &source->model->graph;
    switch (tap.kind) {
    case TAP_VALUE: return source->values[tap.index];
    case TAP_COEFFICIENT: return term_coefficient(&graph->terms[tap.index], source->values);
    default: return constant_terms(graph, tap.index, source->values);
    }
}

static Stream open_stream(Source *source, TapKind kind, int index, bool by_row) {
    const int count = by_row ? source->model->data.row_count : source->block_rows;
    const Tap tap = {kind, index, NEW(source->arena, real, count)};
    if (by_row)
        APPEND(source->arena, source->taps, source->tap_count, tap);
    else
        fill(count, tapped(source, tap), tap.items);
    return (Stream){tap.items, by_row};
}

static void open_value(Source *source, Streams *streams, NodeId id) {
    const Graph *const graph = &source->model->graph;
    if (is_constant(graph, id) && !streams->value[id].items)
        streams->value[id] = open_stream(source, TAP_VALUE, id, graph_is_by_row(graph, id));
}

static void open_sum(Source *source, Streams *streams, const Instruction *it, Stream *offset) {
    const Graph *const graph = &source->model->graph;
    bool offset_is_by_row = false;
    for (int t = it->a, e = it->first_edge; t < it->a + it->b; t++) {
        const Term *const term = &graph->terms[t];
        if (is_constant(graph, term->node))
            offset_is_by_row |=
                graph_is_by_row(graph, term->node) || graph_is_by_row(graph, term->factor);
        else
            streams->coefficient[e++] =
                open_stream(source, TAP_COEFFICIENT, t, graph_is_by_row(graph, term->factor));
    }
    *offset = open_stream(source, TAP_OFFSET, it->node, offset_is_by_row);
}

static void run_over_rows(const Source *source, const Tape *tape) {
    const Graph *const graph = tape->graph;
    const Data *const data = &source->model->data;
    NodeId *const nodes = NEW(source->arena, NodeId, tape->constant_count);
    const char **const texts = NEW(source->arena, const char *, data->column_count);
    int count = 0;
    for (int k = 0; k < tape->constant_count; k++)
        if (graph->nodes[tape->constants[k]].by_row)
            nodes[count++] = tape->constants[k];
    for (int c = 0; c < data->column_count; c++)
        texts[c] = data->columns[c].texts;
    for (int row = 0; row < data->row_count; row++) {
        watch_count((size_t)count);
        for (int k = 0; k < count; k++) {
            const Node *const node = &graph->nodes[nodes[k]];
            source->values[nodes[k]] =
                node->op == OP_COLUMN
                    ? from_next_text(&texts[node->a], data->columns[node->a].nearest[row])
                    : constant_node(graph, nodes[k], source->values, NULL);
        }
        for (int k = 0; k < source->tap_count; k++)
            source->taps[k].items[row] = tapped(source, source->taps[k]);
    }
}

Streams streams_new(Arena *arena, const Model *model, const Tape *tape, const real *parameters,
                    int block_rows) {
    const Graph *const graph = tape->graph;
    Source source = {arena, model, block_rows, .values = NEW(arena, real, graph->node_count)};
    Streams streams = {NEW(arena, Stream, graph->node_count), NEW(arena, Stream, tape->edge_count),
                       NEW(arena, Stream, tape->instruction_count)};
    for (int k = 0; k < tape->constant_count; k++)
        if (!graph->nodes[tape->constants[k]].by_row)
            source.values[tape->constants[k]] =
                constant_node(graph, tape->constants[k], source.values, parameters);
    for (int i = 0; i < tape->instruction_count; i++) {
        const Instruction *const it = &tape->instructions[i];
        if (it->code == OP_SUM) {
            open_sum(&source, &streams, it, &streams.offset[i]);
        } else {
            open_value(&source, &streams, it->a);
            open_value(&source, &streams, it->b);
        }
    }
    for (int i = 0; i < model->residual_count; i++)
        if (graph_is_by_row(graph, model->residuals[i]))
            open_value(&source, &streams, model->residuals[i]);
    run_over_rows(&source, tape);
    return streams;
}
