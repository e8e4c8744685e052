/* The pieces of a line of JSON. The caller puts the brackets; the commas come by themselves. */
#ifndef KKT_CLI_PRINT_JSON_WRITER_H
#define KKT_CLI_PRINT_JSON_WRITER_H

#include "base/value.h"
#include "cli/print/buffer.h"

/* The comma before any item but the first of its list or object. */
void json_item(Buffer *out);

void json_string(Buffer *out, const char *text);
void json_key(Buffer *out, const char *key);

/* An item, or null if it is not finite; `digits` is as for value_text. */
void json_number(Buffer *out, Value value, int digits);

void json_number_member(Buffer *out, const char *key, Value value, int digits);
void json_count_member(Buffer *out, const char *key, long count);
void json_string_member(Buffer *out, const char *key, const char *text); /* NULL gives null */
void json_flag_member(Buffer *out, const char *key, bool flag);
void json_open_member(Buffer *out, const char *key, const char *bracket);

#endif
