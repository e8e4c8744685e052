/* How a recomputed row compares with the print. */
#ifndef KKT_CLI_REPRODUCE_VERDICT_H
#define KKT_CLI_REPRODUCE_VERDICT_H

#include "cli/reproduce/table.h"

/* VERDICT_NONE if there is nothing to compare. */
Verdict judge_cell(const PaperTable *table, const PaperRow *row, const Line *line, int column);

/* Sets the line's verdict, the worst of its cells', and its detail. */
void judge_line(Arena *arena, const PaperTable *table, const PaperRow *row, Line *line);

/* Whether rounding could explain all that differs, once the cells have their spreads. */
Rounding judge_rounding(const PaperTable *table, const PaperRow *row, const Line *line);

/* NULL for VERDICT_NONE. */
const char *verdict_name(Verdict verdict);

#endif
