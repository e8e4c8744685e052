#include "engine/evaluate/block.h"

#include "engine/evaluate/log_limit.h"
#include "engine/evaluate/odd_rows.h"
#include "engine/number/wide.h"
#include "tape/sparsity.h"

/* A block's vectors should stay in the processor's cache. */
enum { MOST_ROWS = 256, FEWEST_ROWS = 4, BLOCK_BYTES = 256 * 1024 };

static int choose_room(const Tape *tape, int rows) {
    size_t vectors = (size_t)tape->variable_count + 1;
    for (int i = 0; i < tape->instruction_count; i++)
        vectors += 2 + (size_t)tape->spans[tape->instructions[i].node].count;
    const size_t fitting = BLOCK_BYTES / (vectors * sizeof(real));
    const int room = fitting > MOST_ROWS     ? MOST_ROWS
                     : fitting < FEWEST_ROWS ? FEWEST_ROWS
                                             : (int)fitting;
    return rows < room ? rows : room;
}

/* Those of a sum, a product and exp are at hand already. */
static Stream partial_stream(const Block *block, const Instruction *it, int e) {
    const Stream *const value = block->streams.value;
    switch (it->code) {
    case OP_SUM: return block->streams.coefficient[e];
    case OP_MUL:
        return value[e == it->first_edge && first_edge_is_a(block->tape, it) ? it->b : it->a];
    case OP_EXP: return value[it->node];
    default: return (Stream){NEW(block->arena, real, block->room), false};
    }
}

static void make_room(Block *block, NodeId node) {
    block->streams.value[node].items = NEW(block->arena, real, block->room);
    block->gradient[node] = NEW_MATRIX(block->arena, block->tape->spans[node].count, block->room);
}

static bool has_logarithm(const Graph *graph) {
    for (NodeId id = 0; id < graph->node_count; id++)
        if (is_logarithm(graph, id))
            return true;
    return false;
}

Block block_new(Arena *arena, const Model *model, const Tape *tape, const real *parameters) {
    const int room = choose_room(tape, model->data.row_count);
    Block block = {.model = model,
                   .tape = tape,
                   .streams = streams_new(arena, model, tape, parameters, room),
                   .room = room,
                   .partial = NEW(arena, Stream, tape->edge_count),
                   .gradient = NEW(arena, real *, tape->graph->node_count),
                   .arena = arena,
                   .has_logarithm = has_logarithm(tape->graph),
                   .has_pins = NEW(arena, bool, room)};
    for (int j = 0; j < tape->variable_count; j++)
        if (tape->variable_nodes[j] != NO_NODE) {
            make_room(&block, tape->variable_nodes[j]);
            fill(room, ONE, block.gradient[tape->variable_nodes[j]]);
        }
    for (int i = 0; i < tape->instruction_count; i++) {
        const Instruction *const it = &tape->instructions[i];
        make_room(&block, it->node);
        for (int e = it->first_edge; e < it->first_edge + it->edge_count; e++)
            block.partial[e] = partial_stream(&block, it, e);
    }
    return block;
}

#define EACH_ROW(statement)                                                                        \
    for (int r = 0; r < count; r++)                                                                \
    statement

/* y = a∘b and y += a∘b, row by row. */
static inline void set_product(int count, const real *a, const real *b, real *restrict y) {
    EACH_ROW(y[r] = mul(a[r], b[r]));
}

static inline void add_product(int count, const real *a, const real *b, real *restrict y) {
    EACH_ROW(y[r] = add(y[r], mul(a[r], b[r])));
}

/* y += a∘b in the rows where a is not zero. In the others b may be of a branch not taken. */
static void add_chosen(int count, const real *a, const real *b, real *restrict y) {
    for (int r = 0; r < count; r++)
        if (!is_zero(a[r]))
            y[r] = add(y[r], mul(a[r], b[r]));
}

static const real *partial_of(const Block *block, int e) {
    return stream_at(block->partial[e], block->first);
}

static const real *second_operand(const Block *block, const Instruction *it) {
    return block_value(block, it->b == NO_NODE ? it->a : it->b);
}

