/* The operations that are not smooth at a solution: kinks, jumps and infinite derivatives. */
#ifndef KKT_SENSITIVITY_BREAKS_H
#define KKT_SENSITIVITY_BREAKS_H

#include "engine/sensitivity/active_system.h"

/* Returns whether there are any that matter. One that only parameters reach is their fault in the
 * derivation, and any other is its obstacle. */
bool find_breaks(ActiveSystem *system);

void blame_parameter(ActiveSystem *system, int parameter, const char *fault);

#endif
