/* How many terms a clause will come to, found without building any. */
#ifndef KKT_READ_EXPAND_COUNT_H
#define KKT_READ_EXPAND_COUNT_H

#include "read/expand/expander.h"
#include "read/expand/range.h"

/* The members of the clause and of the sums in `body`. It stops once it is past the terms that are
 * left, and leaves what it cannot work out for the expansion to refuse. */
long count_terms(Expander *expander, const Clause *clause, const Shape *shape, const Syntax *body);

#endif
