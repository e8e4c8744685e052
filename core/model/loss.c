#include "model/loss.h"

#include "model/logic.h"

#include <string.h>

const char *const loss_names[] = {[LOSS_LINEAR] = "linear",
                                  [LOSS_HUBER] = "huber",
                                  [LOSS_SOFT_L1] = "soft-l1",
                                  [LOSS_CAUCHY] = "cauchy",
                                  NULL};

bool loss_named(const char *name, Loss *loss) {
    if (strcmp(name, "soft_l1") == 0) /* as SciPy spells it */
        name = loss_names[LOSS_SOFT_L1];
    for (int k = 0; loss_names[k]; k++)
        if (strcmp(name, loss_names[k]) == 0) {
            *loss = (Loss)k;
            return true;
        }
    return false;
}

static NodeId constant(Graph *graph, const char *text) {
    return graph_literal(graph, text, strlen(text));
}

static NodeId plus(Graph *graph, NodeId a, const char *text) {
    const Term terms[] = {{a, NO_NODE, false}, {constant(graph, text), NO_NODE, false}};
    return graph_sum(graph, terms, 2);
}

/* Each of these is √(ρ(z)/z) for z = u², in a form that is smooth at 0 and does not cancel. */

static NodeId huber_factor(Graph *graph, NodeId u) {
    const NodeId size = graph_unary(graph, OP_ABS, u);
    const NodeId m = graph_binary(graph, OP_MAX, size, constant(graph, "1"));
    const NodeId rho = plus(graph, graph_binary(graph, OP_MUL, constant(graph, "2"), m), "-1");
    return graph_binary(graph, OP_DIV, graph_unary(graph, OP_SQRT, rho), m);
}

static NodeId soft_l1_factor(Graph *graph, NodeId u) {
    const NodeId two = constant(graph, "2"), z = graph_binary(graph, OP_POW, u, two);
    const NodeId root = graph_unary(graph, OP_SQRT, plus(graph, z, "1"));
    return graph_unary(graph, OP_SQRT, graph_binary(graph, OP_DIV, two, plus(graph, root, "1")));
}

/* Where z is lost beside 1, at whatever precision, the factor rounds to 1. */
static NodeId cauchy_factor(Graph *graph, NodeId u) {
    const NodeId one = constant(graph, "1");
    const NodeId z = graph_binary(graph, OP_POW, u, constant(graph, "2"));
    const NodeId counts = graph_binary(graph, OP_LESS, one, plus(graph, z, "1"));
    const NodeId rho = graph_unary(graph, OP_LOG1P, z);
    const NodeId factor = graph_unary(graph, OP_SQRT, graph_binary(graph, OP_DIV, rho, z));
    return graph_if(graph, counts, factor, one);
}

NodeId loss_residual(Graph *graph, Loss loss, NodeId residual, NodeId scale) {
    if (loss == LOSS_LINEAR)
        return residual;
    const NodeId u = graph_binary(graph, OP_DIV, residual, scale);
    const NodeId factor = loss == LOSS_HUBER     ? huber_factor(graph, u)
                          : loss == LOSS_SOFT_L1 ? soft_l1_factor(graph, u)
                                                 : cauchy_factor(graph, u);
    return graph_binary(graph, OP_MUL, residual, factor);
}
