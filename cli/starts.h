/* A solve as the commands run it: with --starts, a search. */
#ifndef KKT_CLI_STARTS_H
#define KKT_CLI_STARTS_H

#include "solve/solve.h"

/* What a solve or a search may use. Zeroed, it stays on the caller's thread, as it must on a
 * worker's. */
typedef struct {
    int jobs;
    bool shows_progress;
} Crew;

/* Returns as `solve` does. */
bool solve_from_starts(Arena *arena, const Model *model, const Settings *settings, Crew crew,
                       Result *result, Error *error);

#endif
