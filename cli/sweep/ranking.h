/* The end of a sweep's text: how the runs ended, and which is best. */
#ifndef KKT_CLI_SWEEP_RANKING_H
#define KKT_CLI_SWEEP_RANKING_H

#include "cli/print/buffer.h"
#include "cli/sweep/grid.h"

typedef struct {
    Status status;
    long iterations;
    double objective;
} Outcome;

/* Start with `{.grid = grid, .best_line.arena = arena}`. */
typedef struct {
    const Grid *grid;
    long runs, by_status[STATUS_FAILED + 1];
    Outcome best;
    Buffer best_line; /* empty while no run is solved */
} Ranking;

/* `line` is the run's row, with its newline. */
void ranking_add(Ranking *ranking, Outcome outcome, const Buffer *line);

void put_ranking(Buffer *out, const Ranking *ranking, bool interrupted);

#endif
