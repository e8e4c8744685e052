#include "model/nearest.h"

#include <math.h>

static double sum_nearest(const Graph *graph, Node sum, const double *values) {
    double total = 0;
    for (const Term *term = graph->terms + sum.a; term < graph->terms + sum.a + sum.b; term++) {
        const double factor = term->factor == NO_NODE ? 1 : values[term->factor];
        total += (term->negative ? -factor : factor) * values[term->node];
    }
    return total;
}

static double binary_nearest(Op op, double a, double b) {
    if (op == OP_WHEN && a == 0)
        return 0;
    if (isnan(a) || isnan(b))
        return NAN;
    switch (op) {
    case OP_MUL: return a * b;
    case OP_DIV: return a / b;
    case OP_POW: return pow(a, b);
    case OP_HYPOT: return hypot(a, b);
    case OP_ATAN2: return atan2(a, b);
    case OP_MIN: return fmin(a, b);
    case OP_MAX: return fmax(a, b);
    case OP_LESS: return a < b;
    case OP_AT_MOST: return a <= b;
    case OP_EQUAL: return a == b;
    default: return b;
    }
}

double node_nearest(const Graph *graph, NodeId id, const double *values) {
    static double (*const functions[OP_COUNT])(double) = {
        [OP_EXP] = exp,     [OP_LOG] = log,     [OP_LOG10] = log10,  [OP_SQRT] = sqrt,
        [OP_ABS] = fabs,    [OP_SIN] = sin,     [OP_COS] = cos,      [OP_TAN] = tan,
        [OP_ASIN] = asin,   [OP_ACOS] = acos,   [OP_ATAN] = atan,    [OP_SINH] = sinh,
        [OP_COSH] = cosh,   [OP_TANH] = tanh,   [OP_ASINH] = asinh,  [OP_ACOSH] = acosh,
        [OP_ATANH] = atanh, [OP_ERF] = erf,     [OP_GAMMA] = tgamma, [OP_ERFC] = erfc,
        [OP_LOG1P] = log1p, [OP_EXPM1] = expm1, [OP_CBRT] = cbrt,    [OP_FLOOR] = floor,
        [OP_CEIL] = ceil};
    const Node node = graph->nodes[id];
    if (node.op < OP_SUM)
        return node.op == OP_LITERAL ? graph->literals[node.a].nearest
               : node.op == OP_PI    ? M_PI
                                     : NAN;
    if (node.op == OP_SUM)
        return sum_nearest(graph, node, values);
    if (node.b != NO_NODE)
        return binary_nearest(node.op, values[node.a], values[node.b]);
    return functions[node.op] ? functions[node.op](values[node.a]) : NAN;
}
