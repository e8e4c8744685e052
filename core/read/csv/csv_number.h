/* Numbers as tables hold them: -1.5, 1,5, 1D-3, 1.234,5, 1 234, and those of csv_dress.h. */
#ifndef KKT_READ_CSV_NUMBER_H
#define KKT_READ_CSV_NUMBER_H

#include "read/csv/csv_dress.h"

/* Each mark is a point, a comma, or 0 for none. */
typedef struct {
    char decimal, thousands;
    char doubtful; /* either of those, as in 1,234 */
    Dress dress;
} Marks;

enum { LITERAL_GROWTH = 3 }; /* from % to e-2, and the NUL */

/* False if the field is not a number. */
bool scan_number(Field field, Marks *marks);
bool is_number(Field field);

/* Whether the field is empty, or holds a word such as NA. */
bool marks_missing_value(Field field);

/* Writes a number as a literal (see Literal), at most LITERAL_GROWTH longer, and returns the end,
 * past the NUL. `decimal` says which mark is the decimal one, if the number leaves that in doubt.
 */
char *write_literal(char *out, Field number, char decimal);

#endif
