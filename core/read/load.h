/* A file's bytes, and the text that they spell. */
#ifndef KKT_READ_LOAD_H
#define KKT_READ_LOAD_H

#include "base/arena.h"
#include "base/error.h"

typedef struct {
    const char *data;
    size_t length;
} Bytes;

/* What messages call a path: itself, but "<stdin>" for "-". */
const char *file_label(const char *path);

/* The whole of a file, or of standard input for "-". */
bool load_bytes(Arena *arena, const char *path, Bytes *bytes, Error *error);

/* A copy that ends at its only NUL and has no byte order mark; NULL if the bytes are not text. */
const char *decode_text(Arena *arena, const char *file, Bytes bytes, Error *error);

#endif
