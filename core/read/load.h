/* A file's bytes, and the text that they spell. */
#ifndef KKT_READ_LOAD_H
#define KKT_READ_LOAD_H

#include "base/arena.h"
#include "base/error.h"

typedef struct {
    const char *data;
    size_t length;
    bool terminated; /* a NUL follows them, as it does those of load_bytes */
} Bytes;

/* What messages call a path: itself, but "<stdin>" for "-". */
const char *file_label(const char *path);

/* The whole of a file, or of standard input for "-". */
bool load_bytes(Arena *arena, const char *path, Bytes *bytes, Error *error);

/* Whether they begin as AMPL's .nl files do, text or binary. */
bool begins_as_nl(Bytes bytes);

/* Valid UTF-8 that ends at its only NUL, has no byte order mark, and ends its lines in LF or CRLF.
 * It comes from UTF-8, UTF-16, UTF-32 or Windows-1252; NULL if the bytes are not text. Terminated
 * bytes that need no change are not copied, and so must live as long as the text. */
const char *decode_text(Arena *arena, const char *file, Bytes bytes, Error *error);

#endif
