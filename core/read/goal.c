#include "read/goal.h"

#include "model/by_row.h"
#include "read/expand/expand.h"
#include "read/function.h"
#include "read/repeat.h"
#include "read/weigh.h"

static bool set_goal(Reader *reader, const Json *value, Goal goal) {
    if (reader->model->goal != GOAL_FEASIBLE)
        return refuse_value(reader, value,
                            "a problem has only one of \"minimize\", \"maximize\", \"residuals\" "
                            "and \"log_likelihood\"");
    reader->model->goal = goal;
    return true;
}

static bool read_objective(Reader *reader, const Json *value, Goal goal) {
    Model *const model = reader->model;
    if (!set_goal(reader, value, goal) || !read_function(reader, value, &model->objective))
        return false;
    return !graph_is_by_row(&model->graph, model->objective) ||
           refuse_value(reader, value,
                        "this has a value for each row of the data; to add those up, write "
                        "sum(...) around the part that names a column");
}

static bool read_minimize(Reader *reader, const Json *value) {
    return read_objective(reader, value, GOAL_MINIMIZE);
}

static bool read_maximize(Reader *reader, const Json *value) {
    return read_objective(reader, value, GOAL_MAXIMIZE);
}

/* The function of a residual or a likelihood, at the present member. */
static bool read_term(Reader *reader, const Repeat *repeat, NodeId *term) {
    static const char *const keys[] = {"for", FUNCTION_KEYS, NULL};
    const Json *const item = repeat->item;
    if (item->kind == JSON_OBJECT)
        return expect_keys(reader, item, keys) && read_function_parts(reader, item, term);
    if (item->kind != JSON_TEXT)
        return read_function(reader, item, term);
    *term = expand(reader->expander, repeat->statement.sides->operands);
    return *term != NO_NODE || locate_error(reader, item);
}

typedef struct {
    Term *terms;
    int count;
} Likelihood;

static bool add_to_likelihood(Reader *reader, const Repeat *repeat) {
    Likelihood *const likelihood = repeat->context;
    Model *const model = reader->model;
    NodeId term;
    if (!read_term(reader, repeat, &term) || !check_rows_of_member(reader, repeat, term))
        return false;
    if (graph_is_by_row(&model->graph, term))
        term = graph_sum_over_rows(reader->scratch, &model->graph, &model->data, term);
    APPEND(reader->scratch, likelihood->terms, likelihood->count, (Term){term, NO_NODE, false});
    return true;
}

static bool read_log_likelihood(Reader *reader, const Json *value) {
    Model *const model = reader->model;
    Likelihood likelihood = {0};
    if (!set_goal(reader, value, GOAL_MAXIMIZE) ||
        !read_repeated(reader, value, parse_repeated, add_to_likelihood, &likelihood))
        return false;
    model->statistics.is_likelihood = true;
    model->objective = graph_sum(&model->graph, likelihood.terms, likelihood.count);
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

/* `repeat->context` is the item's sigma, or NULL. */
static bool add_residual(Reader *reader, const Repeat *repeat) {
    const Json *const given = repeat->context;
    Model *const model = reader->model;
    NodeId residual, sigma;
    if (!read_term(reader, repeat, &residual) || !check_rows_of_member(reader, repeat, residual) ||
        (given &&
         !(read_function(reader, given, &sigma) && check_sigma(reader, given, sigma, residual))))
        return false;
    int sigma_count = model->residual_count;
    if (given)
        APPEND(reader->arena, model->statistics.sigmas, sigma_count, sigma);
    APPEND(reader->arena, model->residuals, model->residual_count, residual);
    return true;
}

const Json *sigma_of(const Json *residual) {
    const Json *const list = residual->parent, *const sigma = json_member(list->parent, "sigma");
    if (!sigma || sigma->kind != JSON_LIST)
        return sigma;
    return sigma->count == list->count ? &sigma->items[residual - list->items] : NULL;
}

static bool read_residuals(Reader *reader, const Json *list) {
    if (!set_goal(reader, list, GOAL_RESIDUALS) || !expect_kind(reader, list, JSON_LIST))
        return false;
    if (list->count == 0)
        return refuse_value(reader, list, "the list is empty");
    JSON_EACH (item, list)
        if (!read_repeated(reader, item, parse_repeated, add_residual, (void *)sigma_of(item)))
            return false;
    return reader->model->residual_count > 0 || refuse_value(reader, list, "every range is empty");
}

/* The sigmas themselves are read with their residuals, whose indices they may use. */
static bool check_sigmas(Reader *reader, const Json *value) {
    Model *const model = reader->model;
    model->statistics.sigma_line = value->line;
    if (model->goal != GOAL_RESIDUALS)
        return refuse_value(reader, value, "only a problem with \"residuals\" has a sigma");
    return model->statistics.sigmas ||
           refuse_value(reader, value, "expected one formula, or a list of %d, not of %d",
                        json_member(value->parent, "residuals")->count, value->count);
}

bool read_goal(Reader *reader, const Json *problem) {
    static const struct {
        const char *key;
        bool (*read)(Reader *reader, const Json *value);
    } goals[] = {{"minimize", read_minimize},
                 {"maximize", read_maximize},
                 {"residuals", read_residuals},
                 {"log_likelihood", read_log_likelihood},
                 {"sigma", check_sigmas}};
    for (size_t i = 0; i < sizeof goals / sizeof *goals; i++) {
        const Json *const value = json_member(problem, goals[i].key);
        if (value && !goals[i].read(reader, value))
            return false;
    }
    if (reader->model->goal == GOAL_RESIDUALS)
        weigh_residuals(reader);
    if (reader->model->goal == GOAL_FEASIBLE)
        reader->model->objective = graph_literal(&reader->model->graph, "0", 1);
    return true;
}
