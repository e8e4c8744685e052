/* Words for a status, from the judgement behind it. */
#ifndef KKT_DRIVE_EXPLAIN_H
#define KKT_DRIVE_EXPLAIN_H

#include "engine/drive/driver.h"

/* In the result's arena; NULL for a success. */
const char *explain(const Driver *driver, Status status);

#endif
