#include "solve/engines.h"

const Engine *engine_for(int bits) {
    static const Engine *const engines[] = {&engine_8, &engine_64, &engine_640};
    const Engine *const *engine = engines;
    while ((*engine)->most_bits < bits && *engine != &engine_640)
        engine++;
    return *engine;
}

const Engine *engine_at(const Settings *settings, int bits) {
    return bits == DOUBLE_BITS && !settings->bits ? &engine_0 : engine_for(bits);
}

const MethodInfo *method_info(int index) {
    return engine_0.method_info(index);
}

const double *residuals_at(Arena *arena, const Model *model, const Settings *settings,
                           const Result *result, int *count) {
    if (model->hook.output_count > 0)
        return NULL;
    Arena workspace = {0};
    Result point = *result;
    Error unreported;
    const Job job = {.model = model,
                     .settings = settings,
                     .workspace = &workspace,
                     .result_arena = arena,
                     .result = &point,
                     .error = &unreported};
    const double *const residuals = engine_0.residuals(&job, count);
    arena_release(&workspace);
    return residuals;
}
