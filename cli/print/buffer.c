#include "cli/print/buffer.h"

enum { FIRST_CAPACITY = 64 };

void buffer_grow(Buffer *out, size_t length) {
    out->capacity = 2 * (out->length + length) + FIRST_CAPACITY;
    char *const larger = NEW(out->arena, char, out->capacity);
    out->bytes = out->bytes ? memcpy(larger, out->bytes, out->length) : larger;
}

void put_format(Buffer *out, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *const text = arena_vformat(out->arena, format, arguments);
    va_end(arguments);
    put(out, text);
}

void put_value(Buffer *out, Value value, int digits) {
    char room[DOUBLE_TEXT_ROOM];
    const size_t length = digits == 0 && !value.exact ? double_text(value.nearest, room) : 0;
    if (length > 0)
        put_bytes(out, room, length);
    else
        put(out, value_text(out->arena, value, digits));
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
