/* team_share, for tasks that compute with `real`. */
#ifndef KKT_NUMBER_SHARE_H
#define KKT_NUMBER_SHARE_H

#include "base/team.h"
#include "engine/number/real.h"

#if REAL_LIMBS == 0

static inline void share_tasks(int count, TeamTask *perform, void *context) {
    team_share(count, perform, context);
}

#else

/* Each task has the caller's precision and range of exponents, which belong to a thread. */
void share_tasks(int count, TeamTask *perform, void *context);

#endif

typedef void RowTask(void *context, int first, int end);

/* Calls `perform` on the rows from 0 to below `count`, `each` at a time. */
void share_rows(int count, int each, RowTask *perform, void *context);

/* For one pass over the rows of a triangle, which is shared only if it is large. */
static inline void share_triangle(int order, RowTask *perform, void *context) {
    enum { LEAST_SHARED_ORDER = 256, ROWS_EACH = 48 };
    if (order < LEAST_SHARED_ORDER)
        perform(context, 0, order);
    else
        share_rows(order, ROWS_EACH, perform, context);
}

#endif
