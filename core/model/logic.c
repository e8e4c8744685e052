#include "model/logic.h"

static NodeId zero(Graph *graph) {
    return graph_literal(graph, "0", 1);
}

NodeId graph_not(Graph *graph, NodeId a) {
    return graph_binary(graph, OP_EQUAL, a, zero(graph));
}

static NodeId truth(Graph *graph, NodeId a) {
    const Op op = graph->nodes[a].op;
    return op >= OP_LESS && op <= OP_EQUAL ? a : graph_not(graph, graph_not(graph, a));
}

NodeId graph_and(Graph *graph, NodeId a, NodeId b) {
    const NodeId first = truth(graph, a), second = truth(graph, b);
    return graph_binary(graph, OP_WHEN, first, second);
}

NodeId graph_or(Graph *graph, NodeId a, NodeId b) {
    const NodeId not_a = graph_not(graph, a), not_b = graph_not(graph, b);
    return graph_not(graph, graph_and(graph, not_a, not_b));
}

NodeId graph_if(Graph *graph, NodeId condition, NodeId then, NodeId otherwise) {
    const NodeId first = graph_binary(graph, OP_WHEN, truth(graph, condition), then);
    const NodeId second = graph_binary(graph, OP_WHEN, graph_not(graph, condition), otherwise);
    return graph_sum(graph, (Term[]){{first, NO_NODE, false}, {second, NO_NODE, false}}, 2);
}

NodeId graph_remainder(Graph *graph, NodeId a, NodeId b) {
    const NodeId quotient = graph_binary(graph, OP_DIV, a, b);
    const NodeId negative = graph_binary(graph, OP_LESS, quotient, zero(graph));
    const NodeId up = graph_unary(graph, OP_CEIL, quotient);
    const NodeId down = graph_unary(graph, OP_FLOOR, quotient);
    const NodeId multiple = graph_binary(graph, OP_MUL, b, graph_if(graph, negative, up, down));
    return graph_sum(graph, (Term[]){{a, NO_NODE, false}, {multiple, NO_NODE, true}}, 2);
}
