/* What must be known while a model is read: indices, the ends of ranges, and conditions on indices.
 * They are worked out in double, and each parameter that they use is marked as a size. */
#ifndef KKT_READ_EXPAND_DECIDE_H
#define KKT_READ_EXPAND_DECIDE_H

#include "read/expand/expander.h"

bool decide_whole(Expander *expander, const Syntax *syntax, int *value);
bool decide_condition(Expander *expander, const Syntax *condition, bool *holds);

/* The same for an item that is no list; a refusal marks `place`. */
bool decide_whole_item(Expander *expander, Item *item, const Syntax *place, int *value);

#endif
