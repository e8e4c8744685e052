/* What text shows of a list that is too long to read whole: its ends, its notable items, and a
 * line on the rest. */
#ifndef KKT_CLI_PRINT_SUMMARY_H
#define KKT_CLI_PRINT_SUMMARY_H

#include "record/result.h"

enum { ROWS_AT_AN_END = 5 };

/* Some of the variables, or of the constraints. */
typedef struct {
    const int *numbers; /* in the model; rising */
    int count;
} Selection;

Selection select_all(Arena *arena, int count);
Selection select_marked(Arena *arena, const bool *marks, int count);

/* These set marks, of which there is one for each item. */
void mark_all(bool *marks, Selection among);
void mark_ends(bool *marks, Selection among);

/* A few of those at or past a limit: the most violated, and then the largest multipliers. */
void mark_notable(bool *marks, Selection among, const Quantity *items);

/* How many there are, the range of their values, and how they stand against their limits. */
const char *summary_text(Arena *arena, Selection among, const Quantity *items);

/* Such as "from -1 to 2.5". */
const char *multiplier_range_text(Arena *arena, Selection among, const Quantity *items);

#endif
