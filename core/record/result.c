#include "record/result.h"

#include "base/ascii.h"
#include "base/clock.h"

#include <string.h>

const char out_of_iterations[] = "out of iterations; see --max-iterations";

void result_add_figure(Arena *arena, Result *result, Figure figure) {
    APPEND(arena, result->figures, result->figure_count, figure);
}

void result_add_note(Arena *arena, Result *result, const char *note) {
    for (int i = 0; i < result->note_count; i++)
        if (strcmp(result->notes[i], note) == 0)
            return;
    APPEND(arena, result->notes, result->note_count, note);
}

/* A search adds to the message. */
Limit result_limit(const Result *result) {
    if (result->status != STATUS_LIMIT || !result->message)
        return LIMIT_OTHER;
    return begins_with(result->message, out_of_iterations) ? LIMIT_ITERATIONS
           : begins_with(result->message, out_of_time)     ? LIMIT_TIME
                                                           : LIMIT_OTHER;
}

const char *status_name(Status status) {
    static const char *const names[] = {
        [STATUS_OPTIMAL] = "optimal",       [STATUS_FEASIBLE] = "feasible",
        [STATUS_STOPPED] = "stopped",       [STATUS_STALLED] = "stalled",
        [STATUS_INFEASIBLE] = "infeasible", [STATUS_UNBOUNDED] = "unbounded",
        [STATUS_LIMIT] = "limit",           [STATUS_FAILED] = "failed"};
    return names[status];
}

bool status_is_success(Status status) {
    return status == STATUS_OPTIMAL || status == STATUS_FEASIBLE;
}

bool result_is_success(const Result *result) {
    return status_is_success(result->status) && !result->certificate.reason;
}

const char *curvature_name(Curvature curvature) {
    static const char *const names[] = {[CURVATURE_UNKNOWN] = NULL,
                                        [CURVATURE_POSITIVE] = "positive",
                                        [CURVATURE_FLAT] = "flat",
                                        [CURVATURE_NEGATIVE] = "negative"};
    return names[curvature];
}
