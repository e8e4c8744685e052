/* An earlier result as a point of a model that may have been edited or resized since. Its numbers
 * go by name; but by place if it has no names, or as many as the model and all of them other. */
#ifndef KKT_SOLVE_SAVED_POINT_H
#define KKT_SOLVE_SAVED_POINT_H

#include "read/result_file.h"
#include "record/result.h"
#include "record/settings.h"

/* A copy that outlives the model and the result. */
SavedPoint saved_point_of(Arena *arena, const Model *model, const Result *result);

/* Both give a note for the new result, or NULL if the names match. */

/* Starts from the point and its multipliers, unless it is empty. What it lacks has the start that
 * it would have had, and no multiplier. */
bool settings_warm_start(Arena *arena, Settings *settings, const Model *model,
                         const SavedPoint *point, const char **note, Error *error);

/* Refuses a point that lacks a variable. */
bool saved_point_whole(Arena *arena, const SavedPoint *point, const Model *model, NumberList *x,
                       const char **note, Error *error);

#endif
