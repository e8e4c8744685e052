#include "cli/plot/response.h"

enum { NO_COLUMN = -1, SEVERAL_COLUMNS = -2 };

static int joined(int a, int b) {
    return a == NO_COLUMN ? b : b == NO_COLUMN || a == b ? a : SEVERAL_COLUMNS;
}

static int column_of(const int *columns, NodeId id) {
    return id == NO_NODE ? NO_COLUMN : columns[id];
}

static int column_of_term(const int *columns, Term term) {
    return joined(columns[term.node], column_of(columns, term.factor));
}

/* For each node, the one column on which it depends. */
static const int *sole_columns(Arena *arena, const Graph *graph) {
    int *const columns = NEW(arena, int, graph->node_count);
    for (NodeId id = 0; id < graph->node_count; id++) {
        const Node node = graph->nodes[id];
        columns[id] = node.op == OP_COLUMN ? node.a : NO_COLUMN;
        if (node.op > OP_SUM)
            columns[id] = joined(columns[node.a], column_of(columns, node.b));
        for (int k = 0; node.op == OP_SUM && k < node.b; k++)
            columns[id] = joined(columns[id], column_of_term(columns, graph->terms[node.a + k]));
    }
    return columns;
}

static NodeId without_weights(const Graph *graph, NodeId id) {
    for (;;) {
        const Node node = graph->nodes[id];
        if (node.op == OP_SUM && node.b == 1)
            id = graph->terms[node.a].node;
        else if ((node.op == OP_MUL || node.op == OP_DIV) &&
                 graph->nodes[node.b].degree == DEGREE_CONSTANT)
            id = node.a;
        else if (node.op == OP_MUL && graph->nodes[node.a].degree == DEGREE_CONSTANT)
            id = node.b;
        else
            return id;
    }
}

static bool may_be_observed(const Graph *graph, Term term) {
    const Node node = graph->nodes[term.node];
    return term.factor == NO_NODE &&
           graph->nodes[node.op >= OP_EXP ? node.a : term.node].op == OP_COLUMN;
}

bool find_response(Arena *arena, const Graph *graph, NodeId residual, Response *response) {
    const NodeId difference = without_weights(graph, residual);
    const Node sum = graph->nodes[difference];
    if (sum.op != OP_SUM)
        return false;
    const int *const columns = sole_columns(arena, graph);
    const Term *const terms = &graph->terms[sum.a];
    int readings = 0;
    for (int k = 0; k < sum.b; k++) {
        if (!may_be_observed(graph, terms[k]))
            continue;
        const int y = columns[terms[k].node];
        int x = NO_COLUMN;
        for (int other = 0; other < sum.b && x != y && x != SEVERAL_COLUMNS; other++)
            if (other != k)
                x = joined(x, column_of_term(columns, terms[other]));
        if (x < 0 || x == y)
            continue;
        *response = (Response){x, y, terms[k].node, difference, terms[k].negative ? -1 : 1};
        readings++;
    }
    return readings == 1;
}
