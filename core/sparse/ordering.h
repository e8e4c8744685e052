/* Orders of elimination that make little fill. Both list the nodes in `order`, with the dense ones
 * last, and give the same list whatever other threads do. */
#ifndef KKT_SPARSE_ORDERING_H
#define KKT_SPARSE_ORDERING_H

#include "sparse/adjacency.h"

/* Approximate minimum degree, by SuiteSparse's AMD. */
void order_by_degree(Arena *arena, const Adjacency *graph, int *order);

/* Nested dissection, by METIS. Returns false if that is not installed, or fails. */
bool order_by_dissection(Arena *arena, const Adjacency *graph, int *order);

#endif
