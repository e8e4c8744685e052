/* A finished graph, without the room and the table that building it took. */
#ifndef KKT_MODEL_COMPACT_H
#define KKT_MODEL_COMPACT_H

#include "model/graph.h"

/* A copy that shares no memory with the original. It cannot grow, but its graph_copy can. */
Graph graph_compact(Arena *arena, const Graph *graph);

#endif
