/* From the working precision to what a result holds. */
#ifndef KKT_FINISH_EXPORT_H
#define KKT_FINISH_EXPORT_H

#include "engine/evaluate/problem.h"

const Value *to_values(Arena *arena, int count, const real *numbers);

/* Not negated for `maximize`. */
real objective_as_written(const Problem *problem, const Point *point);

/* The chosen quantities: "a", "a and b", "a, b and 7 more". */
const char *list_names(const Problem *problem, const bool *chosen);

#endif
