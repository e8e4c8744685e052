/* The picture of a sweep, gathered run by run in bounded memory. */
#ifndef KKT_CLI_PLOT_CURVES_H
#define KKT_CLI_PLOT_CURVES_H

#include "cli/plot/picture.h"
#include "cli/sweep/ranking.h"

typedef struct Curves Curves;

/* The name with the most values, or the first such, runs along the x axis, and the others tell the
 * curves apart. Against a parameter the objective is drawn, and else the iterations. */
Curves *curves_new(Arena *arena, const Grid *grid);

/* Adds the run at that index of the grid. Not for two threads at once. */
void curves_add(Curves *curves, long index, Outcome outcome);

const Picture *curves_picture(const Curves *curves);

#endif
