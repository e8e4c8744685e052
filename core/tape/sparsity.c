#include "tape/sparsity.h"

#include <string.h>

/* Up to this order, finding the pattern costs more than its zeros do. */
enum { ALWAYS_FULL = 12 };

Pattern jacobian_pattern(Arena *arena, const Tape *tape, NodeList rows) {
    size_t *const start = NEW(arena, size_t, (size_t)rows.count + 1);
    for (int i = 0; i < rows.count; i++)
        start[i + 1] = start[i] + (size_t)tape->spans[rows.items[i]].count;
    int *const column = NEW(arena, int, start[rows.count]);
    for (int i = 0; i < rows.count; i++) {
        const Span span = tape->spans[rows.items[i]];
        memcpy(column + start[i], tape->pattern + span.first, (size_t)span.count * sizeof(int));
    }
    return (Pattern){rows.count, tape->variable_count, start, column, false};
}

/* A product is linear in each operand, and a quotient in its first. */
static bool bends_along(const Instruction *it, const Edge *edge) {
    if (it->edge_count == 2 && !it->is_base)
        return true;
    return it->code != OP_MUL && (it->code != OP_DIV || edge->node == it->b);
}

/* Marks the first entry of each span that has a u·uᵀ. */
static const bool *find_bent_spans(Arena *arena, const Tape *tape) {
    bool *const bent = NEW(arena, bool, tape->entry_count);
    for (int i = tape->linear_count; i < tape->instruction_count; i++) {
        const Instruction *const it = &tape->instructions[i];
        for (int e = 0; e < it->edge_count && instruction_bends(it); e++) {
            const Edge *const edge = &tape->edges[it->first_edge + e];
            bent[edge->span.first] |= bends_along(it, edge);
        }
    }
    return bent;
}

typedef struct {
    int *row, *column;
    size_t count;
} Pairs;

static void add_pairs(Pairs *pairs, const Tape *tape, Span u, Span v, bool lower_only) {
    for (int p = 0; p < u.count; p++)
        for (int q = 0; q < (lower_only ? p + 1 : v.count); q++) {
            const int i = tape->pattern[u.first + p];
            const int j = tape->pattern[v.first + q];
            pairs->row[pairs->count] = i > j ? i : j;
            pairs->column[pairs->count++] = i > j ? j : i;
        }
}

static void list_pairs(Pairs *pairs, const Tape *tape, const bool *bent) {
    for (int i = 0; i < tape->instruction_count; i++) {
        const Instruction *const it = &tape->instructions[i];
        const Edge *const edges = &tape->edges[it->first_edge];
        const Span own = tape->spans[it->node];
        if (cross_term_size(tape, it) > 0)
            add_pairs(pairs, tape, edges[0].span, edges[1].span, false);
        if (it->is_base && bent[own.first])
            add_pairs(pairs, tape, own, own, true);
    }
}

HessianLayout hessian_layout(Arena *arena, const Tape *tape, bool full) {
    const int n = tape->variable_count;
    if (full || n <= ALWAYS_FULL)
        return (HessianLayout){.pattern = pattern_full_symmetric(arena, n)};
    const bool *const bent = find_bent_spans(arena, tape);
    size_t *const first = NEW(arena, size_t, (size_t)tape->instruction_count + 1);
    for (int i = 0; i < tape->instruction_count; i++) {
        const Instruction *const it = &tape->instructions[i];
        const Span own = tape->spans[it->node];
        first[i + 1] = first[i] + cross_term_size(tape, it) +
                       (it->is_base && bent[own.first] ? triangle_size(own.count) : 0);
    }
    const size_t count = first[tape->instruction_count];
    if (count >= triangle_size(n))
        return (HessianLayout){.pattern = pattern_full_symmetric(arena, n)};
    Pairs pairs = {NEW(arena, int, countable(count)), NEW(arena, int, count), 0};
    list_pairs(&pairs, tape, bent);
    return (HessianLayout){pattern_of_pairs(arena, n, count, pairs.row, pairs.column), pairs.column,
                           first};
}
