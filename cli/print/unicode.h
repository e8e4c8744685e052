/* Text from users, which is taken for UTF-8 but may hold any bytes. */
#ifndef KKT_CLI_PRINT_UNICODE_H
#define KKT_CLI_PRINT_UNICODE_H

#include "base/arena.h"
#include "base/utf8.h"

/* Whether it would steer a terminal, or the direction of the text, rather than show. */
bool is_control(int code);

/* The text with controls and stray bytes spelt out, as in "\x1b". */
const char *printable(Arena *arena, const char *text);

/* The columns that the first `length` bytes of a printable text take on a terminal. */
int display_width(const char *text, size_t length);

#endif
