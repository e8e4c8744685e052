/* The partial factorisation of one front of a square Jacobian, with threshold pivots. */
#ifndef KKT_LINALG_LU_FRONT_H
#define KKT_LINALG_LU_FRONT_H

#include "engine/linalg/factors.h"

/* The rows of a front, or its columns. */
typedef struct {
    int count;
    int candidates; /* the first, which are complete and may have pivots */
    int *place;
    Factors factors; /* L for the rows, and Uᵀ for the columns; both have 1 on the diagonal */
    Panel *panel;    /* that is being filled */
} Lines;

typedef struct {
    Lines rows, columns;
    int order; /* the larger count */
    real *A;   /* order × order */

    real threshold;  /* no entry of U is to exceed its reciprocal */
    real negligible; /* no pivot is this small */

    /* Its own. */
    int room;
    int *touched;
    Backlog backlog;
} LuFront;

void lu_front_reserve(LuFront *self, Arena *arena, int order);

/* Once the lines are listed, sets A to 0. */
void lu_front_start(LuFront *self, Arena *arena);

static inline real *lu_front_row(const LuFront *self, int i) {
    return ROW(self->A, i, self->order);
}

/* Moves the pivots that are safe to the first rows and columns, eliminates them and adds them to
 * the factors. Returns how many. */
int lu_front_eliminate(LuFront *self);

#endif
