#include "solve/estimate.h"

#include "record/job.h"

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
