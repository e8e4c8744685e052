/* In a file with commas, 2,000.5 without quotes is two fields. An empty last column leaves room for
 * the second, so that the row is no wider than the header. */
#ifndef KKT_READ_CSV_SPLIT_H
#define KKT_READ_CSV_SPLIT_H

#include "read/csv/csv_header.h"
#include "read/notes.h"

/* Refuses a row that looks so, or notes one that may be. The numbers of the shortest row end at
 * field `usual`, and the columns in use at field `used`. */
bool check_split_numbers(const Header *header, int usual, int used, const FileNotes *notes,
                         Error *error);

/* How many fields the row has, up to its last plain number. */
int numbers_width(const Row *row);

#endif
