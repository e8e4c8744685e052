#include "tests/support/graph_value.h"

#include <math.h>

static double sum_value(const Term *terms, int count, const double *values) {
    double sum = 0;
    for (const Term *term = terms; term < terms + count; term++)
        sum += (term->negative ? -1 : 1) * (term->factor == NO_NODE ? 1 : values[term->factor]) *
               values[term->node];
    return sum;
}

static double normcdf(double a) {
    return erfc(-a * M_SQRT1_2) / 2;
}

/* The longer exponent reaches further into the tail. */
static double lognormcdf(double a) {
    return (double)logl(erfcl(-a * M_SQRT1_2) / 2);
}

static double logistic(double a) {
    return 1 / (1 + exp(-a));
}

/* By bisection. */
static double lambertw(double a) {
    double low = -1, high = log1p(a);
    for (int k = 0; k < 100; k++) {
        const double middle = (low + high) / 2;
        *(middle * exp(middle) < a ? &low : &high) = middle;
    }
    return high;
}

double graph_value(const Graph *graph, NodeId root, const double *x, const double *parameters) {
    static double (*const functions[OP_COUNT])(double) = {
        [OP_EXP] = exp,
        [OP_LOG] = log,
        [OP_LOG10] = log10,
        [OP_SQRT] = sqrt,
        [OP_ABS] = fabs,
        [OP_SIN] = sin,
        [OP_COS] = cos,
        [OP_TAN] = tan,
        [OP_ASIN] = asin,
        [OP_ACOS] = acos,
        [OP_ATAN] = atan,
        [OP_SINH] = sinh,
        [OP_COSH] = cosh,
        [OP_TANH] = tanh,
        [OP_ERF] = erf,
        [OP_ASINH] = asinh,
        [OP_ACOSH] = acosh,
        [OP_ATANH] = atanh,
        [OP_FLOOR] = floor,
        [OP_CEIL] = ceil,
        [OP_LGAMMA] = lgamma,
        [OP_GAMMA] = tgamma,
        [OP_ERFC] = erfc,
        [OP_NORMCDF] = normcdf,
        [OP_LOGNORMCDF] = lognormcdf,
        [OP_LOG1P] = log1p,
        [OP_EXPM1] = expm1,
        [OP_LOGISTIC] = logistic,
        [OP_CBRT] = cbrt,
        [OP_LAMBERTW] = lambertw,
    };
    Arena arena = {0};
    double *const v = NEW(&arena, double, root + 1);
    for (NodeId id = 0; id <= root; id++) {
        const Node node = graph->nodes[id];
        switch (node.op) {
        case OP_LITERAL: v[id] = graph->literals[node.a].nearest; break;
        case OP_PI: v[id] = M_PI; break;
        case OP_PARAMETER: v[id] = parameters[node.a]; break;
        case OP_VARIABLE: v[id] = x[node.a]; break;
        case OP_SUM: v[id] = sum_value(graph->terms + node.a, node.b, v); break;
        case OP_MUL: v[id] = v[node.a] * v[node.b]; break;
        case OP_DIV: v[id] = v[node.a] / v[node.b]; break;
        case OP_POW: v[id] = pow(v[node.a], v[node.b]); break;
        case OP_HYPOT: v[id] = hypot(v[node.a], v[node.b]); break;
        case OP_ATAN2: v[id] = atan2(v[node.a], v[node.b]); break;
        case OP_MIN: v[id] = fmin(v[node.a], v[node.b]); break;
        case OP_MAX: v[id] = fmax(v[node.a], v[node.b]); break;
        case OP_LESS: v[id] = v[node.a] < v[node.b]; break;
        case OP_AT_MOST: v[id] = v[node.a] <= v[node.b]; break;
        case OP_EQUAL: v[id] = v[node.a] == v[node.b]; break;
        case OP_WHEN: v[id] = v[node.a] != 0 ? v[node.b] : 0; break;
        default: v[id] = functions[node.op](v[node.a]);
        }
    }
    const double value = v[root];
    arena_release(&arena);
    return value;
}
