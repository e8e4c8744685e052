/* The flags that `solve` and `sweep` share: --data, --jobs, --shard and --warm-start. */
#ifndef KKT_CLI_BATCH_H
#define KKT_CLI_BATCH_H

#include "cli/command.h"
#include "cli/workers.h"
#include "read/read.h"
#include "solve/saved_point.h"

/* A problem file, with the data that --data names and the options that may reshape it. */
bool operand_input(const Arguments *arguments, const char *path, Input *input, Error *error);
const Model *read_operand(Arena *arena, const Arguments *arguments, const char *path, Error *error);

int job_count(const Arguments *arguments);

/* For solves of one model. A library is loaded once for all threads, and may not expect them. */
int job_count_for(const Arguments *arguments, const Model *model);

/* The part of `total` tasks that --shard asks for. Shards are consecutive, so their outputs join
 * into that of the whole. */
bool read_shard(const Arguments *arguments, long total, Span *span, Error *error);

/* Leaves the point empty without --warm-start. */
bool read_warm_start(Arena *arena, const Arguments *arguments, const Model *model,
                     SavedPoint *point, Error *error);

/* As settings_warm_start, with an error that names the flag. */
bool take_warm_start(Arena *arena, const SavedPoint *point, const Model *model, Settings *settings,
                     const char **note, Error *error);

#endif
