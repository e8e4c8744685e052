/* Tables and paragraphs for a terminal. All the text that they are given is made printable. */
#ifndef KKT_CLI_PRINT_LAYOUT_H
#define KKT_CLI_PRINT_LAYOUT_H

#include "cli/print/buffer.h"

enum { PAGE_WIDTH = 100, COLUMN_GAP = 2 };

typedef enum { ALIGN_LEFT, ALIGN_RIGHT, ALIGN_POINT } Alignment;

typedef struct {
    const char *heading;
    Alignment alignment;
    const char **cells;
    int before, after; /* the widest parts on either side of where the cells line up */
} TableColumn;

/* Start with `{.arena = arena, .row_count = rows}`. A column without a cell is not shown. */
typedef struct {
    Arena *arena;
    int row_count;
    TableColumn *columns;
    int column_count;
} Table;

/* Adds a column at the right, which table_set then fills. */
void table_add_column(Table *table, const char *heading, Alignment alignment);
void table_set(Table *table, int row, const char *text);

int table_width(const Table *table);
void put_table(Buffer *out, const Table *table);

/* A label, and from column `indent` a text, broken into lines of `width` at spaces, or, in a word
 * that no line holds, anywhere. */
void put_entry(Buffer *out, const char *label, int indent, const char *text, int width);

#endif
