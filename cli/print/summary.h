/* What text shows of a result that is too large to read whole. */
#ifndef KKT_CLI_PRINT_SUMMARY_H
#define KKT_CLI_PRINT_SUMMARY_H

#include "record/result.h"

bool is_summarised(const Model *model);

typedef struct {
    const int *numbers; /* rising */
    int count;
} Selection;

Selection select_all(Arena *arena, int count);

/* The first and the last few; the most violated; and then those with the largest multipliers. */
Selection select_rows(Arena *arena, const Quantity *items, int count);

/* How many there are, the range of their values, and how they stand against their limits. */
const char *summary_text(Arena *arena, const Quantity *items, int count);

#endif
