#include "read/headings.h"

#include "base/ascii.h"
#include "base/utf8.h"
#include "read/lexer.h"

#include <string.h>

enum { AS_WRITTEN, FULL_NAME, SHORT_NAME, FULL_NAME_FOLDED, SHORT_NAME_FOLDED };
enum { MOST_LISTED = 12 };

Headings headings_start(Arena *arena) {
    Headings headings = {.arena = arena};
    for (int way = 0; way < WAYS_TO_MATCH; way++)
        headings.ways[way].keys.arena = arena;
    return headings;
}

/* The lexer alone knows what a name may hold. */
static bool continues_name(const char *character, size_t length) {
    char name[8] = "a";
    memcpy(name + 1, character, length);
    return first_token(name).length == 1 + length;
}

/* The words of a text, joined by _. One more goes first if a digit would. */
static const char *name_from(Arena *arena, const char *text, size_t length) {
    char *const name = NEW(arena, char, length + 2);
    char *end = name;
    bool gap = false;
    for (size_t i = 0, size; i < length; i += size) {
        size = (size_t)first_character(text + i).length;
        if (!continues_name(text + i, size)) {
            gap = true;
            continue;
        }
        if (end == name ? is_digit(text[i]) : gap)
            *end++ = '_';
        end = mempcpy(end, text + i, size);
        gap = false;
    }
    return name;
}

/* Where the unit begins in `Time (s)`, `Time [s]`, `Time / s` or `Time, s`; else the end. */
static size_t length_without_unit(const char *text) {
    static const char *const openings[] = {"(", "[", ",", " / ", "\uFF08"};
    size_t length = strlen(text);
    for (size_t i = 0; i < sizeof openings / sizeof *openings; i++) {
        const char *const unit = strstr(text, openings[i]);
        if (unit && unit < text + length)
            length = (size_t)(unit - text);
    }
    return length;
}

static unsigned small_letter(unsigned code) {
    const bool latin = code >= 0xC0 && code <= 0xDE, greek = code >= 0x391 && code <= 0x3A9,
               cyrillic = code >= 0x410 && code <= 0x42F;
    return latin || greek || cyrillic ? code + 0x20 : code;
}

/* In small letters, whatever the locale, and without _. */
static const char *folded(Arena *arena, const char *name) {
    unsigned char *const copy = NEW(arena, unsigned char, strlen(name) + 1);
    unsigned char *end = copy;
    for (const unsigned char *c = (const unsigned char *)name; *c; c++) {
        if ((c[0] & 0xE0) == 0xC0 && (c[1] & 0xC0) == 0x80) {
            const unsigned code = small_letter((c[0] & 0x1FU) << 6 | (c[1] & 0x3FU));
            *end++ = (unsigned char)(0xC0 | code >> 6);
            *end++ = (unsigned char)(0x80 | (code & 0x3F));
            c++;
        } else if (*c != '_') {
            *end++ = *c >= 'A' && *c <= 'Z' ? (unsigned char)(*c - 'A' + 'a') : *c;
        }
    }
    return (const char *)copy;
}

static void add_key(Headings *headings, int way, const char *key) {
    const int earlier = names_add(&headings->ways[way].keys, key);
    if (earlier == NO_NAME)
        APPEND(headings->arena, headings->ways[way].matches, headings->ways[way].count,
               (Match){headings->count, NO_HEADING});
    else
        headings->ways[way].matches[earlier].rival = headings->count;
}

void headings_add(Headings *headings, const char *text, size_t length) {
    Arena *const arena = headings->arena;
    const char *const heading = arena_copy_text(arena, text, length);
    const char *const full = name_from(arena, heading, length);
    const char *const brief = name_from(arena, heading, length_without_unit(heading));
    add_key(headings, AS_WRITTEN, heading);
    add_key(headings, FULL_NAME, full);
    add_key(headings, SHORT_NAME, brief);
    add_key(headings, FULL_NAME_FOLDED, folded(arena, full));
    add_key(headings, SHORT_NAME_FOLDED, folded(arena, brief));
    int count = headings->count;
    APPEND(arena, headings->names, count, full);
    APPEND(arena, headings->texts, headings->count, heading);
}

Match headings_find(const Headings *headings, const char *name) {
    const char *const small = folded(headings->arena, name);
    for (int way = 0; way < WAYS_TO_MATCH; way++) {
        const char *const key = way >= FULL_NAME_FOLDED ? small : name;
        const int found = names_find(&headings->ways[way].keys, key, strlen(key));
        if (*key && found != NO_NAME)
            return headings->ways[way].matches[found];
    }
    return (Match){NO_HEADING, NO_HEADING};
}

const char *headings_list(const Headings *headings) {
    const char *list = "";
    for (int i = 0, listed = 0; i < headings->count; i++) {
        const char *const name = headings->names[i], *const text = headings->texts[i];
        if (!*name)
            continue;
        if (listed++ == MOST_LISTED)
            return arena_format(headings->arena, "%s, ...", list);
        list = arena_format(headings->arena, "%s%s%.40s", list, *list ? ", " : "", name);
        if (strcmp(name, text) != 0)
            list = arena_format(headings->arena, "%s (\"%.40s\")", list, text);
    }
    return list;
}
