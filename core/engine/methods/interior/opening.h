/* How an interior run begins, from a cold start or a warm one. */
#ifndef KKT_METHODS_INTERIOR_OPENING_H
#define KKT_METHODS_INTERIOR_OPENING_H

#include "engine/methods/interior/barrier.h"

/* The barrier's first weight, and how far the point is pushed inside its limits. */
typedef struct {
    real mu, push;
    bool keeps_z; /* the walls start with the multipliers given */
} Opening;

/* The barrier has been measured. `warm` if the start came with multipliers. */
Opening choose_opening(const Barrier *barrier, bool warm);

#endif
