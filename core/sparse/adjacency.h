/* The graph of a KKT matrix, in which a row and its partner are one node. */
#ifndef KKT_SPARSE_ADJACENCY_H
#define KKT_SPARSE_ADJACENCY_H

#include "sparse/pattern.h"

typedef struct {
    int nodes;
    int *start;     /* node v has the neighbours from start[v] to below start[v + 1] */
    int *neighbour; /* each once, and never v itself */
    int *weight;    /* how many unknowns a node stands for */
    int *unknown;   /* the first of them */
} Adjacency;

/* H may be NULL. `partner` is from match_rows. */
Adjacency adjacency_new(Arena *arena, const Pattern *H, const Pattern *J, const int *partner);

#endif
