/* Halton's sequence, whose points fill the unit cube evenly however many are taken. Each digit is
 * scrambled by a seeded linear map, or else the coordinates with large bases would move in step. */
#ifndef KKT_SEARCH_HALTON_H
#define KKT_SEARCH_HALTON_H

#include "base/random.h"

enum { HALTON_BASES = 256 };

typedef struct {
    uint64_t seed;
    int bases[HALTON_BASES];
} Halton;

void halton_start(Halton *halton, uint64_t seed);

/* A coordinate of point number `index`, between 0 and 1. */
double halton_coordinate(const Halton *halton, int index, int axis);

/* A stream of its own for each pair. */
Random random_stream(uint64_t seed, int number);

/* Between 0 and 1, and neither. */
double random_share(Random *random);

#endif
