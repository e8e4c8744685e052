/* The way of numbers from a front to its parent. */
#ifndef KKT_LINALG_CONTRIBUTION_H
#define KKT_LINALG_CONTRIBUTION_H

#include "engine/linalg/front.h"

/* What a front leaves to its parent: a triangle over its delayed places, then its border. */
typedef struct {
    int delayed, border;
    const int *border_place;
    const real *value;
    size_t pile_size; /* once it is taken */
} Contribution;

/* Packs the triangle that is left after so many pivots. */
void contribution_copy(const Front *front, int pivots, real *to);

/* Adds such a triangle to the rows that are listed, rising, in the front's `touched`. */
void contribution_add(const Front *front, int order, const real *from);

#endif
