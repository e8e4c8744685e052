#include "model/varied.h"

#include "model/by_row.h"

#include <string.h>

/* So many rows of data are cheap to spell out. */
enum { FEW_ROWS = 2000 };

typedef struct {
    Arena *arena;
    Model *model;
    NodeId *parameters; /* what takes the place of each */
    int *row_of_node;   /* the constraint that stands for a limit, for the first `known_nodes` */
    int known_nodes;
} Varier;

/* A factor must be constant, so one that now varies becomes part of its term. */
static NodeId copy_sum(const Varier *self, const Graph *from, Node sum, const NodeId *image) {
    Graph *const graph = &self->model->graph;
    Term *const terms = NEW(self->arena, Term, sum.b);
    for (int t = 0; t < sum.b; t++) {
        const Term term = from->terms[sum.a + t];
        const NodeId factor = term.factor == NO_NODE ? NO_NODE : image[term.factor];
        terms[t] = (Term){image[term.node], factor, term.negative};
        if (factor != NO_NODE && graph->nodes[factor].degree != DEGREE_CONSTANT)
            terms[t] = (Term){graph_binary(graph, OP_MUL, factor, image[term.node]), NO_NODE,
                              term.negative};
    }
    return graph_sum(graph, terms, sum.b);
}

static NodeId copy_literal(Graph *graph, const char *text) {
    return graph_literal(graph, text, strlen(text));
}

static NodeId copy_node(const Varier *self, const Graph *from, Node node, const NodeId *image) {
    Graph *const graph = &self->model->graph;
    if (node.op == OP_LITERAL)
        return copy_literal(graph, from->literals[node.a].text);
    if (node.op == OP_PARAMETER)
        return self->parameters[node.a];
    if (node.op < OP_SUM)
        return graph_leaf(graph, node.op, node.a);
    if (node.op == OP_SUM)
        return copy_sum(self, from, node, image);
    return node.b == NO_NODE ? graph_unary(graph, node.op, image[node.a])
                             : graph_binary(graph, node.op, image[node.a], image[node.b]);
}

static const NodeId *copy_nodes(const Varier *self, const Graph *from, int count) {
    NodeId *const image = NEW(self->arena, NodeId, count);
    for (NodeId id = 0; id < count; id++)
        image[id] = copy_node(self, from, from->nodes[id], image);
    return image;
}

static NodeId copy_number(const Varier *self, const Number *number) {
    return number->formula ? copy_nodes(self, number->formula, number->root + 1)[number->root]
                           : copy_literal(&self->model->graph, number->text);
}

static NodeId plus(Graph *graph, NodeId a, NodeId b) {
    return graph_sum(graph, (Term[]){{a, NO_NODE, false}, {b, NO_NODE, false}}, 2);
}

static void add_shifts(Varier *self, const Number *values, const bool *varies) {
    Model *const model = self->model;
    Graph *const graph = &model->graph;
    for (int p = 0; p < model->parameter_count; p++) {
        const int shift = APPEND(self->arena, model->variables, model->variable_count,
                                 (Variable){.name = model->parameters[p].name});
        NodeId node = parameter_is_continuous(&model->parameters[p])
                          ? copy_number(self, &values[p])
                          : graph_leaf(graph, OP_PARAMETER, p);
        if (varies[p])
            node = plus(graph, node, graph_leaf(graph, OP_VARIABLE, shift));
        self->parameters[p] = node;
    }
}

/* Limits that are the same formula share a row. */
static int row_of_limit(Varier *self, const Number *limit, const char *name) {
    Model *const model = self->model;
    if (!limit->formula)
        return NO_ROW;
    const NodeId node = copy_number(self, limit);
    if (model->graph.nodes[node].degree == DEGREE_CONSTANT)
        return NO_ROW;
    while (!self->row_of_node || self->known_nodes <= node)
        APPEND(self->arena, self->row_of_node, self->known_nodes, NO_ROW);
    if (self->row_of_node[node] == NO_ROW)
        self->row_of_node[node] = APPEND(self->arena, model->constraints, model->constraint_count,
                                         (Constraint){.name = name, .function = node});
    return self->row_of_node[node];
}

static LimitRows *add_limit_rows(Varier *self, const Model *written) {
    const int n = written->variable_count, m = written->constraint_count;
    LimitRows *const rows = NEW(self->arena, LimitRows, n + m);
    for (int j = 0; j < n; j++) {
        const Variable *const variable = &written->variables[j];
        rows[j].lower = row_of_limit(self, &variable->lower, variable->name);
        rows[j].upper = row_of_limit(self, &variable->upper, variable->name);
    }
    for (int i = 0; i < m; i++) {
        const Constraint *const constraint = &written->constraints[i];
        rows[n + i].lower = row_of_limit(self, &constraint->lower, constraint->name);
        rows[n + i].upper = row_of_limit(self, &constraint->upper, constraint->name);
    }
    return rows;
}

static bool may_break(const Graph *graph) {
    for (const Node *node = graph->nodes; node < graph->nodes + graph->node_count; node++)
        if (node->degree != DEGREE_CONSTANT && (op_is_piecewise(node->op) || node->op == OP_ABS ||
                                                node->op == OP_HYPOT || node->op == OP_ATAN2))
            return true;
    return false;
}

/* Only a row that has nodes of its own can be searched for kinks. */
static void spell_out_rows(const Varier *self) {
    Model *const model = self->model;
    Graph *const graph = &model->graph;
    const NodeId two = copy_literal(graph, "2"), half = copy_literal(graph, "0.5");
    for (int i = 0; i < model->residual_count; i++) {
        if (!graph_is_by_row(graph, model->residuals[i]))
            continue;
        const NodeId square = graph_binary(graph, OP_POW, model->residuals[i], two);
        const NodeId total = graph_sum_over_rows(self->arena, graph, &model->data, square);
        model->objective = plus(graph, model->objective, graph_binary(graph, OP_MUL, half, total));
    }
    model->residual_count = 0;
    model->goal = GOAL_MINIMIZE;
}

static void copy_functions(const Varier *self, const Model *written) {
    Model *const model = self->model;
    const NodeId *const image = copy_nodes(self, &written->graph, written->graph.node_count);
    model->objective = image[written->objective];
    for (int i = 0; i < written->constraint_count; i++) {
        APPEND(self->arena, model->constraints, model->constraint_count, written->constraints[i]);
        model->constraints[i].function = image[written->constraints[i].function];
    }
    model->residuals = NEW(self->arena, NodeId, written->residual_count);
    for (int i = 0; i < written->residual_count; i++)
        model->residuals[i] = image[written->residuals[i]];
    if (has_residuals_by_row(model) &&
        (model->data.row_count <= FEW_ROWS || may_break(&model->graph)))
        spell_out_rows(self);
}

Varied *vary_parameters(Arena *arena, const Model *written, const Number *values,
                        const bool *varies) {
    Varied *const varied = NEW(arena, Varied, 1);
    Model *const model = &varied->model;
    *model = *written;
    model->graph = (Graph){.arena = arena};
    model->statistics = (Statistics){0};
    model->variables = NULL;
    model->constraints = NULL;
    model->variable_count = model->constraint_count = 0;
    for (int j = 0; j < written->variable_count; j++)
        APPEND(arena, model->variables, model->variable_count, written->variables[j]);
    Varier self = {arena, model, .parameters = NEW(arena, NodeId, written->parameter_count)};
    add_shifts(&self, values, varies);
    copy_functions(&self, written);
    varied->limit_rows = add_limit_rows(&self, written);
    return varied;
}
