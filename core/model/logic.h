/* Conditions and choices, built from the graph's comparisons and OP_WHEN. Any value but 0 is true.
 * An operand that does not decide the outcome may be undefined. */
#ifndef KKT_MODEL_LOGIC_H
#define KKT_MODEL_LOGIC_H

#include "model/graph.h"

/* These three are 1 or 0. */
NodeId graph_not(Graph *graph, NodeId a);
NodeId graph_and(Graph *graph, NodeId a, NodeId b);
NodeId graph_or(Graph *graph, NodeId a, NodeId b);

NodeId graph_if(Graph *graph, NodeId condition, NodeId then, NodeId otherwise);

/* a − b·trunc(a/b), which has the sign of a. */
NodeId graph_remainder(Graph *graph, NodeId a, NodeId b);

#endif
