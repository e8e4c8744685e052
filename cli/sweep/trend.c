#include "cli/sweep/trend.h"

#include <math.h>

/* A sound method's residual may rise in its first steps, and wander within a small factor later. */
enum { FEWEST_ITERATIONS = 10, DIVERGENCE = 10 };
static const double headway = 1.1;

static double residual_of(const TraceRow *row) {
    return fmax(row->stationarity.nearest, row->feasibility.nearest);
}

const char *trend_text(Arena *arena, const Result *result) {
    if (result->trace_count == 0)
        return NULL;
    const TraceRow *const last = &result->trace[result->trace_count - 1];
    const TraceRow *middle = last;
    while (middle > result->trace && 2 * middle->iteration > last->iteration)
        middle--;
    const double before = residual_of(middle), after = residual_of(last);
    if (last->iteration < FEWEST_ITERATIONS || middle == last || !isnormal(before) ||
        !isnormal(after))
        return NULL;
    const bool diverges =
        after > headway * before && after > DIVERGENCE * residual_of(result->trace);
    const char *const verdict = diverges                   ? "diverging"
                                : before > headway * after ? "slow"
                                                           : "no headway";
    return arena_format(arena, "%s: the residual went from %.1e to %.1e after iteration %ld",
                        verdict, before, after, middle->iteration);
}
