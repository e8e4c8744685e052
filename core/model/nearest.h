/* Constants in plain double, for the reader, which has no engine to ask. */
#ifndef KKT_MODEL_NEAREST_H
#define KKT_MODEL_NEAREST_H

#include "model/graph.h"

/* From the `values` of the nodes before it. NaN for a leaf that is not a number, and for a function
 * that the C library lacks. */
double node_nearest(const Graph *graph, NodeId id, const double *values);

#endif
