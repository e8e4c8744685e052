/* The runs of a sweep: every combination of the values of --over, the last varying fastest. A run
 * is computed from its index, so a grid takes no memory for its size. */
#ifndef KKT_CLI_SWEEP_GRID_H
#define KKT_CLI_SWEEP_GRID_H

#include "cli/command.h"
#include "cli/sweep/range.h"
#include "solve/resolve.h"

/* What stands between two commas. */
typedef struct {
    const char *text; /* of a single value; NULL for a range */
    Range range;
} Stretch;

typedef struct {
    const char *name;   /* as typed */
    const char *option; /* that it sets; NULL for a parameter of the problem */
    Stretch *stretches;
    int stretch_count;
    long count;  /* of values */
    long stride; /* runs from one value to the next */
} Axis;

typedef struct {
    const Model *model;
    const Arguments *arguments;
    Axis *axes;
    int axis_count;
    long count;
} Grid;

/* Also checks the values, as far as that can be done without a run. */
bool grid_read(Arena *arena, const Model *model, const Arguments *arguments, Grid *grid,
               Error *error);

/* Value k: a number as JSON allows it, a list in brackets, or else the text as typed. */
const char *axis_value(Arena *arena, const Axis *axis, long k);

/* The value of each axis in a run. */
const char **grid_values(Arena *arena, const Grid *grid, long index);

bool grid_settings(Arena *arena, const Grid *grid, const char *const *values, Settings *settings,
                   Error *error);

/* The axis that sets an option, or NULL. */
const Axis *grid_axis(const Grid *grid, const char *option);
bool grid_has_parameter(const Grid *grid);

#endif
