#include "solve/hook_parameters.h"

#include "solve/lift.h"

#include <math.h>

/* As the objective of a problem that has nothing else. */
static const char *formula_text(Arena *arena, Job job, int parameter) {
    const Arena workspace = *job.workspace;
    Variable unused = {.name = "x", .start.text = "0"};
    Model probe = {.graph.arena = arena,
                   .goal = GOAL_MINIMIZE,
                   .variables = &unused,
                   .variable_count = 1,
                   .parameters = job.model->parameters,
                   .parameter_count = job.model->parameter_count};
    probe.objective = graph_leaf(&probe.graph, OP_PARAMETER, parameter);
    const Engine *const engine = engine_at(job.settings, job.bits);
    const Settings settings = {.parameters = job.settings->parameters};
    job.model = &probe;
    job.settings = &settings;
    job.result_arena = arena;
    Reading reading = {.objective.nearest = NAN};
    engine->read(&job, &reading, 1);
    arena_rewind(job.workspace, workspace);
    return value_text(arena, reading.objective, 0);
}

char *const *hook_environment(Arena *arena, const Job *job) {
    const Model *const model = job->model;
    char **const entries = NEW(arena, char *, model->parameter_count + 1);
    for (int k = 0, count = 0; k < model->parameter_count; k++) {
        const Number *const value = &job->settings->parameters[k];
        if (!model->parameters[k].is_list)
            entries[count++] =
                arena_format(arena, "KKT_PARAMETER_%s=%s", model->parameters[k].name,
                             value->formula ? formula_text(arena, *job, k) : value->text);
    }
    return entries;
}
