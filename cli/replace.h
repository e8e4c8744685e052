/* Files that are written whole or not at all. */
#ifndef KKT_CLI_REPLACE_H
#define KKT_CLI_REPLACE_H

#include "base/error.h"
#include "cli/print/buffer.h"

/* NULL if nothing is seen to stand in the way of writing the file. */
const char *obstacle_to_writing(Arena *arena, const char *name);

bool replace_file(const char *path, const Buffer *content, Error *error);

#endif
