/* Output that is put together in memory, so that it can be written whole, from any thread. */
#ifndef KKT_CLI_PRINT_BUFFER_H
#define KKT_CLI_PRINT_BUFFER_H

#include "base/value.h"

/* Start with `{.arena = arena}`. Printers take their scratch memory from the same arena. */
typedef struct {
    Arena *arena;
    char *bytes; /* NULL until something is put; then it always ends with a 0 */
    size_t length, capacity;
} Buffer;

void put_bytes(Buffer *out, const char *bytes, size_t length);
void put(Buffer *out, const char *text);
void put_format(Buffer *out, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* As value_text has it. */
void put_value(Buffer *out, Value value, int digits);

/* Nothing, if `count` is negative. */
void put_spaces(Buffer *out, int count);

/* Ends a line, without the spaces at its end. */
void end_line(Buffer *out);

#endif
