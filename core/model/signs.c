#include "model/signs.h"

#include <math.h>

static Signs signs_between(double lower, double upper) {
    return (Signs)((lower < 0 ? SIGN_MINUS : 0) | (lower <= 0 && upper >= 0 ? SIGN_ZERO : 0) |
                   (upper > 0 ? SIGN_PLUS : 0));
}

Signs opposite_signs(Signs a) {
    return (Signs)((a & SIGN_MINUS ? SIGN_PLUS : 0) | (a & SIGN_ZERO) |
                   (a & SIGN_PLUS ? SIGN_MINUS : 0));
}

static Signs product_signs(Signs a, Signs b) {
    return (Signs)((a & SIGN_PLUS ? b : 0) | (a & SIGN_MINUS ? opposite_signs(b) : 0) |
                   (a & SIGN_ZERO));
}

static Signs sum_signs(Signs a, Signs b) {
    const Signs either = (a | b) & (SIGN_MINUS | SIGN_PLUS);
    return either == (SIGN_MINUS | SIGN_PLUS) ? ANY_SIGN : either | (a & b & SIGN_ZERO);
}

/* Of anything that is at least a and at least b. */
static Signs signs_above(Signs a, Signs b) {
    if (a == SIGN_PLUS || b == SIGN_PLUS)
        return SIGN_PLUS;
    return is_never_negative(a) || is_never_negative(b) ? SIGN_ZERO | SIGN_PLUS : ANY_SIGN;
}

static Signs power_signs(Signs base, double exponent) {
    const bool is_odd_or_unknown = isnan(exponent) || fabs(fmod(exponent, 2)) == 1;
    return is_never_negative(base) || !is_odd_or_unknown ? SIGN_PLUS | (base & SIGN_ZERO)
                                                         : ANY_SIGN;
}

Signs coefficient_signs(const Signs *signs, Term term) {
    const Signs factor = term.factor == NO_NODE ? SIGN_PLUS : signs[term.factor];
    return term.negative ? opposite_signs(factor) : factor;
}

static Signs terms_signs(const Signs *signs, const Term *terms, int count) {
    Signs total = SIGN_ZERO;
    for (const Term *term = terms; term < terms + count; term++)
        total = sum_signs(total, product_signs(coefficient_signs(signs, *term), signs[term->node]));
    return total;
}

static Signs node_signs(const Graph *graph, Node node, const Signs *signs, Estimates estimates) {
    switch (node.op) {
    case OP_VARIABLE: return signs_between(estimates.lower[node.a], estimates.upper[node.a]);
    case OP_SUM: return terms_signs(signs, graph->terms + node.a, node.b);
    case OP_MUL:
    case OP_DIV: return product_signs(signs[node.a], signs[node.b]);
    case OP_POW: return power_signs(signs[node.a], estimates.constant[node.b]);
    case OP_MAX: return signs_above(signs[node.a], signs[node.b]);
    case OP_MIN:
        return opposite_signs(
            signs_above(opposite_signs(signs[node.a]), opposite_signs(signs[node.b])));
    case OP_ABS:
    case OP_SQRT: return SIGN_PLUS | (signs[node.a] & SIGN_ZERO);
    case OP_HYPOT: return SIGN_PLUS | (signs[node.a] & signs[node.b] & SIGN_ZERO);
    case OP_LOG1P:
    case OP_EXPM1:
    case OP_CBRT:
    case OP_LAMBERTW: return signs[node.a];
    case OP_LOGNORMCDF: return SIGN_MINUS;
    case OP_ERFC:
    case OP_NORMCDF:
    case OP_LOGISTIC:
    case OP_EXP:
    case OP_COSH: return SIGN_PLUS;
    default: return ANY_SIGN;
    }
}

const Signs *find_signs(Arena *arena, const Graph *graph, Estimates estimates) {
    Signs *const signs = NEW(arena, Signs, graph->node_count);
    for (NodeId id = 0; id < graph->node_count; id++) {
        const double value = estimates.constant[id];
        signs[id] = isnan(value) ? node_signs(graph, graph->nodes[id], signs, estimates)
                                 : signs_between(value, value);
    }
    return signs;
}
