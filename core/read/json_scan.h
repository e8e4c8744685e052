/* The pass before cJSON's, which notes what cJSON would lose, refuses what it would let by, and
 * hides from it what people add to JSON: comments, last commas, curly quotes, numbers as typed. */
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
    /* Strict JSON, with everything in its place in the text. Each number is 0 and blanks. */
    char *masked;
    JsonToken *tokens; /* in the order written */
    int token_count;
} JsonScan;

bool json_scan(Arena *arena, const char *file, const char *text, JsonScan *scan, Error *error);

#endif
