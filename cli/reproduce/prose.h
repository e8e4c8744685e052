/* The prose under a table. Whatever it says of the outcome comes from the recomputed rows. */
#ifndef KKT_CLI_REPRODUCE_PROSE_H
#define KKT_CLI_REPRODUCE_PROSE_H

#include "cli/reproduce/table.h"

typedef struct {
    const char **paragraphs;
    int count;
} Prose;

/* The table's notes; whether the precision is too low; which printed objectives are not those of
 * their points; and the remarks that the rows bear out. */
Prose prose_of(Arena *arena, const PaperTable *table);

#endif
