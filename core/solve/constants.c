#include "solve/constants.h"

#include "solve/engines.h"

#include <math.h>

const Value *constants_of_graph(const Constants *constants, const Graph *graph) {
    return constants->engine->constants(constants->arena, constants->bits, graph,
                                        constants->parameters);
}

static Value value_of(const Constants *constants, const Number *number) {
    if (number->formula)
        return constants_of_graph(constants, number->formula)[number->root];
    Node node = {.op = OP_LITERAL, .b = NO_NODE};
    Literal literal = {.text = number->text, .nearest = number->nearest};
    const Graph graph = {.nodes = &node, .literals = &literal, .node_count = 1, .literal_count = 1};
    return *constants_of_graph(constants, &graph);
}

static Constants with_parameters(Constants constants, const Number *parameters, int count) {
    Value *const values = NEW(constants.arena, Value, count);
    constants.parameters = values;
    for (int k = 0; k < count; k++)
        if (parameters[k].text)
            values[k] = value_of(&constants, &parameters[k]);
    return constants;
}

Constants constants_of_job(Arena *arena, const Job *job) {
    return with_parameters(
        (Constants){arena, engine_at(job->settings, job->bits), .bits = job->bits},
        job->settings->parameters, job->model->parameter_count);
}

Constants constants_in_double(Arena *arena, const Number *parameters, int parameter_count) {
    return with_parameters((Constants){arena, &engine_0, .bits = DOUBLE_BITS}, parameters,
                           parameter_count);
}

double constant_estimate(const Constants *constants, const Number *number, double absent) {
    if (!number->formula)
        return number->text ? number->nearest : absent;
    const Arena mark = *constants->arena;
    const double estimate = value_of(constants, number).nearest;
    arena_rewind(constants->arena, mark);
    return estimate;
}

double number_estimate(const Number *number, const Number *parameters, int parameter_count) {
    Arena arena = {0};
    const Constants constants =
        constants_in_double(&arena, parameters, number->formula ? parameter_count : 0);
    const double estimate = constant_estimate(&constants, number, NAN);
    arena_release(&arena);
    return estimate;
}
