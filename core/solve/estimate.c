#include "solve/estimate.h"

#include "record/job.h"

const MethodInfo *method_info(int index) {
    return engine_0.method_info(index);
}

double number_estimate(const Number *number, const Number *parameters, int parameter_count) {
    Arena arena = {0};
    const double estimate = engine_0.estimate(&arena, number, parameters, parameter_count);
    arena_release(&arena);
    return estimate;
}
