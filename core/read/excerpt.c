#include "read/excerpt.h"

#include "base/ascii.h"
#include "base/utf8.h"

#include <string.h>

enum { REACH = 36 }; /* in bytes; the excerpt fits 80 columns or so */

static bool continues_character(char c) {
    return ((unsigned char)c & 0xC0) == 0x80;
}

bool add_excerpt(Error *error, const char *text, const char *place) {
    const char *first = place, *end = place;
    while (first > text && place - first < REACH && !ends_line(first[-1]))
        first--;
    const char *const before = first > text && !ends_line(first[-1]) ? "..." : "";
    while (first < place && (continues_character(*first) || *first == ' '))
        first++;
    while (end - place < REACH && !ends_line(*end))
        end += first_character(end).length;

    char shown[2 * REACH + LONGEST_CHARACTER] = "";
    int column = (int)strlen(before);
    for (const char *c = first; c < end; c++) {
        shown[c - first] = (unsigned char)*c < ' ' ? ' ' : *c;
        column += c < place && !continues_character(*c);
    }
    return refuse(error, "%s\n    %s%s%s\n    %*s^", error->message, before, shown,
                  ends_line(*end) ? "" : "...", column, "");
}
