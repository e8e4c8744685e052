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