static WIDE void find_plain_values(Block *block, int index, int count) {
    const Instruction *const it = &block->tape->instructions[index];
    real *restrict const v = block->streams.value[it->node].items;
    if (it->code == OP_SUM) {
        copy(count, stream_at(block->streams.offset[index], block->first), v);
        for (int e = it->first_edge; e < it->first_edge + it->edge_count; e++)
            add_product(count, partial_of(block, e), block_value(block, block->tape->edges[e].node),
                        v);
        return;
    }
    const real *const a = block_value(block, it->a);
    const real *const b = second_operand(block, it);
    switch (it->code) {
    case OP_MUL: set_product(count, a, b, v); break;
    case CODE_SQUARE: set_product(count, a, a, v); break;
    case OP_DIV: EACH_ROW(v[r] = quo(a[r], b[r])); break;
    case OP_EXP: EACH_ROW(v[r] = real_exp(a[r])); break;
    default: EACH_ROW(v[r] = operation_value(it->code, it->exponent, &a[r], &b[r]));
    }
}

static void find_values(Block *block, int index, int count) {
    const Instruction *const it = &block->tape->instructions[index];
    find_plain_values(block, index, count);
    if (block->has_logarithm && (it->code == OP_SUM || it->code == OP_MUL) &&
        may_be_undefined(count, block_value(block, it->node)))
        mend_values(block, index, count);
}

static WIDE void find_partials(Block *block, const Instruction *it, int e, int count) {
    if (it->code == OP_SUM || it->code == OP_MUL || it->code == OP_EXP)
        return;
    const real *const a = block_value(block, it->a);
    const real *const b = second_operand(block, it);
    const real *const v = block_value(block, it->node);
    const bool by_a = e == it->first_edge && first_edge_is_a(block->tape, it);
    real *restrict const d = block->partial[e].items;
    if (it->code == CODE_SQUARE)
        EACH_ROW(d[r] = add(a[r], a[r]));
    else if (it->code == OP_DIV && by_a)
        EACH_ROW(d[r] = reciprocal(b[r]));
    else if (it->code == OP_DIV)
        EACH_ROW(d[r] = neg(quo(v[r], b[r])));
    else
        EACH_ROW(d[r] = operation_slope(it->code, it->exponent, &a[r], &b[r], &v[r], by_a));
}

/* The tape lays out a gradient's entries in the order in which the edges first reach them. */
static WIDE void apply_chain_rule(Block *block, const Instruction *it, int count) {
    const Tape *const tape = block->tape;
    int begun = 0;
    for (int e = it->first_edge; e < it->first_edge + it->edge_count; e++) {
        const Edge *const edge = &tape->edges[e];
        find_partials(block, it, e, count);
        for (int k = 0; k < edge->span.count; k++) {
            const int place = it->is_base ? tape->maps[edge->map + k] : k;
            const real *const from = ROW(block->gradient[edge->node], k, block->room);
            real *const to = ROW(block->gradient[it->node], place, block->room);
            if (op_is_piecewise(it->code)) {
                clear(place < begun ? 0 : count, to);
                add_chosen(count, partial_of(block, e), from, to);
            } else if (place < begun)
                add_product(count, partial_of(block, e), from, to);
            else
                set_product(count, partial_of(block, e), from, to);
            begun += place == begun;
        }
    }
}

static bool is_by_row(const Block *block, int index) {
    return block->tape->graph->nodes[block->tape->instructions[index].node].by_row;
}

static WIDE void spread(const Block *block, real *vector) {
    fill(block->room - 1, vector[0], vector + 1);
}

void block_set_point(Block *block, const real *x) {
    const Tape *const tape = block->tape;
    block->first = 0;
    for (int j = 0; j < tape->variable_count; j++)
        if (tape->variable_nodes[j] != NO_NODE)
            fill(block->room, x[j], block->streams.value[tape->variable_nodes[j]].items);
    for (int i = 0; i < tape->instruction_count; i++) {
        const Instruction *const it = &tape->instructions[i];
        if (is_by_row(block, i))
            continue;
        find_values(block, i, 1);
        apply_chain_rule(block, it, 1);
        spread(block, block->streams.value[it->node].items);
        for (int e = it->first_edge; e < it->first_edge + it->edge_count; e++)
            spread(block, block->partial[e].items);
        for (int k = 0; k < tape->spans[it->node].count; k++)
            spread(block, ROW(block->gradient[it->node], k, block->room));
    }
}

void block_values(Block *block, int first, int count) {
    block->first = first;
    block->count = count;
    for (int i = 0; i < block->tape->instruction_count; i++)
        if (is_by_row(block, i))
            find_values(block, i, count);
}

void block_gradients(Block *block) {
    for (int i = 0; i < block->tape->instruction_count; i++)
        if (is_by_row(block, i))
            apply_chain_rule(block, &block->tape->instructions[i], block->count);
    mend_gradients(block);
}

