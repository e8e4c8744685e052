/* Every method. To add one, write its file and give it a row here. */
#include "engine/methods/method.h"

#define PAPERS_METHODS(ROW_FOR)                                                                    \
    ROW_FOR(mon_gradient_method)                                                                   \
    ROW_FOR(mon_alternating_method)                                                                \
    ROW_FOR(mon_modified_method)                                                                   \
    ROW_FOR(mukai_polak_method)                                                                    \
    ROW_FOR(robinson_method)                                                                       \
    ROW_FOR(huang_method)                                                                          \
    ROW_FOR(huang_convex_method)                                                                   \
    ROW_FOR(sagara_fukushima_method)

#define DECLARE(method) extern const Method method;
#define LIST(method) &(method),

PAPERS_METHODS(DECLARE)
static const Method *const methods[] = {&sqp_method, &interior_method, &least_squares_method,
                                        &newton_method, PAPERS_METHODS(LIST) NULL};

const Method *method_at(int index) {
    return methods[index];
}

const Method *method_called(const char *name) {
    const Method *const *method = methods;
    while (*method && strcmp((*method)->info.name, name) != 0)
        method++;
    return *method;
}
