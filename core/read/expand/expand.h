/* Syntax to graph nodes, for the present values of the indices. */
#ifndef KKT_READ_EXPAND_EXPAND_H
#define KKT_READ_EXPAND_EXPAND_H

#include "read/expand/expander.h"

/* NO_NODE if it is refused. */
NodeId expand(Expander *expander, const Syntax *syntax);

/* The same for a part that is expanded only once into each graph. */
NodeId expand_once(Expander *expander, const Syntax *syntax, Memo *memo);

/* What the memo has for the present graph, or NO_NODE. */
NodeId memo_node(const Expander *expander, const Memo *memo);

NodeId variable_node(Expander *expander, int index);

/* Expands a constant into `graph`, which lives in the transient arena until the caller rewinds it.
 */
NodeId expand_apart(Expander *expander, const Syntax *syntax, Graph *graph);

#endif
