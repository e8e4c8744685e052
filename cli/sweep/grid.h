/* The runs of a sweep: every combination of the values of --over, the last varying fastest. An
 * axis of --with moves in step with the one before it. A run is computed from its index, so a grid
 * takes no memory for its size. */
#ifndef KKT_CLI_SWEEP_GRID_H
#define KKT_CLI_SWEEP_GRID_H

#include "cli/command.h"
#include "cli/sweep/range.h"
#include "read/read.h"
#include "solve/resolve.h"

/* What stands between two commas. */
typedef struct {
    const char *text; /* of a single value; NULL for a range */
    Range range;
} Stretch;

typedef struct {
    const char *name;   /* as typed */
    const char *option; /* that it sets; NULL for a parameter of the problem */
    bool reshapes;      /* each of its values needs the model read again */
    int leader;         /* the axis of the --over that it moves with, which may be itself */
    Stretch *stretches;
    int stretch_count;
    long count;  /* of values */
    long stride; /* runs from one value to the next */
} Axis;

typedef struct {
    const Model *model; /* that of every run; or, if an axis reshapes it, of some run */
    Input input;
    const Arguments *arguments;
    Axis *axes;
    int axis_count;
    long count;
} Grid;

/* Reads the problem and the axes, and checks the values as far as one model can tell. */
bool grid_read(Arena *arena, const Arguments *arguments, Grid *grid, Error *error);

/* Shows `visit` the models at the ends of the ranges that reshape, the last first, or else the one
 * model. None outlives its visit. False for a value that the reader does not take. */
bool grid_survey(const Grid *grid, void (*visit)(void *context, const Model *model), void *context,
                 Error *error);

long stretch_length(const Stretch *stretch);

/* Value k: a number as JSON allows it, a list in brackets, or else the text as typed. */
const char *axis_value(Arena *arena, const Axis *axis, long k);

/* Up to the first comma that no brackets enclose. */
size_t value_length(const char *text);

/* The value of each axis in a run. */
const char **grid_values(Arena *arena, const Grid *grid, long index);

/* The option that gives an axis one of its values. */
Assignment axis_assignment(Arena *arena, const Axis *axis, const char *value);

/* The input with a run's options: those given for all runs, and then its own. */
Input grid_input(Arena *arena, const Grid *grid, const char *const *values);

/* A run's model, or NULL if its values give none. Any thread may ask. */
const Model *grid_model(Arena *arena, const Grid *grid, const char *const *values, Error *error);

bool grid_settings(Arena *arena, const Grid *grid, const Model *model, const char *const *values,
                   Settings *settings, Error *error);

/* The axis that sets an option, or NULL. */
const Axis *grid_axis(const Grid *grid, const char *option);

/* One that gives a size of the problem several values, or NULL. */
const Axis *grid_size_axis(const Grid *grid);

bool grid_has_parameter(const Grid *grid);
bool grid_reshapes(const Grid *grid);

#endif
