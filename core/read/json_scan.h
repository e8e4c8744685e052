/* The pass before cJSON's, which notes what cJSON would lose and refuses what it would let by. */
#ifndef KKT_READ_JSON_SCAN_H
#define KKT_READ_JSON_SCAN_H

#include "base/arena.h"
#include "base/error.h"

/* A key, or the first token of a value. */
typedef struct {
    const char *start;
    int length, line;
} JsonToken;

typedef struct {
    /* The text with each number as 0 and blanks, since cJSON refuses long ones. */
    char *masked;
    JsonToken *tokens; /* in the order written */
    int token_count;
} JsonScan;

bool json_scan(Arena *arena, const char *file, const char *text, JsonScan *scan, Error *error);

#endif
