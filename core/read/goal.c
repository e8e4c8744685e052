#include "read/goal.h"

#include "read/data.h"
#include "read/function.h"

static bool set_goal(Reader *reader, const Json *value, Goal goal) {
    if (reader->model->goal != GOAL_FEASIBLE)
        return refuse_value(
            reader, value,
            "a problem has only one of \"minimize\", \"maximize\" and \"residuals\"");
    reader->model->goal = goal;
    return true;
}

static bool read_minimize(Reader *reader, const Json *value) {
    return set_goal(reader, value, GOAL_MINIMIZE) &&
           read_function(reader, value, &reader->model->objective);
}

static bool read_maximize(Reader *reader, const Json *value) {
    return set_goal(reader, value, GOAL_MAXIMIZE) &&
           read_function(reader, value, &reader->model->objective);
}

static NodeId half_sum_of_squares(const Reader *reader) {
    Model *const model = reader->model;
    Graph *const graph = &model->graph;
    const NodeId two = graph_literal(graph, "2", 1), half = graph_literal(graph, "0.5", 3);
    Term *const squares = NEW(reader->scratch, Term, model->residual_count);
    int count = 0;
    for (int i = 0; i < model->residual_count; i++)
        if (!graph->nodes[model->residuals[i]].by_row)
            squares[count++] =
                (Term){graph_binary(graph, OP_POW, model->residuals[i], two), NO_NODE, false};
    const NodeId sum = graph_sum(graph, squares, count);
    return count ? graph_binary(graph, OP_MUL, half, sum) : sum;
}

static bool read_residuals(Reader *reader, const Json *list) {
    if (!set_goal(reader, list, GOAL_RESIDUALS) || !expect_kind(reader, list, JSON_LIST))
        return false;
    if (list->count == 0)
        return refuse_value(reader, list, "the list is empty");
    Model *const model = reader->model;
    model->residuals = NEW(reader->arena, NodeId, list->count);
    JSON_EACH (item, list) {
        if (!read_function(reader, item, &model->residuals[model->residual_count++]))
            return false;
        place_columns(reader, item);
    }
    model->objective = half_sum_of_squares(reader);
    return true;
}

bool read_goal(Reader *reader, const Json *problem) {
    static const struct {
        const char *key;
        bool (*read)(Reader *reader, const Json *value);
    } goals[] = {
        {"minimize", read_minimize}, {"maximize", read_maximize}, {"residuals", read_residuals}};
    for (size_t i = 0; i < sizeof goals / sizeof *goals; i++) {
        const Json *const value = json_member(problem, goals[i].key);
        if (value && !goals[i].read(reader, value))
            return false;
        place_columns(reader, value);
    }
    if (reader->model->goal == GOAL_FEASIBLE)
        reader->model->objective = graph_literal(&reader->model->graph, "0", 1);
    return true;
}
