/* Output that is put together in memory, so that it can be written whole, from any thread. */
#ifndef KKT_CLI_PRINT_BUFFER_H
#define KKT_CLI_PRINT_BUFFER_H

#include <string.h>

#include "base/value.h"

/* Start with `{.arena = arena}`. Printers take their scratch memory from the same arena. */
typedef struct {
    Arena *arena;
    char *bytes; /* NULL until something is put; then it always ends with a 0 */
    size_t length, capacity;
} Buffer;

/* Makes room for `length` more bytes, and the 0 after them. */
void buffer_grow(Buffer *out, size_t length);

/* These are inline, since a large result is mostly commas and quotes of known length. */
static inline void put_bytes(Buffer *out, const char *bytes, size_t length) {
    if (out->length + length >= out->capacity)
        buffer_grow(out, length);
    char *const end = out->bytes + out->length;
    out->length += length;
    memcpy(end, bytes, length);
    end[length] = '\0';
}

static inline void put(Buffer *out, const char *text) {
    put_bytes(out, text, strlen(text));
}

void put_format(Buffer *out, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* As value_text has it. */
void put_value(Buffer *out, Value value, int digits);

/* Nothing, if `count` is negative. */
void put_spaces(Buffer *out, int count);

/* Ends a line, without the spaces at its end. */
void end_line(Buffer *out);

#endif
