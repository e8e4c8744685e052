/* The order of work for evaluating part of a graph, and the sparsity of every node's gradient.
 * It knows no precision.
 *
 * A node's gradient is a scalar times the gradient of its `base`. A node whose varying operands
 * all have one base shares it, so exp(3·x²) costs three scalars and no vector. Any other node is
 * its own base, and holds a sparse gradient over the union of its operands' variables. So is
 * a piecewise operation, since the gradient of an operand that it passes over may be undefined. */
#ifndef KKT_TAPE_TAPE_H
#define KKT_TAPE_TAPE_H

#include "model/graph.h"

/* Where a base's gradient is kept: `count` entries from `first`, whose variables are listed at the
 * same places in the tape's `pattern`. Variable j has the single entry j. */
typedef struct {
    int first, count;
} Span;

/* A varying operand of an instruction. */
typedef struct {
    NodeId node;
    Span span; /* of its base */
    int map;   /* from here, `maps` gives the place of each of its entries in the instruction's */
} Edge;

/* Whole powers are common enough to have codes of their own, after those of Op. Softplus is
 * log(1 + exp a) in one step: by the chain rule its curvature overflows from a = 355. */
enum { CODE_SQUARE = OP_COUNT, CODE_WHOLE_POWER, CODE_SOFTPLUS };

typedef struct {
    int code;
    NodeId node, a, b;
    int exponent; /* for CODE_WHOLE_POWER */
    int opaque;   /* for OP_OUTPUT, which every opaque node has for its code: which one */
    int first_edge, edge_count;
    bool is_base;
} Instruction;

typedef struct {
    const Graph *graph;
    int variable_count;
    NodeId *constants;         /* the constant nodes that are needed, in order */
    NodeId *variable_nodes;    /* NO_NODE for a variable that is not used */
    Instruction *instructions; /* the linear ones first, since their gradients never change */
    Edge *edges;
    Span *spans; /* for each node, its base's */
    int *pattern, *maps;
    int constant_count, instruction_count, linear_count, edge_count, entry_count;
    int linear_entry_count; /* the entries of the variables and the linear bases come first */
    bool is_piecewise;      /* some instruction is */
} Tape;

/* Else the operand `a` is constant, and the first edge leads to `b`. */
static inline bool first_edge_is_a(const Tape *tape, const Instruction *it) {
    return tape->edges[it->first_edge].node == it->a;
}

typedef struct {
    const NodeId *items;
    int count;
} NodeList;

/* The nodes in `opaque`, where NO_NODE may stand too, are not looked into: their values and slopes
 * come from outside, and each has an edge to every variable. */
const Tape *tape_new(Arena *arena, const Graph *graph, int variable_count, NodeList outputs,
                     NodeList opaque);

/* For values and their rounding bounds alone. It has no gradients, which a long chain makes far
 * larger than the rest, so its spans mean nothing. */
const Tape *tape_of_values(Arena *arena, const Graph *graph, int variable_count, NodeList outputs,
                           NodeList opaque);

#endif
