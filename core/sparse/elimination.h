/* The elimination tree of a graph, under the cheaper of the orderings. Nodes are numbered by their
 * turn, and each subtree has consecutive turns that end with its root's. */
#ifndef KKT_SPARSE_ELIMINATION_H
#define KKT_SPARSE_ELIMINATION_H

#include "sparse/adjacency.h"

enum { NO_PARENT = -1 };

typedef struct {
    int *node; /* of the graph */
    int *parent;
    int *border;      /* the later unknowns in its column of L */
    double work;      /* multiplications in a factorisation */
    double most_uses; /* beyond which dissection is worth a try; infinite if it has had one */
} EliminationTree;

/* For so many factorisations. */
EliminationTree elimination_tree(Arena *arena, const Adjacency *graph, int uses);

#endif
