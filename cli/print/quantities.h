/* A table with a row for each of some variables or constraints, and all that is known of it. */
#ifndef KKT_CLI_PRINT_QUANTITIES_H
#define KKT_CLI_PRINT_QUANTITIES_H

#include "cli/print/buffer.h"
#include "cli/print/summary.h"

enum {
    LABEL_WIDTH = 12,
    BRIEF_DIGITS = 10, /* of limits and figures, and of tables that would not fit otherwise */
    ERROR_DIGITS = 4
};

/* The variables, or the constraints. */
typedef struct {
    const Model *model;
    bool are_variables;
    const Quantity *items;
    int count;
    const Value *standard_errors; /* or NULL */
    int digits;
} Quantities;

const char *quantity_text(Arena *arena, const Quantity *quantity, int digits);
const char *limits_text(Arena *arena, const Quantity *quantity);

/* What is left of a multiplier away from its limit is noise beside the largest. */
Value largest_multiplier(const Quantity *items, Selection among);
const char *multiplier_text(Arena *arena, const Quantity *quantity, Value largest, int digits);

void put_quantities(Buffer *out, Quantities list, Selection rows);

/* Numbers too long for a table, each on lines of its own. */
void put_in_full(Buffer *out, Quantities list, Selection rows);

#endif
