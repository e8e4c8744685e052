#include "cli/sweep/ranking.h"

static bool ranks_by_objective(const Grid *grid) {
    return grid_has_parameter(grid) && grid->model->goal != GOAL_FEASIBLE;
}

/* Only solved runs compete: a paper's own rule stops soonest where the steps are shortest, however
 * far from a solution. Ties go to the first. */
static bool is_best_yet(const Ranking *ranking, Outcome outcome) {
    const Outcome best = ranking->best;
    if (!status_is_success(outcome.status))
        return false;
    if (ranking->best_line.length == 0)
        return true;
    if (!ranks_by_objective(ranking->grid))
        return outcome.iterations < best.iterations;
    return ranking->grid->model->goal == GOAL_MAXIMIZE ? outcome.objective > best.objective
                                                       : outcome.objective < best.objective;
}

void ranking_add(Ranking *ranking, Outcome outcome, const Buffer *line) {
    ranking->runs++;
    ranking->by_status[outcome.status]++;
    if (!is_best_yet(ranking, outcome))
        return;
    ranking->best = outcome;
    ranking->best_line.length = 0;
    put_bytes(&ranking->best_line, line->bytes, line->length - 1);
}

/* Nothing, if every run is solved. */
static void put_tally(Buffer *out, const Ranking *ranking) {
    const long solved = ranking->by_status[STATUS_OPTIMAL] + ranking->by_status[STATUS_FEASIBLE];
    if (solved == ranking->runs)
        return;
    put_format(out, "solved: %ld of %ld; not solved:", solved, ranking->runs);
    const char *separator = " ";
    for (Status status = 0; status <= STATUS_FAILED; status++)
        if (!status_is_success(status) && ranking->by_status[status] > 0) {
            put_format(out, "%s%ld %s", separator, ranking->by_status[status], status_name(status));
            separator = ", ";
        }
    put(out, "\n");
    if (ranking->by_status[STATUS_STOPPED] > 0)
        put(out,
            "'stopped' means that the method's own rule ended the run, but not at a solution\n");
}

static void put_best(Buffer *out, const Ranking *ranking, bool interrupted) {
    const Grid *const grid = ranking->grid;
    put_format(out, "%s  best: %s", ranking->best_line.bytes,
               !ranks_by_objective(grid)            ? "fewest iterations"
               : grid->model->goal == GOAL_MAXIMIZE ? "largest objective"
                                                    : "least objective");
    if (interrupted)
        put(out, " before the interruption");
    else if (ranking->runs < grid->count)
        put(out, " in this shard");
    if (flag_is_on(grid->arguments, FLAG_CHAIN))
        put(out, ", but in a chain each run depends on those before it");
    put(out, "\n");
}

void put_ranking(Buffer *out, const Ranking *ranking, bool interrupted) {
    const Axis *const size = grid_size_axis(ranking->grid);
    put(out, "\n");
    put_tally(out, ranking);
    if (ranking->best_line.length == 0)
        put(out, "no run is solved, so none is best\n");
    else if (size)
        put_format(out, "each %s gives a problem of another size, so none is best\n", size->name);
    else
        put_best(out, ranking, interrupted);
}