/* Σ a·b, over the rows in hand whose weight is not zero. */
static real weighted_dot(const Block *block, const real *weight, const real *a, const real *b) {
    if (!block->tape->is_piecewise)
        return dot(block->count, a, b);
    real sum = ZERO;
    for (int r = 0; r < block->count; r++)
        if (!is_zero(weight[r]))
            sum = add(sum, mul(a[r], b[r]));
    return sum;
}

/* S += Σ over the rows of weight·u·vᵀ, made symmetric, for the gradients u and v of two edges. */
static void add_outer_products(Block *block, const Edge *u, const Edge *v, const real *weight,
                               real *S) {
    const int *const variable = block->tape->pattern;
    real *const weighted = ROW(block->weights, 3, block->room);
    if (is_zero(max_norm(block->count, weight)))
        return;
    for (int p = 0; p < u->span.count; p++) {
        const int i = variable[u->span.first + p];
        set_product(block->count, weight, ROW(block->gradient[u->node], p, block->room), weighted);
        for (int q = 0; q < (u == v ? p + 1 : v->span.count); q++) {
            const int j = variable[v->span.first + q];
            const real term = weighted_dot(block, weight, weighted,
                                           ROW(block->gradient[v->node], q, block->room));
            real *const entry = &S[triangle_place(i, j)];
            *entry = add(*entry, u != v && i == j ? add(term, term) : term);
        }
    }
}

static void add_own_curvature(Block *block, const Instruction *it, real *S) {
    const Edge *const edges = &block->tape->edges[it->first_edge];
    const real *const adjoint = block->adjoint[it->node];
    const real *const a = block_value(block, it->a);
    const real *const b = second_operand(block, it);
    const real *const v = block_value(block, it->node);
    const real *const first = partial_of(block, it->first_edge);
    const real *const last = partial_of(block, it->first_edge + it->edge_count - 1);
    real *const aa = block->weights;
    real *const ab = aa + block->room;
    real *const bb = ab + block->room;
    for (int r = 0; r < block->count; r++) {
        if (is_zero(adjoint[r])) {
            aa[r] = ab[r] = bb[r] = ZERO;
            continue;
        }
        Curvatures second =
            operation_curvatures(it, first_edge_is_a(block->tape, it),
                                 &(Operands){&a[r], &b[r], &v[r], &first[r], &last[r]});
        if (!curvatures_are_finite(&second))
            drop_idle_curvatures(block->tape, pinned_in_row(block, r), it, &second);
        aa[r] = mul(adjoint[r], second.aa);
        ab[r] = mul(adjoint[r], second.ab);
        bb[r] = mul(adjoint[r], second.bb);
    }
    add_outer_products(block, &edges[0], &edges[0], aa, S);
    if (it->edge_count == 2) {
        add_outer_products(block, &edges[0], &edges[1], ab, S);
        add_outer_products(block, &edges[1], &edges[1], bb, S);
    }
}

static void seed_adjoints(Block *block, NodeList residuals) {
    const Tape *const tape = block->tape;
    if (!block->adjoint) {
        block->adjoint = NEW(block->arena, real *, tape->graph->node_count);
        block->weights = NEW_MATRIX(block->arena, 4, block->room);
        for (int i = tape->linear_count; i < tape->instruction_count; i++)
            block->adjoint[tape->instructions[i].node] = NEW(block->arena, real, block->room);
    }
    for (int i = tape->linear_count; i < tape->instruction_count; i++)
        clear(block->count, block->adjoint[tape->instructions[i].node]);
    for (int k = 0; k < residuals.count; k++)
        if (block->adjoint[residuals.items[k]])
            axpy(block->count, ONE, block_value(block, residuals.items[k]),
                 block->adjoint[residuals.items[k]]);
}

static void pass_adjoint(Block *block, const Instruction *it, int e) {
    const real *const from = block->adjoint[it->node];
    real *const to = block->adjoint[block->tape->edges[e].node];
    if (!may_be_undefined(block->count, partial_of(block, e))) {
        add_product(block->count, from, partial_of(block, e), to);
        return;
    }
    for (int r = 0; r < block->count; r++)
        if (!is_zero(from[r]))
            to[r] = add(to[r], mul(from[r], mended_partial(block, it, e, r)));
}

void block_add_curvature(Block *block, NodeList residuals, real *S) {
    const Tape *const tape = block->tape;
    seed_adjoints(block, residuals);
    for (int i = tape->instruction_count - 1; i >= tape->linear_count; i--) {
        const Instruction *const it = &tape->instructions[i];
        for (int e = it->first_edge; e < it->first_edge + it->edge_count; e++)
            if (block->adjoint[tape->edges[e].node])
                pass_adjoint(block, it, e);
        if (instruction_bends(it))
            add_own_curvature(block, it, S);
    }
}
