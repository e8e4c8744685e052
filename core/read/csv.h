/* The rows of a data file. None is dropped unasked and no value is guessed: what is in doubt is
 * refused. */
#ifndef KKT_READ_CSV_H
#define KKT_READ_CSV_H

#include "model/model.h"
#include "read/csv_header.h"

#define SKIP_ADVICE "--missing skip leaves out such rows"

/* Gives the data its row count, the rows skipped and its columns' texts, which live in `arena`.
 * `column_under` has, for each heading, the number of its column or NO_NAME. */
bool read_csv_rows(Arena *arena, const Header *header, const int *column_under, Data *data,
                   Error *error);

#endif
