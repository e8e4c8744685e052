/* When to stop an interior method on a large problem. It goes on until its own point is good to the
 * tolerance. Newton's finish then gets one brief try, and failing that, judge/central.h is asked.
 */
#ifndef KKT_DRIVE_CENTRAL_PATH_H
#define KKT_DRIVE_CENTRAL_PATH_H

#include "engine/drive/driver.h"

typedef struct {
    real highest_f;  /* of the iterates */
    real strictness; /* rises each time that the evidence falls short */
    int failures;
    long next_try;
    bool has_tried_finish, is_refuted;
} CentralPath;

CentralPath central_path_new(void);

bool follows_central_path(const Driver *driver);

/* Whether the point is optimal. If not, the method is told what duality gap to aim for. */
bool central_path_arrives(CentralPath *self, Driver *driver, bool has_stopped);

/* Once refuted, or after many failures, the finish should have its full tries, as on a small
 * problem. */
bool central_path_is_spent(const CentralPath *self);

#endif
