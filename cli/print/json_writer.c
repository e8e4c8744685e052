#include "cli/print/json_writer.h"

#include "cli/print/unicode.h"

/* Of the ASCII at its start that needs no escape. */
static size_t plain_length(const char *text) {
    size_t length = 0;
    while (text[length] >= ' ' && text[length] <= '~' && text[length] != '"' &&
           text[length] != '\\')
        length++;
    return length;
}

void json_string(Buffer *out, const char *text) {
    const size_t plain = plain_length(text);
    put(out, "\"");
    put_bytes(out, text, plain);
    for (text += plain; *text;) {
        const Character c = first_character(text);
        if (c.code == '"' || c.code == '\\')
            put(out, "\\");
        if (c.code == NOT_UTF8)
            put(out, "\\ufffd");
        else if (is_control(c.code))
            put_format(out, "\\u%04x", (unsigned)c.code);
        else
            put_bytes(out, text, (size_t)c.length);
        text += c.length;
    }
    put(out, "\"");
}

void json_item(Buffer *out) {
    const char last = out->bytes[out->length - 1];
    if (last != '{' && last != '[' && last != ' ')
        put(out, ", ");
}

void json_key(Buffer *out, const char *key) {
    json_item(out);
    json_string(out, key);
    put(out, ": ");
}

void json_number(Buffer *out, Value value, int digits) {
    json_item(out);
    if (value_is_finite(value))
        put_value(out, value, digits);
    else
        put(out, "null");
}

void json_number_member(Buffer *out, const char *key, Value value, int digits) {
    json_key(out, key);
    json_number(out, value, digits);
}

void json_count_member(Buffer *out, const char *key, long count) {
    json_number_member(out, key, (Value){.nearest = (double)count}, 0);
}

void json_string_member(Buffer *out, const char *key, const char *text) {
    json_key(out, key);
    if (text)
        json_string(out, text);
    else
        put(out, "null");
}

void json_open_member(Buffer *out, const char *key, const char *bracket) {
    json_key(out, key);
    put(out, bracket);
}

void json_flag_member(Buffer *out, const char *key, bool flag) {
    json_key(out, key);
    put(out, flag ? "true" : "false");
}
