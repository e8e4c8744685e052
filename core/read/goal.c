#include "read/goal.h"

#include "read/data.h"
#include "read/function.h"
#include "read/weigh.h"

static bool set_goal(Reader *reader, const Json *value, Goal goal) {
    if (reader->model->goal != GOAL_FEASIBLE)
        return refuse_value(reader, value,
                            "a problem has only one of \"minimize\", \"maximize\", \"residuals\" "
                            "and \"log_likelihood\"");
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

static bool read_log_likelihood(Reader *reader, const Json *value) {
    reader->model->statistics.is_likelihood = true;
    return read_maximize(reader, value);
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
    return true;
}

static bool check_sigma(const Reader *reader, const Json *value, NodeId sigma, NodeId residual) {
    const Node *const nodes = reader->model->graph.nodes;
    if (nodes[sigma].degree != DEGREE_CONSTANT)
        return refuse_value(reader, value,
                            "a sigma is known, and cannot depend on the variables; to estimate "
                            "it, write a \"log_likelihood\"");
    return !nodes[sigma].by_row || nodes[residual].by_row ||
           refuse_value(reader, value,
                        "this has a value for each row, but a residual uses no column; give a "
                        "list, with a sigma for each of the \"residuals\"");
}

/* One formula for all residuals, or a list with one for each. */
static bool read_sigma(Reader *reader, const Json *value) {
    Model *const model = reader->model;
    const bool is_list = value->kind == JSON_LIST;
    if (model->goal != GOAL_RESIDUALS)
        return refuse_value(reader, value, "only a problem with \"residuals\" has a sigma");
    if (is_list && value->count != model->residual_count)
        return refuse_value(reader, value, "expected one formula, or a list of %d, not of %d",
                            model->residual_count, value->count);
    NodeId *const sigmas = NEW(reader->arena, NodeId, model->residual_count);
    for (int i = 0; i < model->residual_count; i++) {
        const Json *const item = is_list ? &value->items[i] : value;
        sigmas[i] = sigmas[0];
        if (((is_list || i == 0) && !read_function(reader, item, &sigmas[i])) ||
            !check_sigma(reader, item, sigmas[i], model->residuals[i]))
            return false;
    }
    model->statistics.sigmas = sigmas;
    model->statistics.sigma_line = value->line;
    return true;
}

bool read_goal(Reader *reader, const Json *problem) {
    static const struct {
        const char *key;
        bool (*read)(Reader *reader, const Json *value);
    } goals[] = {{"minimize", read_minimize},
                 {"maximize", read_maximize},
                 {"residuals", read_residuals},
                 {"log_likelihood", read_log_likelihood},
                 {"sigma", read_sigma}};
    for (size_t i = 0; i < sizeof goals / sizeof *goals; i++) {
        const Json *const value = json_member(problem, goals[i].key);
        if (value && !goals[i].read(reader, value))
            return false;
        place_columns(reader, value);
    }
    if (reader->model->goal == GOAL_RESIDUALS)
        weigh_residuals(reader);
    if (reader->model->goal == GOAL_FEASIBLE)
        reader->model->objective = graph_literal(&reader->model->graph, "0", 1);
    return true;
}
