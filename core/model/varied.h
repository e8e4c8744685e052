/* A model whose parameters can move. Each that varies is its written value plus a new variable, its
 * shift, which is 0 at the problem as given. So a slope by a shift is a total derivative: the
 * parameters that are defined from that one follow it.
 *
 * The written variables and constraints keep their numbers. After them come a shift for each
 * parameter, and a constraint without limits for each limit that moves, whose function it is. */
#ifndef KKT_MODEL_VARIED_H
#define KKT_MODEL_VARIED_H

#include "model/model.h"

enum { NO_ROW = -1 };

/* The constraints that stand for a quantity's limits; NO_ROW for one that does not move. */
typedef struct {
    int lower, upper;
} LimitRows;

typedef struct {
    Model model;
    LimitRows *limit_rows; /* for each written variable, and then each written constraint */
} Varied;

/* Whether a solution has derivatives by it: it is one number, and no size. */
static inline bool parameter_is_continuous(const Parameter *parameter) {
    return !parameter->is_list && !parameter->is_size;
}

/* `values` and `varies` have an entry for each parameter. */
Varied *vary_parameters(Arena *arena, const Model *written, const Number *values,
                        const bool *varies);

#endif
