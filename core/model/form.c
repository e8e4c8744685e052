#include "model/form.h"

bool objective_is_quadratic(const Model *model) {
    const Node *const nodes = model->graph.nodes;
    for (int i = 0; i < model->residual_count; i++)
        if (nodes[model->residuals[i]].degree > DEGREE_LINEAR)
            return false;
    return nodes[model->objective].degree <= DEGREE_QUADRATIC;
}

bool model_is_qp(const Model *model) {
    for (int i = 0; i < model->constraint_count; i++)
        if (model->graph.nodes[model->constraints[i].function].degree > DEGREE_LINEAR)
            return false;
    return objective_is_quadratic(model);
}

static bool is_nonnegative(const Graph *graph, const bool *known, NodeId id) {
    const Node *const node = &graph->nodes[id];
    switch (node->op) {
    case OP_LITERAL: return graph->literals[node->a].text[0] != '-';
    case OP_PI:
    case OP_EXP:
    case OP_SQRT:
    case OP_ABS:
    case OP_HYPOT:
    case OP_ERFC:
    case OP_NORMCDF:
    case OP_LOGISTIC:
    case OP_COSH: return true;
    case OP_MUL: return node->a == node->b || (known[node->a] && known[node->b]);
    case OP_DIV:
    case OP_MIN: return known[node->a] && known[node->b];
    case OP_MAX: return known[node->a] || known[node->b];
    case OP_POW: {
        const Literal *const exponent = graph_as_literal(graph, node->b);
        return known[node->a] || (exponent && exponent->whole && (long)exponent->nearest % 2 == 0);
    }
    case OP_SUM:
        for (const Term *term = &graph->terms[node->a]; term < &graph->terms[node->a + node->b];
             term++)
            if (term->negative || !known[term->node] ||
                (term->factor != NO_NODE && !known[term->factor]))
                return false;
        return true;
    default: return false;
    }
}

bool objective_is_nonnegative(Arena *scratch, const Model *model) {
    if (model->goal == GOAL_RESIDUALS)
        return true;
    const Arena mark = *scratch;
    bool *const known = NEW(scratch, bool, model->objective + 1);
    for (NodeId id = 0; id <= model->objective; id++)
        known[id] = is_nonnegative(&model->graph, known, id);
    const bool answer = known[model->objective];
    arena_rewind(scratch, mark);
    return answer;
}
