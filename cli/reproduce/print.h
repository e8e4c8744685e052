/* A recomputed table, for a reader or for a program. */
#ifndef KKT_CLI_REPRODUCE_PRINT_H
#define KKT_CLI_REPRODUCE_PRINT_H

#include "cli/print/buffer.h"
#include "cli/reproduce/table.h"

void put_paper_text(Buffer *out, const PaperTable *table);

/* One line. */
void put_paper_json(Buffer *out, const PaperTable *table);

/* A line for each number, so that all tables share one header. */
void put_paper_csv_header(Buffer *out);
void put_paper_csv(Buffer *out, const PaperTable *table);

#endif
