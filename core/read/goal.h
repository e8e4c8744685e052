/* The objective of a problem file, under whichever key it stands. */
#ifndef KKT_READ_GOAL_H
#define KKT_READ_GOAL_H

#include "read/reader.h"

bool read_goal(Reader *reader, const Json *problem);

/* The value under "sigma" that belongs to an item of "residuals", or NULL. */
const Json *sigma_of(const Json *residual);

#endif
