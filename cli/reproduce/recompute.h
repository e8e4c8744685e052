/* Fills a table's cells, each from a run that a plain command would make. */
#ifndef KKT_CLI_REPRODUCE_RECOMPUTE_H
#define KKT_CLI_REPRODUCE_RECOMPUTE_H

#include "cli/reproduce/table.h"

/* With `try_rounding`, each cell that differs from the print is also computed in other word
 * lengths. Returns false, with the error set, if a run is refused. */
bool recompute_table(Arena *arena, PaperTable *table, bool try_rounding, Error *error);

#endif
