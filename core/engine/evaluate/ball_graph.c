#include "engine/evaluate/ball_graph.h"

#include "base/watch.h"
#include "model/by_row.h"

#include <string.h>

static bool is_constant(const BallGraph *self, NodeId id) {
    return self->graph->nodes[id].degree == DEGREE_CONSTANT;
}

static Ball term_times(const BallGraph *self, const Term *term, const Ball *other) {
    Ball product =
        term->factor == NO_NODE ? *other : ball_product(&self->values[term->factor], other);
    if (term->negative)
        product.value = neg(product.value);
    return product;
}

static void add_terms(const BallGraph *self, NodeId id, bool constant, Ball *sum) {
    const Term *const terms = &self->graph->terms[self->graph->nodes[id].a];
    for (int t = 0; t < self->graph->nodes[id].b; t++)
        if (is_constant(self, terms[t].node) == constant) {
            const Ball term = term_times(self, &terms[t], &self->values[terms[t].node]);
            ball_add(sum, &term);
        }
}

Ball ball_graph_offset(const BallGraph *self, NodeId sum) {
    Ball offset = exactly(ZERO);
    add_terms(self, sum, true, &offset);
    return offset;
}

static const Ball *second_operand(const BallGraph *self, const Node *node) {
    static const Ball none;
    return node->b == NO_NODE ? &none : &self->values[node->b];
}

static Ball literal_value(const Literal *literal) {
    return literal->whole && working_bits() >= DOUBLE_BITS
               ? exactly(whole((long)literal->nearest))
               : ball_from_text(literal->text, literal->nearest);
}

/* For any node but a variable. A sum is added up in the machine's order. */
static Ball node_value(const BallGraph *self, NodeId id) {
    const Node *const node = &self->graph->nodes[id];
    switch (node->op) {
    case OP_LITERAL: return literal_value(&self->graph->literals[node->a]);
    case OP_PI: return rounded_once(real_pi());
    case OP_PARAMETER: return self->parameters[node->a];
    case OP_COLUMN:
        return ball_from_text(self->cells[node->a],
                              self->model->data.columns[node->a].nearest[self->row]);
    case OP_OUTPUT: return (Ball){not_a_number(), infinite()};
    case OP_SUM: {
        Ball sum = ball_graph_offset(self, id);
        add_terms(self, id, false, &sum);
        return sum;
    }
    default: return ball_operation(node->op, &self->values[node->a], second_operand(self, node));
    }
}

Ball ball_graph_number(const BallGraph *self, const Number *number) {
    if (!number->text)
        return exactly(not_a_number());
    if (!number->formula)
        return ball_from_text(number->text, number->nearest);
    BallGraph own = *self;
    own.graph = number->formula;
    own.values = NEW(self->arena, Ball, number->root + 1);
    for (NodeId id = 0; id <= number->root; id++)
        own.values[id] = node_value(&own, id);
    return own.values[number->root];
}

static void mark_operands(const Graph *graph, const Node *node, bool *is_used) {
    if (node->op > OP_SUM) {
        is_used[node->a] = true;
        if (node->b != NO_NODE)
            is_used[node->b] = true;
    }
    for (int t = 0; node->op == OP_SUM && t < node->b; t++) {
        const Term *const term = &graph->terms[node->a + t];
        is_used[term->node] = true;
        if (term->factor != NO_NODE)
            is_used[term->factor] = true;
    }
}

static bool *used_nodes(Arena *arena, const Model *model) {
    bool *const is_used = NEW(arena, bool, model->graph.node_count);
    is_used[model->objective] = true;
    for (int i = 0; i < model->residual_count; i++)
        is_used[model->residuals[i]] = true;
    for (int i = 0; i < model->constraint_count; i++)
        is_used[model->constraints[i].function] = true;
    for (NodeId id = model->graph.node_count - 1; id >= 0; id--)
        if (is_used[id])
            mark_operands(&model->graph, &model->graph.nodes[id], is_used);
    return is_used;
}

BallGraph ball_graph_new(Arena *arena, const Model *model, const Number *parameters) {
    Ball *const parameter_balls = NEW(arena, Ball, model->parameter_count);
    BallGraph self = {.arena = arena,
                      .model = model,
                      .graph = &model->graph,
                      .parameters = parameter_balls,
                      .values = NEW(arena, Ball, model->graph.node_count),
                      .is_used = used_nodes(arena, model),
                      .cells = NEW(arena, const char *, model->data.column_count),
                      .row = -1};
    for (int k = 0; k < model->parameter_count; k++)
        parameter_balls[k] = ball_graph_number(&self, &parameters[k]);
    for (NodeId id = 0; id < model->graph.node_count; id++)
        if (self.is_used[id] && is_constant(&self, id) && !model->graph.nodes[id].by_row)
            self.values[id] = node_value(&self, id);
    return self;
}

void ball_graph_set_point(BallGraph *self, const Ball *x) {
    for (NodeId id = 0; id < self->graph->node_count; id++) {
        const Node *const node = &self->graph->nodes[id];
        if (self->is_used[id] && !is_constant(self, id) && !node->by_row)
            self->values[id] = node->op == OP_VARIABLE ? x[node->a] : node_value(self, id);
    }
}

bool ball_graph_next_row(BallGraph *self, bool constants_only) {
    const Data *const data = &self->model->data;
    if (++self->row >= data->row_count || !has_residuals_by_row(self->model))
        return false;
    watch_count((size_t)self->graph->node_count);
    for (int c = 0; c < data->column_count; c++)
        self->cells[c] =
            self->row == 0 ? data->columns[c].texts : self->cells[c] + strlen(self->cells[c]) + 1;
    for (NodeId id = 0; id < self->graph->node_count; id++)
        if (self->is_used[id] && self->graph->nodes[id].by_row &&
            (!constants_only || is_constant(self, id)))
            self->values[id] = node_value(self, id);
    return true;
}

static void pull_through_sum(const BallGraph *self, NodeId id, Ball *adjoints) {
    const Term *const terms = &self->graph->terms[self->graph->nodes[id].a];
    for (int t = 0; t < self->graph->nodes[id].b; t++)
        if (!is_constant(self, terms[t].node)) {
            const Ball share = term_times(self, &terms[t], &adjoints[id]);
            ball_add(&adjoints[terms[t].node], &share);
        }
}

static void pull_to_operand(const BallGraph *self, NodeId id, bool to_a, Ball *adjoints) {
    const Node *const node = &self->graph->nodes[id];
    const NodeId operand = to_a ? node->a : node->b;
    if (operand == NO_NODE || is_constant(self, operand))
        return;
    const Ball slope =
        ball_slope(node->op, &self->values[node->a], second_operand(self, node), to_a);
    const Ball share = ball_product(&adjoints[id], &slope);
    ball_add(&adjoints[operand], &share);
}

void ball_graph_pull_back(const BallGraph *self, Ball *adjoints, bool by_row) {
    for (NodeId id = self->graph->node_count - 1; id >= 0; id--) {
        const Node *const node = &self->graph->nodes[id];
        if (node->op < OP_SUM || node->by_row != by_row || ball_is_zero(&adjoints[id]))
            continue;
        if (node->op == OP_SUM) {
            pull_through_sum(self, id, adjoints);
        } else {
            pull_to_operand(self, id, true, adjoints);
            pull_to_operand(self, id, false, adjoints);
        }
        adjoints[id] = exactly(ZERO);
    }
}
