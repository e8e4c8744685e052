/* Measures the tape of a whole graph without making it. */
#ifndef KKT_TAPE_CENSUS_H
#define KKT_TAPE_CENSUS_H

#include "model/graph.h"

typedef struct {
    const NodeId *base; /* for each node, as tape.h has it; NO_NODE for a constant */
    const int *width;   /* for each base, how many variables it depends on */
    /* Of the bases' operands, in all. A chain of products has half the square of its length, if
     * each brings a new variable. */
    double entries;
} Census;

/* Upper bounds, from one pass: operands are taken to have no variable in common. */
Census census_bound(Arena *arena, const Graph *graph, int variable_count);

/* Exact, in time proportional to `entries`. It stops, with the widths unfinished, once those pass
 * `most_entries`. */
Census census_count(Arena *arena, const Graph *graph, int variable_count, double most_entries);

/* Whether the node's second derivative by operand k alone is other than zero. */
bool census_bends_along(const Census *census, const Graph *graph, NodeId id, int k);

/* Whether it has a mixed second derivative by operands of two bases. */
bool census_crosses(const Census *census, const Graph *graph, NodeId id);

/* The entries of all the Hessian's terms: see sparsity.h. */
double census_hessian_terms(Arena *scratch, const Census *census, const Graph *graph);

#endif
