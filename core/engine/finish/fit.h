/* The statistics of a fit or a likelihood, as docs/fitting.md defines them. */
#ifndef KKT_FINISH_FIT_H
#define KKT_FINISH_FIT_H

#include "engine/methods/method.h"

/* Adds them to a result that is otherwise complete, if the problem is one of those. */
void report_fit(Run *run, Status status);

#endif
