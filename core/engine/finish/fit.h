/* The statistics of a least-squares fit. */
#ifndef KKT_FINISH_FIT_H
#define KKT_FINISH_FIT_H

#include "engine/methods/method.h"

/* Adds them to the result, if the problem is a fit. */
void report_fit(Run *run, Status status);

#endif
