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

#endif
