#include "engine/evaluate/constant_error.h"

#include "engine/evaluate/ball_graph.h"

/* A constant node, or the constant terms of a sum that varies; and its extremes over the rows. */
typedef struct {
    NodeId node;
    real size, radius;
} Use;

typedef struct {
    BallGraph balls;
    real error; /* the largest so far */
    Use *by_row;
    int by_row_count;
} Survey;

static void take_in(Survey *survey, real size, real radius) {
    if (!is_zero(radius))
        survey->error =
            larger(survey->error, is_finite(radius) ? quo(radius, absolute(size)) : infinite());
}

static Ball constant_part(const Survey *survey, NodeId id) {
    return survey->balls.graph->nodes[id].degree == DEGREE_CONSTANT
               ? survey->balls.values[id]
               : ball_graph_offset(&survey->balls, id);
}

static void use_part(Survey *survey, NodeId id, bool by_row) {
    if (by_row) {
        APPEND(survey->balls.arena, survey->by_row, survey->by_row_count, (Use){.node = id});
    } else {
        const Ball part = constant_part(survey, id);
        take_in(survey, part.value, part.radius);
    }
}

/* A plain column is rounded once, which takes no pass over the data to see. */
static void use_if_constant(Survey *survey, NodeId id) {
    const Node *const node = id == NO_NODE ? NULL : &survey->balls.graph->nodes[id];
    if (node && node->op == OP_COLUMN)
        take_in(survey, ONE, epsilon());
    else if (node && node->degree == DEGREE_CONSTANT)
        use_part(survey, id, node->by_row);
}

static void survey_sum(Survey *survey, NodeId id) {
    const Graph *const graph = survey->balls.graph;
    const Term *const terms = &graph->terms[graph->nodes[id].a];
    const Term *last_constant = NULL;
    int constants = 0;
    bool by_row = false;
    for (int t = 0; t < graph->nodes[id].b; t++) {
        if (graph->nodes[terms[t].node].degree != DEGREE_CONSTANT) {
            use_if_constant(survey, terms[t].factor);
            continue;
        }
        last_constant = &terms[t];
        constants++;
        by_row |= graph_is_by_row(graph, terms[t].node) || graph_is_by_row(graph, terms[t].factor);
    }
    if (constants == 1) {
        use_if_constant(survey, last_constant->node);
        use_if_constant(survey, last_constant->factor);
    } else if (constants > 1) {
        use_part(survey, id, by_row);
    }
}

static void survey_operands(Survey *survey) {
    const Graph *const graph = survey->balls.graph;
    for (NodeId id = 0; id < graph->node_count; id++) {
        const Node *const node = &graph->nodes[id];
        if (!survey->balls.is_used[id] || node->degree == DEGREE_CONSTANT || node->op < OP_SUM)
            continue;
        if (node->op == OP_SUM) {
            survey_sum(survey, id);
        } else {
            use_if_constant(survey, node->a);
            use_if_constant(survey, node->b);
        }
    }
}

static void survey_limits(Survey *survey, const Number *lower, const Number *upper) {
    const Ball low = ball_graph_number(&survey->balls, lower);
    const Ball high = ball_graph_number(&survey->balls, upper);
    take_in(survey, low.value, low.radius);
    take_in(survey, high.value, high.radius);
}

static void survey_rows(Survey *survey) {
    while (survey->by_row_count > 0 && ball_graph_next_row(&survey->balls, true))
        for (int k = 0; k < survey->by_row_count; k++) {
            Use *const use = &survey->by_row[k];
            const Ball part = constant_part(survey, use->node);
            if (is_finite(part.value)) {
                use->size = larger(use->size, absolute(part.value));
                use->radius = larger(use->radius, part.radius);
            }
        }
    for (int k = 0; k < survey->by_row_count; k++)
        take_in(survey, survey->by_row[k].size, survey->by_row[k].radius);
}

/* Else every constant is rounded just once. */
static bool computes_constants(const Model *model, const Number *parameters) {
    const Graph *const graph = &model->graph;
    for (const Node *node = graph->nodes; node < graph->nodes + graph->node_count; node++) {
        int constants = 0;
        for (int t = 0; node->op == OP_SUM && t < node->b; t++)
            constants += graph->nodes[graph->terms[node->a + t].node].degree == DEGREE_CONSTANT;
        if (constants > 1 || (node->op >= OP_SUM && node->degree == DEGREE_CONSTANT) ||
            (node->op == OP_PARAMETER && parameters[node->a].formula))
            return true;
    }
    for (int j = 0; j < model->variable_count; j++)
        if (model->variables[j].lower.formula || model->variables[j].upper.formula)
            return true;
    for (int i = 0; i < model->constraint_count; i++)
        if (model->constraints[i].lower.formula || model->constraints[i].upper.formula)
            return true;
    return false;
}

real model_constants_error(Arena *arena, const Model *model, const Number *parameters) {
    if (!computes_constants(model, parameters))
        return epsilon();
    Survey survey = {.balls = ball_graph_new(arena, model, parameters)};
    survey_operands(&survey);
    use_if_constant(&survey, model->objective);
    for (int j = 0; j < model->variable_count; j++)
        survey_limits(&survey, &model->variables[j].lower, &model->variables[j].upper);
    for (int i = 0; i < model->constraint_count; i++) {
        use_if_constant(&survey, model->constraints[i].function);
        survey_limits(&survey, &model->constraints[i].lower, &model->constraints[i].upper);
    }
    survey_rows(&survey);
    return survey.error;
}

static void survey_function(Survey *survey, NodeId id) {
    const Ball *const function = &survey->balls.values[id];
    if (is_finite(function->value))
        take_in(survey, larger(absolute(function->value), ONE), function->radius);
}

real model_start_error(Arena *arena, const Model *model, const Number *parameters) {
    enum { SAMPLED_ROWS = 8 };
    Survey survey = {.balls = ball_graph_new(arena, model, parameters)};
    Ball *const x = NEW(arena, Ball, model->variable_count);
    for (int j = 0; j < model->variable_count; j++) {
        const real start = ball_graph_number(&survey.balls, &model->variables[j].start).value;
        x[j] = exactly(is_positive(absolute(start)) ? start : ratio(1, 3)); /* 0 rounds nothing */
    }
    ball_graph_set_point(&survey.balls, x);
    survey_function(&survey, model->objective);
    for (int i = 0; i < model->constraint_count; i++)
        survey_function(&survey, model->constraints[i].function);
    for (int row = 0; row < SAMPLED_ROWS && ball_graph_next_row(&survey.balls, false); row++)
        for (int i = 0; i < model->residual_count; i++)
            survey_function(&survey, model->residuals[i]);
    return survey.error;
}
