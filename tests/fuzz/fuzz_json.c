/* Any bytes, as a problem file: its encoding, its JSON and the walk that makes a model of it. */
#include "tests/fuzz/fuzz.h"

static void check_model(Arena *arena, const Model *model) {
    for (int j = 0; j < model->variable_count; j++) {
        check_number(model->variables[j].start);
        check_number(model->variables[j].lower);
        check_number(model->variables[j].upper);
    }
    for (int i = 0; i < model->constraint_count; i++) {
        check_number(model->constraints[i].lower);
        check_number(model->constraints[i].upper);
    }
    if (model->hook.output_count == 0 && model->data.column_count == 0)
        check_graph(arena, &model->graph, model->variable_count, model->objective);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Arena arena = {0};
    Error error = {""};
    const Model *const model =
        read_problem_text(&arena, "fuzz.json", (const char *)data, size, &error);
    if (model)
        check_model(&arena, model);
    else
        assert(strchr(error.message, ':'));
    arena_release(&arena);
    return 0;
}
