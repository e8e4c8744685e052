/* The syntax of numbers. */
#ifndef KKT_READ_LITERAL_H
#define KKT_READ_LITERAL_H

#include <stdbool.h>
#include <stddef.h>

/* The length of the unsigned decimal that begins `text` (12, 1., .5, 1.5e-3), or 0. */
size_t literal_length(const char *text);

/* Whether these characters are a number by JSON's stricter rule: no +1, 01, 1. or .5. */
bool is_json_literal(const char *text, size_t length);

#endif
