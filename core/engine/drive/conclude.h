/* From a point where a method seems to have arrived, to a judgement. */
#ifndef KKT_DRIVE_CONCLUDE_H
#define KKT_DRIVE_CONCLUDE_H

#include "engine/drive/driver.h"

/* For a general method: Newton's steps finish the work, and count as iterations. The run moves only
 * if they reach an optimum, or a saddle that is lower, or near if it `may_climb`. Sets the
 * judgement, of where the run stands.
 */
Verdict finish_run(Driver *driver, bool may_climb);

/* Newton's steps on a copy, which are no iterations. The judgement is of where they end. */
Verdict finish_copy(Driver *driver);

/* For a point that must stay as it is, such as a paper's iterate: whether the tolerance covers its
 * distance from the KKT point that finish_copy has reached. One that is `final`, and can be
 * improved no more, is allowed ten times as much. */
bool is_near_finished_point(Driver *driver, bool final);

#endif
