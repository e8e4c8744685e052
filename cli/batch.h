/* The flags that `solve` and `sweep` share: --data, --jobs, --shard and --warm-start. */
#ifndef KKT_CLI_BATCH_H
#define KKT_CLI_BATCH_H

#include "cli/command.h"
#include "cli/workers.h"
#include "read/result_file.h"

/* Reads a problem file, with the data that --data names. */
const Model *read_operand(Arena *arena, const Arguments *arguments, const char *path, Error *error);

int job_count(const Arguments *arguments);

/* The part of `total` tasks that --shard asks for. Shards are consecutive, so their outputs join
 * into that of the whole. */
bool read_shard(const Arguments *arguments, long total, Span *span, Error *error);

/* Leaves the point empty without --warm-start. */
bool read_warm_start(Arena *arena, const Arguments *arguments, const Model *model,
                     SavedPoint *point, Error *error);

#endif
