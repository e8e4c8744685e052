#include "read/weigh.h"

#include "model/loss.h"

#include <string.h>

static NodeId graft_node(const Reader *reader, const Graph *from, Node node, const NodeId *image) {
    Graph *const graph = &reader->model->graph;
    if (node.op == OP_LITERAL)
        return graph_literal(graph, from->literals[node.a].text,
                             strlen(from->literals[node.a].text));
    if (node.op < OP_SUM)
        return graph_leaf(graph, node.op, node.a);
    if (node.op > OP_SUM)
        return node.b == NO_NODE ? graph_unary(graph, node.op, image[node.a])
                                 : graph_binary(graph, node.op, image[node.a], image[node.b]);
    Term *const terms = NEW(reader->scratch, Term, node.b);
    for (int t = 0; t < node.b; t++) {
        const Term term = from->terms[node.a + t];
        terms[t] = (Term){image[term.node], term.factor == NO_NODE ? NO_NODE : image[term.factor],
                          term.negative};
    }
    return graph_sum(graph, terms, node.b);
}

/* The number as a node of the model's graph. */
static NodeId graft(const Reader *reader, Number number) {
    const Graph *const from = number.formula;
    if (!from)
        return graph_literal(&reader->model->graph, number.text, strlen(number.text));
    NodeId *const image = NEW(reader->scratch, NodeId, number.root + 1);
    for (NodeId id = 0; id <= number.root; id++)
        image[id] = graft_node(reader, from, from->nodes[id], image);
    return image[number.root];
}

static void read_loss(const Reader *reader) {
    Model *const model = reader->model;
    Statistics *const statistics = &model->statistics;
    const Assignment *const loss = given_option(reader, "loss");
    const Assignment *const scale = given_option(reader, "loss-scale");
    Error unreported;
    if (!loss || !loss_named(loss->value, &statistics->loss) ||
        !read_number(reader->arena, scale ? scale->value : "1", model, model->parameter_count,
                     &statistics->loss_scale, &unreported))
        statistics->loss = LOSS_LINEAR;
}

static NodeId half_sum_of_squares(const Reader *reader, const NodeId *residuals) {
    Model *const model = reader->model;
    Graph *const graph = &model->graph;
    const NodeId two = graph_literal(graph, "2", 1), half = graph_literal(graph, "0.5", 3);
    Term *const squares = NEW(reader->scratch, Term, model->residual_count);
    int count = 0;
    for (int i = 0; i < model->residual_count; i++)
        if (!graph->nodes[residuals[i]].by_row)
            squares[count++] =
                (Term){graph_binary(graph, OP_POW, residuals[i], two), NO_NODE, false};
    const NodeId sum = graph_sum(graph, squares, count);
    return count ? graph_binary(graph, OP_MUL, half, sum) : sum;
}

static NodeId *divide_by_sigmas(Arena *arena, Model *model) {
    NodeId *const divided = NEW(arena, NodeId, model->residual_count);
    for (int i = 0; i < model->residual_count; i++)
        divided[i] =
            graph_binary(&model->graph, OP_DIV, model->residuals[i], model->statistics.sigmas[i]);
    return divided;
}

static NodeId *apply_loss(const Reader *reader, Loss loss) {
    Model *const model = reader->model;
    const NodeId scale = graft(reader, model->statistics.loss_scale);
    NodeId *const softened = NEW(reader->arena, NodeId, model->residual_count);
    for (int i = 0; i < model->residual_count; i++)
        softened[i] = loss_residual(&model->graph, loss, model->statistics.standardized[i], scale);
    return softened;
}

void weigh_residuals(Reader *reader) {
    Model *const model = reader->model;
    Statistics *const statistics = &model->statistics;
    read_loss(reader);
    statistics->written = model->residuals;
    if (statistics->sigmas)
        model->residuals = divide_by_sigmas(reader->arena, model);
    statistics->standardized = model->residuals;
    model->objective = statistics->half_squares = half_sum_of_squares(reader, model->residuals);
    if (statistics->loss == LOSS_LINEAR)
        return;
    model->residuals = apply_loss(reader, statistics->loss);
    model->objective = half_sum_of_squares(reader, model->residuals);
    if (statistics->loss != LOSS_CAUCHY)
        return;
    statistics->pilot_residuals = apply_loss(reader, LOSS_SOFT_L1);
    statistics->pilot_objective = half_sum_of_squares(reader, statistics->pilot_residuals);
}
