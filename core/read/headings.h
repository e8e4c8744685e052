/* Which column a name in a formula means.
 *
 * The heading `Time (s)` is called Time_s, or Time without its unit. Letter case counts only where
 * it tells two headings apart. */
#ifndef KKT_READ_HEADINGS_H
#define KKT_READ_HEADINGS_H

#include "base/arena.h"
#include "read/names.h"

enum { NO_HEADING = -1, WAYS_TO_MATCH = 5 };

/* Start with headings_start, and add each heading in turn. */
typedef struct {
    Arena *arena;
    const char **texts; /* as written */
    const char **names; /* the full name of each; empty if it has none */
    int count;
    struct {
        Names keys;
        struct Match *matches; /* one for each key */
        int count;
    } ways[WAYS_TO_MATCH]; /* from the strictest to the loosest */
} Headings;

/* Both are NO_HEADING or a heading's number. A rival fits the name just as well. */
typedef struct Match {
    int heading, rival;
} Match;

Headings headings_start(Arena *arena);
void headings_add(Headings *headings, const char *text, size_t length);
Match headings_find(const Headings *headings, const char *name);

/* For messages: `y, Time_s ("Time (s)")`. */
const char *headings_list(const Headings *headings);

#endif
