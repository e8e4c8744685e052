#include "engine/evaluate/log_limit.h"

/* The operands that may have made a node infinite. */
typedef struct {
    int logarithms, others;
    NodeId other; /* the last of those */
} Causes;

static void consider(Causes *causes, const Graph *graph, NodeId id, const real *values) {
    if (id == NO_NODE || is_finite(values[id]) ||
        (graph->nodes[id].op < OP_SUM && is_nan(values[id])))
        return;
    if (is_logarithm(graph, id)) {
        causes->logarithms++;
    } else {
        causes->others++;
        causes->other = id;
    }
}

/* None for a node that has a pole or an overflow of its own. */
static Causes causes_of(const Graph *graph, NodeId id, const real *values) {
    const Node *const node = &graph->nodes[id];
    Causes causes = {0};
    for (int t = 0; node->op == OP_SUM && t < node->b; t++) {
        consider(&causes, graph, graph->terms[node->a + t].node, values);
        consider(&causes, graph, graph->terms[node->a + t].factor, values);
    }
    if (node->op == OP_MUL)
        consider(&causes, graph, node->b, values);
    if (node->op == OP_MUL || ((node->op == OP_DIV || node->op == OP_POW) &&
                               is_finite(values[node->b]) && !is_zero(values[node->b])))
        consider(&causes, graph, node->a, values);
    return causes;
}

/* Whether an infinite node is so only as a polynomial in logarithms is. */
static bool grows_as_logarithm(const Graph *graph, NodeId id, const real *values) {
    while (!is_logarithm(graph, id)) {
        const Causes causes = causes_of(graph, id, values);
        if (causes.others != 1)
            return causes.others == 0 && causes.logarithms > 0;
        id = causes.other;
    }
    return true;
}

real product_in_limit(const Graph *graph, NodeId id, const real *values) {
    const NodeId a = graph->nodes[id].a, b = graph->nodes[id].b;
    const bool vanishes = is_zero_times_infinity(values[a], values[b]) &&
                          grows_as_logarithm(graph, is_zero(values[a]) ? b : a, values);
    return vanishes ? ZERO : mul(values[a], values[b]);
}

real varying_terms_in_limit(const Graph *graph, NodeId id, const real *coefficients,
                            const real *values) {
    const Term *const terms = &graph->terms[graph->nodes[id].a];
    real sum = ZERO;
    for (const Term *term = terms; term < terms + graph->nodes[id].b; term++) {
        if (graph->nodes[term->node].degree == DEGREE_CONSTANT)
            continue;
        const real coefficient = *coefficients++;
        if (!is_zero_times_infinity(coefficient, values[term->node]) ||
            !grows_as_logarithm(graph, is_zero(coefficient) ? term->node : term->factor, values))
            sum = add(sum, mul(coefficient, values[term->node]));
    }
    return sum;
}
