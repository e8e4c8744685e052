#include "engine/methods/parts/filter.h"

void filter_reset(Filter *filter, real theta) {
    filter->count = 0;
    filter->theta_max = larger(whole(10), times(2, theta));
}

Pair filter_envelope(Pair pair, real f_scale) {
    const real gamma = ratio(1, 100000);
    return (Pair){mul(ratio(999, 1000), pair.theta),
                  sub(pair.f, mul(gamma, mul(f_scale, smaller(pair.theta, ONE))))};
}

bool filter_admits(const Filter *filter, Pair trial) {
    for (int k = 0; k < filter->count; k++)
        if (!pair_improves_on(trial, filter->pairs[k]))
            return false;
    return le(trial.theta, filter->theta_max);
}

void filter_add(Filter *filter, Pair envelope) {
    if (is_zero(envelope.theta))
        return; /* it would bar every point with a higher f, however feasible */
    int kept = 0;
    for (int k = 0; k < filter->count; k++)
        if (lt(filter->pairs[k].theta, envelope.theta) || lt(filter->pairs[k].f, envelope.f))
            filter->pairs[kept++] = filter->pairs[k];
    if (kept == filter->room) {
        filter->room = 2 * kept + 8;
        Pair *const grown = NEW(filter->arena, Pair, filter->room);
        for (int k = 0; k < kept; k++)
            grown[k] = filter->pairs[k];
        filter->pairs = grown;
    }
    filter->pairs[kept] = envelope;
    filter->count = kept + 1;
}
