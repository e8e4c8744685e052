/* What the cells of each used column show of how its numbers are written: their decimal mark, unit
 * and signs. One cell may leave that in doubt, and the rest of the table settle it. */
#ifndef KKT_READ_CSV_COLUMN_H
#define KKT_READ_CSV_COLUMN_H

#include "read/csv/csv_header.h"
#include "read/csv/csv_number.h"
#include "read/notes.h"

#define SKIP_ADVICE "--missing skip leaves out such rows"

typedef struct {
    Field field;
    int line, row; /* 0 for no cell */
} Cell;

/* What the first pass learns of a used column. The pairs are for the point and the comma. */
typedef struct {
    int heading;
    size_t size; /* of its literals, at most */
    bool decimal[2], thousands[2], unmarked;
    Cell doubtful[2];                       /* the first such */
    char mark;                              /* the decimal one, in those */
    double largest_whole, largest_doubtful; /* as if the point in 1.234 were decimal */
    bool padded;                            /* one of those ends in 0, as 1.230 does */
    Cell dressed, undressed;       /* the first with a unit, and the first without but for 0 */
    Dress dress;                   /* of the former */
    Cell signs[SIGN_TRAILING + 1]; /* the first with each */
    Field above;                   /* what a ditto mark stands for */
    char *end;                     /* of the literals written so far */
} Survey;

/* The used columns of a file. */
typedef struct {
    const Header *header;
    const FileNotes *notes;
    Arena *scratch;
    Error *error;
    Survey *columns;
    int column_count;
} Sheet;

/* Quotes the cell, and adds the cause. Returns false. */
bool refuse_cell(const Sheet *sheet, const Survey *column, Cell cell, const char *cause);

/* The magnitude of a number, as if a doubtful point in it were decimal. */
double size_of_number(Field number);

/* False, with the error set, if the cell is no number or contradicts those above. */
bool survey_cell(const Sheet *sheet, Survey *column, Cell cell, bool row_may_hold_units);

/* After the last cell, settles each column's `mark`, or refuses. A guess gets a note. */
bool resolve_marks(const Sheet *sheet);

/* Notes how the first number with a unit, or with an unusual sign, is read. */
void note_dresses(const Sheet *sheet);

#endif
