#include "cli/print/buffer.h"

#include <string.h>

enum { FIRST_CAPACITY = 64 };

void put_bytes(Buffer *out, const char *bytes, size_t length) {
    if (out->length + length >= out->capacity) {
        out->capacity = 2 * (out->length + length) + FIRST_CAPACITY;
        char *const larger = NEW(out->arena, char, out->capacity);
        out->bytes = out->bytes ? memcpy(larger, out->bytes, out->length) : larger;
    }
    memcpy(out->bytes + out->length, bytes, length);
    out->length += length;
    out->bytes[out->length] = '\0';
}

void put(Buffer *out, const char *text) {
    put_bytes(out, text, strlen(text));
}

void put_format(Buffer *out, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *const text = arena_vformat(out->arena, format, arguments);
    va_end(arguments);
    put(out, text);
}

void put_value(Buffer *out, Value value, int digits) {
    put(out, value_is_zero(value) ? "0" : value_text(out->arena, value, digits));
}

void put_spaces(Buffer *out, int count) {
    for (int i = 0; i < count; i++)
        put_bytes(out, " ", 1);
}

void end_line(Buffer *out) {
    while (out->length > 0 && out->bytes[out->length - 1] == ' ')
        out->length--;
    put(out, "\n");
}
