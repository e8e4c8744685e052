/* The rows of a data file. None is dropped unasked. What is in doubt is refused, and each guess
 * gets a note. */
#ifndef KKT_READ_CSV_H
#define KKT_READ_CSV_H

#include "read/csv/csv_column.h"

/* Gives the model's data its row count, the rows skipped and its columns' texts.
 * `column_under` has, for each heading, the number of its column or NO_NAME. */
bool read_csv_rows(const FileNotes *notes, const Header *header, const int *column_under,
                   Error *error);

#endif
