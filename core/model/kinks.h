/* Kinks that are smooth problems in disguise. Where a problem presses max(a, b) down, a variable t
 * with t ≥ a and t ≥ b does as well, and has the same local minima. So it is with |a|, which is
 * max(a, −a), and with a `min` that is pressed up. */
#ifndef KKT_MODEL_KINKS_H
#define KKT_MODEL_KINKS_H

#include "model/lifting.h"
#include "model/signs.h"

/* Of any kind: one quick pass, which spares most problems the rest. */
bool has_kinks(const Model *model);

/* NULL if none presses the right way. */
Lifting *lift_kinks(Arena *arena, const Model *model, Estimates estimates);

#endif
