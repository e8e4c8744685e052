/* The patterns of a tape's Jacobian and Hessian.
 *
 * The Hessian is a sum of small terms: u·vᵀ + v·uᵀ for an operation on two bases with gradients u
 * and v, and u·uᵀ for a base that some operation bends. */
#ifndef KKT_TAPE_SPARSITY_H
#define KKT_TAPE_SPARSITY_H

#include "sparse/pattern.h"
#include "tape/tape.h"

/* A row for each node, in the order of its span. */
Pattern jacobian_pattern(Arena *arena, const Tape *tape, NodeList rows);

typedef struct {
    Pattern pattern;
    /* The place of each entry of each term; NULL if the pattern is full. An instruction's begin at
     * `first`: u·vᵀ by rows, and then the lower triangle of its own u·uᵀ. */
    const int *places;
    const size_t *first;
} HessianLayout;

/* The pattern is full if that is asked for, or is the cheaper. */
HessianLayout hessian_layout(Arena *arena, const Tape *tape, bool full);

/* Whether the instruction has second derivatives of its own. */
static inline bool instruction_bends(const Instruction *it) {
    return it->code != OP_SUM && it->code != OP_OUTPUT && it->code != OP_ABS &&
           !op_is_piecewise(it->code);
}

/* The number of entries in its u·vᵀ. */
static inline size_t cross_term_size(const Tape *tape, const Instruction *it) {
    const Edge *const edges = &tape->edges[it->first_edge];
    return it->is_base && instruction_bends(it)
               ? (size_t)edges[0].span.count * (size_t)edges[1].span.count
               : 0;
}

#endif
