/* Finds a table's header, and with it the separator. */
#ifndef KKT_READ_CSV_HEADER_H
#define KKT_READ_CSV_HEADER_H

#include "base/error.h"
#include "read/csv/csv_row.h"
#include "read/headings.h"

typedef struct {
    const char *file;
    Headings headings;
    int line;
    Cursor body;  /* what follows the header and its units */
    char decimal; /* as a line `decimal=,` declares it, or 0 */
} Header;

/* The header is the row near the top that has the most of the `wanted` names. */
bool find_header(Arena *arena, const char *file, const char *text, const Names *wanted,
                 Header *header, Error *error);

#endif
