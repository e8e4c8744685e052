/* A result that `kkt solve --format json` wrote, read back. */
#ifndef KKT_READ_RESULT_FILE_H
#define KKT_READ_RESULT_FILE_H

#include "base/error.h"
#include "model/model.h"

/* A number for each variable, or each constraint, of the model that was solved. */
typedef struct {
    NumberList numbers;       /* its items are NULL if the result leaves the list out */
    const char *const *names; /* NULL if the result has none */
    const char *key;          /* these two are for messages */
    int line;
} SavedList;

/* Zeroed, it is empty. */
typedef struct {
    const char *file;
    SavedList x, multipliers, bound_multipliers;
} SavedPoint;

/* The file holds one result; or one a line, of which just one is for the model of that name. */
bool read_result_file(Arena *arena, const char *path, const char *model_name, SavedPoint *point,
                      Error *error);

#endif
