/* The partial factorisation of one front, with the threshold pivots of order 1 and 2 of Duff and
 * Reid (ACM TOMS 9, 1983). */
#ifndef KKT_LINALG_FRONT_H
#define KKT_LINALG_FRONT_H

#include "engine/linalg/factors.h"

typedef struct {
    int order;
    int candidates; /* the first rows, which are complete and may be pivots */
    int *place;     /* of each row */
    real *A;        /* the upper triangle, and workspace */
    int stride;     /* from one row of A to the next */

    real threshold;  /* no entry of L is to exceed its reciprocal */
    real negligible; /* a row with no larger entry is a zero pivot */

    /* Its own. */
    int room;
    int *touched; /* workspace, of twice the order */
    real *lines;  /* the same */
    Backlog backlog;
} Front;

void front_reserve(Front *self, Arena *arena, int order);

/* Sets the order, and A to 0. */
void front_start(Front *self, Arena *arena, int order);

static inline real *front_row(const Front *self, int i) {
    return ROW(self->A, i, self->stride);
}

/* Exchanges rows and columns p ≤ q, after k pivots. */
void front_interchange(Front *self, int k, int p, int q);

/* Moves the pivots that are safe to the first rows, eliminates them and adds them to the factors.
 * Returns how many. With no border that is all. */
int front_eliminate(Front *self, Factors *factors);

#endif
