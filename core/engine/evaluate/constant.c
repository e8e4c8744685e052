#include "engine/evaluate/constant.h"

#include "engine/evaluate/calculus.h"
#include "engine/evaluate/log_limit.h"

real term_coefficient(const Term *term, const real *values) {
    const real factor = term->factor == NO_NODE ? ONE : values[term->factor];
    return term->negative ? neg(factor) : factor;
}

real constant_terms(const Graph *graph, NodeId id, const real *values) {
    const Term *const terms = &graph->terms[graph->nodes[id].a];
    real sum = ZERO;
    for (int t = 0; t < graph->nodes[id].b; t++)
        if (graph->nodes[terms[t].node].degree == DEGREE_CONSTANT)
            sum = add(sum, mul(term_coefficient(&terms[t], values), values[terms[t].node]));
    return sum;
}

real constant_node(const Graph *graph, NodeId id, const real *values, const real *parameters) {
    const Node *const node = &graph->nodes[id];
    switch (node->op) {
    case OP_LITERAL:
        return from_text(graph->literals[node->a].text, graph->literals[node->a].nearest);
    case OP_PI: return real_pi();
    case OP_PARAMETER: return parameters[node->a];
    case OP_SUM: return constant_terms(graph, id, values);
    case OP_MUL: return product_in_limit(graph, id, values);
    default:
        return node->b == NO_NODE ? unary_value((int)node->op, values[node->a])
                                  : binary_value((int)node->op, values[node->a], values[node->b]);
    }
}

real number_value(Arena *arena, const Number *number, const real *parameters, real absent) {
    if (!number->text)
        return absent;
    if (!number->formula)
        return from_text(number->text, number->nearest);
    real *const values = NEW(arena, real, number->root + 1);
    for (NodeId id = 0; id <= number->root; id++)
        values[id] = constant_node(number->formula, id, values, parameters);
    return values[number->root];
}

const real *parameter_values(Arena *arena, const Number *parameters, int count) {
    real *const values = NEW(arena, real, count);
    for (int k = 0; k < count; k++)
        values[k] = number_value(arena, &parameters[k], values, ZERO);
    return values;
}
