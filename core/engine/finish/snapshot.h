/* An iterate and its multipliers, put by for a run to come back to. */
#ifndef KKT_FINISH_SNAPSHOT_H
#define KKT_FINISH_SNAPSHOT_H

#include "engine/methods/method.h"

/* Zeroed, it is empty. */
typedef struct {
    Point *point;
    real *z;
} Snapshot;

static inline void snapshot_take(Snapshot *snapshot, const Run *run) {
    const Problem *const problem = run->problem;
    if (!snapshot->point)
        *snapshot = (Snapshot){point_new(problem), NEW(run->arena, real, problem->n + problem->m)};
    point_copy(problem, run->point, snapshot->point);
    copy(problem->n + problem->m, run->z, snapshot->z);
}

static inline void snapshot_restore(const Snapshot *snapshot, Run *run) {
    if (snapshot->point->serial != run->point->serial)
        point_copy(run->problem, snapshot->point, run->point);
    differentiate(run->problem, run->point);
    copy(run->problem->n + run->problem->m, snapshot->z, run->z);
}

#endif
