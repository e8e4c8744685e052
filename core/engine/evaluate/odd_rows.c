#include "engine/evaluate/odd_rows.h"

#include "engine/evaluate/log_limit.h"

static real in_row(const Block *block, Stream stream, int row) {
    return stream.items ? stream_at(stream, block->first)[row] : not_a_number();
}

static Scalars gather_row(Block *block, int row) {
    const Tape *const tape = block->tape;
    if (!block->row.value)
        block->row = (Scalars){NEW(block->arena, real, tape->graph->node_count),
                               NEW(block->arena, real, tape->edge_count),
                               NEW(block->arena, real, tape->instruction_count)};
    for (NodeId id = 0; id < tape->graph->node_count; id++)
        block->row.value[id] = in_row(block, block->streams.value[id], row);
    for (int e = 0; e < tape->edge_count; e++)
        block->row.coefficient[e] = in_row(block, block->streams.coefficient[e], row);
    for (int i = 0; i < tape->instruction_count; i++)
        block->row.offset[i] = in_row(block, block->streams.offset[i], row);
    return block->row;
}

/* The partials of a sum and of a product are the other factors of its terms. */
static bool has_zero_times_infinity(const Block *block, const Instruction *it, int row) {
    for (int e = it->first_edge; e < it->first_edge + it->edge_count; e++)
        if (is_zero_times_infinity(in_row(block, block->partial[e], row),
                                   block_value(block, block->tape->edges[e].node)[row]))
            return true;
    return false;
}

void mend_values(Block *block, int index, int count) {
    const Graph *const graph = block->tape->graph;
    const Instruction *const it = &block->tape->instructions[index];
    real *const v = block->streams.value[it->node].items;
    for (int row = 0; row < count; row++) {
        if (!is_nan(v[row]) || !has_zero_times_infinity(block, it, row))
            continue;
        const Scalars at = gather_row(block, row);
        v[row] = it->code == OP_MUL
                     ? product_in_limit(graph, it->node, at.value)
                     : add(at.offset[index],
                           varying_terms_in_limit(graph, it->node, at.coefficient + it->first_edge,
                                                  at.value));
    }
}

const bool *pinned_in_row(Block *block, int row) {
    const int nodes = block->tape->graph->node_count;
    if (!block->pinned)
        block->pinned = NEW(block->arena, bool, area(block->room, nodes));
    bool *const pinned = block->pinned + area(row, nodes);
    if (!block->has_pins[row])
        find_pinned(block->tape, block->fixed, gather_row(block, row), pinned);
    block->has_pins[row] = true;
    return pinned;
}

real mended_partial(Block *block, const Instruction *it, int e, int row) {
    const real partial = in_row(block, block->partial[e], row);
    return is_finite(partial) || !edge_is_idle(block->tape, pinned_in_row(block, row), it, e)
               ? partial
               : ZERO;
}

static void chain_in_row(Block *block, const Instruction *it, int row) {
    const Tape *const tape = block->tape;
    real *const gradient = block->gradient[it->node];
    for (int k = 0; k < tape->spans[it->node].count; k++)
        ROW(gradient, k, block->room)[row] = ZERO;
    for (int e = it->first_edge; e < it->first_edge + it->edge_count; e++) {
        const Edge *const edge = &tape->edges[e];
        const real partial = mended_partial(block, it, e, row);
        if (is_zero(partial) && op_is_piecewise(it->code))
            continue;
        for (int k = 0; k < edge->span.count; k++) {
            const int place = it->is_base ? tape->maps[edge->map + k] : k;
            real *const to = &ROW(gradient, place, block->room)[row];
            *to = add(*to, mul(partial, ROW(block->gradient[edge->node], k, block->room)[row]));
        }
    }
}

static void mend_rows_of(Block *block, const real *slopes) {
    for (int row = 0; row < block->count; row++) {
        if (is_finite(slopes[row]) || block->has_pins[row])
            continue;
        pinned_in_row(block, row);
        for (int i = 0; i < block->tape->instruction_count; i++)
            chain_in_row(block, &block->tape->instructions[i], row);
    }
}

void mend_gradients(Block *block) {
    for (int row = 0; row < block->count; row++)
        block->has_pins[row] = false;
    for (int i = 0; i < block->model->residual_count; i++) {
        const NodeId residual = block->model->residuals[i];
        if (!graph_is_by_row(block->tape->graph, residual))
            continue;
        for (int k = 0; k < block->tape->spans[residual].count; k++) {
            const real *const slopes = ROW(block->gradient[residual], k, block->room);
            if (may_be_undefined(block->count, slopes))
                mend_rows_of(block, slopes);
        }
    }
}
