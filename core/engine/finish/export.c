#include "engine/finish/export.h"

enum { MOST_NAMES = 6 };

const Value *to_values(Arena *arena, int count, const real *numbers) {
    Value *const values = NEW(arena, Value, count);
    for (int k = 0; k < count; k++)
        values[k] = to_value(arena, numbers[k]);
    return values;
}

real objective_as_written(const Problem *problem, const Point *point) {
    return problem->sense < 0 ? neg(point->f) : point->f;
}

/* The constraints that stand for one kink follow one another, and share a name. */
static bool is_listed(const Problem *problem, const bool *chosen, int k) {
    return chosen[k] && !(k > 0 && chosen[k - 1] &&
                          strcmp(quantity_name(problem, k), quantity_name(problem, k - 1)) == 0);
}

const char *list_names(const Problem *problem, const bool *chosen) {
    int total = 0;
    for (int k = 0; k < problem->n + problem->m; k++)
        total += is_listed(problem, chosen, k);
    const char *names = "";
    for (int k = 0, named = 0; named < total && named < MOST_NAMES; k++)
        if (is_listed(problem, chosen, k)) {
            named++;
            names = arena_format(problem->arena, "%s%s%s", names,
                                 named == 1       ? ""
                                 : named == total ? " and "
                                                  : ", ",
                                 quantity_name(problem, k));
        }
    return total > MOST_NAMES
               ? arena_format(problem->arena, "%s and %d more", names, total - MOST_NAMES)
               : names;
}
