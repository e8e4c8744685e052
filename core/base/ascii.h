/* Small tests of characters and texts, whatever the locale and the sign of char. */
#ifndef KKT_BASE_ASCII_H
#define KKT_BASE_ASCII_H

#include <stdbool.h>
#include <string.h>

static inline bool is_digit(int c) {
    return c >= '0' && c <= '9';
}

/* The end of the text is that of its last line. */
static inline bool ends_line(char c) {
    return c == '\n' || c == '\r' || c == '\0';
}

static inline bool begins_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

#endif
