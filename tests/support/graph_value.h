/* The value of a node in plain double, by code that shares nothing with the solver's evaluator. */
#ifndef KKT_TESTS_GRAPH_VALUE_H
#define KKT_TESTS_GRAPH_VALUE_H

#include "model/graph.h"

double graph_value(const Graph *graph, NodeId root, const double *x, const double *parameters);

#endif
