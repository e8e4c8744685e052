/* A result that `kkt solve --format json` wrote, read back as a point of a model. */
#ifndef KKT_READ_RESULT_FILE_H
#define KKT_READ_RESULT_FILE_H

#include "base/error.h"
#include "model/model.h"

typedef struct {
    NumberList x;
    NumberList multipliers, bound_multipliers; /* each is empty if the file leaves it out */
} SavedPoint;

/* The file holds one result; or one a line, of which just one has the model's name. */
bool read_result_file(Arena *arena, const char *path, const Model *model, SavedPoint *point,
                      Error *error);

#endif
