/* A filter (Fletcher and Leyffer, Mathematical Programming 91, 2002): pairs of a violation θ and
 * an objective f, on each of which a new point must improve in one or the other. */
#ifndef KKT_METHODS_PARTS_FILTER_H
#define KKT_METHODS_PARTS_FILTER_H

#include "engine/number/vector.h"

typedef struct {
    real theta, f;
} Pair;

typedef struct {
    Arena *arena;
    Pair *pairs;
    int count, room;
    real theta_max;
} Filter;

/* Empties the filter, which then bars only violations far above `theta`. */
void filter_reset(Filter *filter, real theta);

/* The pair with the margins by which another must beat it; `f_scale` turns θ into units of f. */
Pair filter_envelope(Pair pair, real f_scale);

static inline bool pair_improves_on(Pair trial, Pair envelope) {
    return lt(trial.theta, envelope.theta) || le(trial.f, envelope.f);
}

bool filter_admits(const Filter *filter, Pair trial);
void filter_add(Filter *filter, Pair envelope);

#endif
