/* What the characters beyond ASCII mean, in text that is pasted from a paper. */
#ifndef KKT_READ_SYMBOLS_H
#define KKT_READ_SYMBOLS_H

#include <stdbool.h>
#include <stddef.h>

/* Each gives the bytes in such a character at the start of `text`, or 0. */
size_t blank_length(const char *text);
size_t minus_length(const char *text);
size_t curly_quote_length(const char *text);

/* Whether a name may hold this character, which is not ASCII. */
bool is_foreign_letter(int code);

/* The digit or sign that a superscript shows, or '\0'. */
char lowered_superscript(int code);

/* The plain character for a subscript, a mathematical italic or a look-alike; else the same. */
int plain_letter(int code);

#endif
