#include "engine/evaluate/rows.h"

#include "base/watch.h"
#include "engine/linalg/triangle.h"

/* The measurements are mostly the constant terms of the residuals' sums. */
static real constant_size(const Rows *rows) {
    const Tape *const tape = rows->block.tape;
    real size = ZERO;
    for (int i = 0; i < tape->instruction_count; i++)
        for (int k = 0; k < rows->formulas.count; k++) {
            const Stream offset = rows->block.streams.offset[i];
            if (tape->instructions[i].node == rows->formulas.items[k] && offset.is_long)
                size = add(size, two_norm(rows->row_count, offset.items));
        }
    return size;
}

Rows *rows_new(Arena *arena, const Model *model, const real *parameters) {
    const int n = model->variable_count;
    NodeId *formulas = NULL;
    int count = 0;
    bool is_linear = true;
    for (int i = 0; i < model->residual_count; i++) {
        const Node *const node = &model->graph.nodes[model->residuals[i]];
        if (node->by_row) {
            APPEND(arena, formulas, count, model->residuals[i]);
            is_linear &= node->degree <= DEGREE_LINEAR;
        }
    }
    if (count == 0)
        return NULL;
    const Tape *const tape =
        tape_new(arena, &model->graph, n, (NodeList){formulas, count}, (NodeList){0});
    Rows *const rows = NEW(arena, Rows, 1);
    *rows = (Rows){.formulas = {formulas, count},
                   .n = n,
                   .row_count = model->data.row_count,
                   .is_linear = is_linear,
                   .g = NEW(arena, real, n),
                   .R = NEW_MATRIX(arena, n + 1, n + 1),
                   .block = block_new(arena, model, tape, parameters),
                   .x = NEW(arena, real, n)};
    rows->columns = NEW_MATRIX(arena, n + 1, rows->block.room);
    rows->constant_size = constant_size(rows);
    return rows;
}

static void go_to(Rows *rows, const real *x) {
    if (rows->has_point && all_equal(rows->n, rows->x, x))
        return;
    copy(rows->n, x, rows->x);
    block_set_point(&rows->block, x);
    rows->has_point = true;
    rows->has_values = rows->has_slopes = false;
}

/* Takes up the block from `first`; false after the last. */
static bool sweep(Rows *rows, int first, bool with_gradients) {
    Block *const block = &rows->block;
    const int left = rows->row_count - first;
    if (left <= 0)
        return false;
    watch_count(area(block->room, block->tape->edge_count));
    if (!rows->has_values)
        block_values(block, first, left < block->room ? left : block->room);
    if (with_gradients && !(rows->has_values && rows->has_slopes))
        block_gradients(block);
    rows->has_values = rows->row_count <= block->room;
    return true;
}

#define EACH_BLOCK(rows, x, with_gradients)                                                        \
    go_to(rows, x);                                                                                \
    for (int first = 0; sweep(rows, first, with_gradients); first += (rows)->block.room)

real rows_value(Rows *rows, const real *x) {
    real squares = ZERO;
    EACH_BLOCK (rows, x, false)
        for (int k = 0; k < rows->formulas.count; k++) {
            const real *const r = block_value(&rows->block, rows->formulas.items[k]);
            squares = add(squares, dot(rows->block.count, r, r));
        }
    return half(squares);
}

static void absorb(Rows *rows, NodeId formula) {
    const Block *const block = &rows->block;
    const Span span = block->tape->spans[formula];
    const real *const r = block_value(block, formula);
    if (span.count < rows->n)
        clear(area(rows->n, block->room), rows->columns);
    for (int k = 0; k < span.count; k++) {
        const int j = block->tape->pattern[span.first + k];
        const real *const slopes = ROW(block->gradient[formula], k, block->room);
        rows->g[j] = add(rows->g[j], dot(block->count, slopes, r));
        copy(block->count, slopes, ROW(rows->columns, j, block->room));
    }
    copy(block->count, r, ROW(rows->columns, rows->n, block->room));
    triangle_absorb(rows->n + 1, rows->R, block->count, rows->columns, block->room);
}

bool rows_differentiate(Rows *rows, const real *x) {
    const size_t entries = area(rows->n + 1, rows->n + 1);
    go_to(rows, x);
    if (!rows->has_slopes) {
        clear(rows->n, rows->g);
        clear(entries, rows->R);
        EACH_BLOCK (rows, x, true)
            for (int k = 0; k < rows->formulas.count; k++)
                absorb(rows, rows->formulas.items[k]);
    }
    rows->has_slopes = true;
    return all_finite(rows->n, rows->g) && all_finite(entries, rows->R);
}

void rows_add_curvature(Rows *rows, const real *x, real *S) {
    if (rows->is_linear)
        return;
    EACH_BLOCK (rows, x, true)
        block_add_curvature(&rows->block, rows->formulas, S);
}

void rows_residuals(Rows *rows, const real *x, real *r, real *J) {
    const Block *const block = &rows->block;
    EACH_BLOCK (rows, x, J != NULL)
        for (int k = 0; k < rows->formulas.count; k++) {
            const NodeId formula = rows->formulas.items[k];
            const Span span = block->tape->spans[formula];
            const size_t place = (size_t)k * (size_t)rows->row_count + (size_t)first;
            copy(block->count, block_value(block, formula), r + place);
            for (int p = 0; J && p < span.count; p++)
                for (int i = 0; i < block->count; i++)
                    ROW(J, place + (size_t)i, rows->n)
            [block->tape->pattern[span.first + p]] =
                ROW(block->gradient[formula], p, block->room)[i];
        }
}

real rows_rounding(const Rows *rows) {
    const int order = rows->n + 1;
    real size = add(rows->constant_size, triangle_column_norm(order, rows->R, rows->n));
    for (int j = 0; j < rows->n; j++)
        size = add(size, mul(triangle_column_norm(order, rows->R, j), absolute(rows->x[j])));
    return size;
}

static bool is_faulty(const Block *block, NodeId node, int row, bool in_slope) {
    for (int k = 0; in_slope && k < block->tape->spans[node].count; k++)
        if (!is_finite(ROW(block->gradient[node], k, block->room)[row]))
            return true;
    return !is_finite(block_value(block, node)[row]);
}

static const Instruction *first_faulty(const Block *block, int row, bool in_slope) {
    for (int i = 0; i < block->tape->instruction_count; i++)
        if (is_faulty(block, block->tape->instructions[i].node, row, in_slope))
            return &block->tape->instructions[i];
    return NULL;
}

int rows_fault(Rows *rows, const real *x, const Instruction **culprit) {
    const Block *const block = &rows->block;
    for (int in_slope = 0; in_slope <= 1; in_slope++) {
        EACH_BLOCK (rows, x, in_slope)
            for (int k = 0; k < block->count * rows->formulas.count; k++) {
                const int row = k / rows->formulas.count;
                if (is_faulty(block, rows->formulas.items[k % rows->formulas.count], row,
                              in_slope)) {
                    *culprit = first_faulty(block, row, in_slope);
                    return first + row + 1;
                }
            }
    }
    return 0;
}
