#include "solve/hook_parameters.h"

#include "solve/constants.h"

char *const *hook_environment(Arena *arena, const Job *job) {
    const Model *const model = job->model;
    const Constants constants = constants_of_job(arena, job);
    char **const entries = NEW(arena, char *, model->parameter_count + 1);
    for (int k = 0, count = 0; k < model->parameter_count; k++) {
        const Number *const value = &job->settings->parameters[k];
        if (!model->parameters[k].is_list)
            entries[count++] = arena_format(
                arena, "KKT_PARAMETER_%s=%s", model->parameters[k].name,
                value->formula ? value_text(arena, constants.parameters[k], 0) : value->text);
    }
    return entries;
}
