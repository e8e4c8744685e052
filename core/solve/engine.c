#include "solve/engine.h"

#include "evaluate/constant.h"
#include "solve/driver.h"

static const MethodInfo *info_at(int index) {
    return method_at(index) ? &method_at(index)->info : NULL;
}

static double estimate(Arena *arena, const Number *number, const Number *parameters, int count) {
    return to_double(
        number_value(arena, number, parameter_values(arena, parameters, count), not_a_number()));
}

#define JOIN(a, b) a##b
#define ENGINE_NAME(limbs) JOIN(engine_, limbs)

__attribute__((visibility("default")))
const Engine ENGINE_NAME(REAL_LIMBS) = {.most_bits = REAL_LIMBS * GMP_NUMB_BITS,
                                        .run = drive,
                                        .method_info = info_at,
                                        .estimate = estimate};
