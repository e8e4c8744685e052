/* A slope that is only faint, or a target that is only far away, is no minimum of the violation,
 * though no model of it shows a gain. This looks along single variables, over many magnitudes. */
#ifndef KKT_METHODS_PARTS_FAINT_SLOPE_H
#define KKT_METHODS_PARTS_FAINT_SLOPE_H

#include "engine/methods/method.h"

/* Moves the run to a lower weighted violation, or returns false. */
bool follow_faint_slope(Run *run, const real *weight);

#endif
