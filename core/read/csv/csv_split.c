#include "read/csv/csv_split.h"

#include "model/limits.h"
#include "read/csv/csv_number.h"

#include <string.h>

enum { GROUP = 3 };

int numbers_width(const Row *row) {
    int width = row->filled;
    Marks marks;
    while (width > 0 && !(scan_number(row->fields[width - 1], &marks) && !marks.dress.unit &&
                          marks.dress.sign <= SIGN_MINUS))
        width--;
    return width;
}

static size_t whole_digits(Field field) {
    Dress dress;
    const Field bare = undress(field, &dress);
    return bare.length ? strspn(bare.start, "0123456789") : 0;
}

/* Whether the field and the next, with their comma, are a number in the thousands. */
static bool joins_next(const Field *field) {
    const Field next = field[1];
    Marks marks;
    return field->start + field->length + 1 == next.start && whole_digits(next) == GROUP &&
           scan_number((Field){field->start, field->length + 1 + next.length}, &marks) &&
           (marks.thousands == ',' || marks.doubtful == ',');
}

/* For each column, whether it reaches the hundreds in a row of the usual width. */
static const bool *find_hundreds(const Header *header, Row *row, int usual) {
    bool *const hundreds = NEW(header->headings.arena, bool, MOST_DATA_COLUMNS);
    for (Cursor cursor = header->body; skip_comments(&cursor), next_row(&cursor, row);)
        if (numbers_width(row) == usual)
            for (int i = 0; i < usual; i++)
                hundreds[i] |= whole_digits(row->fields[i]) >= GROUP;
    return hundreds;
}

typedef struct {
    int line;
    Field text;
    bool is_likely;
} Split;

static Split find_split(const Row *row, int used, const bool *hundreds, int header_width) {
    Split split = {0};
    for (int i = 0; i < used && i + 1 < row->filled && !split.is_likely; i++) {
        const Field *const field = &row->fields[i];
        if (joins_next(field))
            split = (Split){row->line,
                            {field->start, field->length + 1 + field[1].length},
                            *field[1].start == '0' || row->count > header_width ||
                                (hundreds[i] && whole_digits(*field) < GROUP)};
    }
    return split;
}

bool check_split_numbers(const Header *header, int usual, int used, const FileNotes *notes,
                         Error *error) {
    Row row = {.fields = NEW(header->headings.arena, Field, MOST_DATA_COLUMNS)};
    const bool *const hundreds = find_hundreds(header, &row, usual);
    Split worst = {0};
    for (Cursor cursor = header->body; skip_comments(&cursor), next_row(&cursor, &row);) {
        if (numbers_width(&row) <= usual)
            continue;
        const Split split = find_split(&row, used, hundreds, header->headings.count);
        if (!split.line) /* so the last column does hold numbers of its own */
            return true;
        if (!worst.line || split.is_likely > worst.is_likely)
            worst = split;
    }
    const int shown = worst.text.length < 40 ? (int)worst.text.length : 40;
    if (worst.is_likely)
        return refuse_at(error, header->file, worst.line,
                         "is %.*s one number or two? Put it in quotes if one, and a blank after "
                         "the comma if two",
                         shown, worst.text.start);
    if (worst.line)
        note_line(notes, worst.line, "%.*s is read as two numbers; if it is one, put it in quotes",
                  shown, worst.text.start);
    return true;
}
