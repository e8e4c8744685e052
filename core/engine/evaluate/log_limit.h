/* 0·log 0 is 0, the limit of x·log x, since a logarithm grows more slowly than any power falls.
 * These are slow paths, for a product or a sum that IEEE arithmetic has made NaN.
 *
 * `values` has an entry for each node, which may be NaN for a constant that is not at hand. */
#ifndef KKT_EVALUATE_LOG_LIMIT_H
#define KKT_EVALUATE_LOG_LIMIT_H

#include "engine/number/real.h"
#include "model/graph.h"

static inline bool is_logarithm(const Graph *graph, NodeId id) {
    const Op op = graph->nodes[id].op;
    return op == OP_LOG || op == OP_LOG10 || op == OP_LOG1P;
}

static inline bool is_infinite(real a) {
    return !is_finite(a) && !is_nan(a);
}

static inline bool is_zero_times_infinity(real a, real b) {
    return (is_zero(a) && is_infinite(b)) || (is_infinite(a) && is_zero(b));
}

/* The value of a node that is a product. */
real product_in_limit(const Graph *graph, NodeId id, const real *values);

/* The total of a sum's varying terms, given their coefficients in turn. */
real varying_terms_in_limit(const Graph *graph, NodeId id, const real *coefficients,
                            const real *values);

#endif
