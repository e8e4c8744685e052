/* Finds rows that sum up the others. A label can show one. So can its numbers, but only where
 * chance is no explanation: 1, 2, 3 are data. What is likely is refused, and what is possible is
 * kept with a note. */
#ifndef KKT_READ_CSV_SUMMARY_H
#define KKT_READ_CSV_SUMMARY_H

#include "base/error.h"
#include "read/csv/csv_row.h"
#include "read/notes.h"

typedef struct Summaries Summaries;

/* For rows with this many numbers in use. */
Summaries *summaries_start(Arena *arena, int width, const FileNotes *notes, Error *error);

/* Takes the rows in order, each with its numbers as literals. These two return false on refusing.
 * A break is an empty row or a comment. */
bool summaries_add(Summaries *self, const Row *row, const char *const *literals, bool after_break);
bool summaries_finish(Summaries *self);

#endif
