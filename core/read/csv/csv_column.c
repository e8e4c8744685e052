#include "read/csv/csv_column.h"

#include "base/ascii.h"
#include "base/decimal.h"

#include <math.h>

enum { LONGEST_SHOWN = 40, SAFE_LENGTH = 200 };

bool refuse_cell(const Sheet *sheet, const Survey *column, Cell cell, const char *cause) {
    const Header *const header = sheet->header;
    size_t shown = cell.field.length < LONGEST_SHOWN ? cell.field.length : LONGEST_SHOWN;
    while (shown > 0 && shown < cell.field.length && (cell.field.start[shown] & 0xC0) == 0x80)
        shown--;
    const char *const value =
        arena_format(sheet->scratch, "\"%.*s%s\"", (int)shown, cell.field.start,
                     shown < cell.field.length ? "..." : "");
    return refuse_at(sheet->error, header->file, cell.line, "row %d, column \"%.80s\": %s %s",
                     cell.row, header->headings.texts[column->heading],
                     cell.field.length ? value : "the value", cause);
}

static bool overflows(const Sheet *sheet, Field number) {
    size_t digits = 0; /* at the end, where an exponent is */
    while (digits < number.length && is_digit(number.start[number.length - 1 - digits]))
        digits++;
    const bool plain = digits == number.length || number.start[number.length - 1 - digits] == '.' ||
                       number.start[number.length - 1 - digits] == ',';
    if (number.length < SAFE_LENGTH && (plain || digits <= 2))
        return false;
    const Arena mark = *sheet->scratch;
    char *const literal = NEW(sheet->scratch, char, number.length + LITERAL_GROWTH);
    write_literal(literal, number, '.');
    const bool infinite = isinf(decimal_nearest(literal));
    arena_rewind(sheet->scratch, mark);
    return infinite;
}

double size_of_number(Field number) {
    char literal[LONGEST_SHOWN + LITERAL_GROWTH];
    if (number.length > LONGEST_SHOWN)
        return HUGE_VAL;
    write_literal(literal, number, '.');
    return fabs(decimal_nearest(literal));
}

static void survey_marks(Survey *column, Cell cell, Marks marks) {
    const bool unmarked = !marks.decimal && !marks.thousands && !marks.doubtful;
    column->decimal[marks.decimal == ','] |= marks.decimal != 0;
    column->thousands[marks.thousands == ','] |= marks.thousands != 0;
    column->unmarked |= unmarked;
    if (marks.doubtful && !column->doubtful[marks.doubtful == ','].line)
        column->doubtful[marks.doubtful == ','] = cell;
    if (column->decimal[0]) /* which settles what a point is */
        return;
    if (unmarked)
        column->largest_whole = fmax(column->largest_whole, size_of_number(cell.field));
    if (marks.doubtful == '.') {
        column->largest_doubtful = fmax(column->largest_doubtful, size_of_number(cell.field));
        column->padded |= cell.field.start[cell.field.length - 1] == '0';
    }
}

static bool survey_dress(const Sheet *sheet, Survey *column, Cell cell, Dress dress) {
    if (dress.unit && !column->dressed.line) {
        column->dressed = cell;
        column->dress = dress;
    }
    if (!dress.unit && !column->undressed.line && size_of_number(cell.field) > 0)
        column->undressed = cell;
    if (!column->signs[dress.sign].line)
        column->signs[dress.sign] = cell;
    if (dress.unit && dress.unit != column->dress.unit)
        return refuse_cell(sheet, column, cell, "has another unit than the rows above");
    if (column->undressed.line && is_percentage(column->dress))
        return refuse_cell(sheet, column, column->undressed,
                           "stands among percentages: write % after all of them, or after none");
    return !column->signs[SIGN_BRACKETS].line || !column->signs[SIGN_MINUS].line ||
           refuse_cell(sheet, column, column->signs[SIGN_BRACKETS],
                       "may not be negative, as other rows use a minus: write it without brackets");
}

bool survey_cell(const Sheet *sheet, Survey *column, Cell cell, bool row_may_hold_units) {
    Marks marks;
    if (marks_missing_value(cell.field))
        return refuse_cell(sheet, column, cell,
                           cell.field.length ? "is not a number; " SKIP_ADVICE
                                             : "is missing; " SKIP_ADVICE);
    if (!scan_number(cell.field, &marks))
        return refuse_cell(sheet, column, cell,
                           row_may_hold_units
                               ? "is not a number; if this row holds units, begin it with \"# \""
                               : "is not a number");
    if (overflows(sheet, cell.field))
        return refuse_cell(sheet, column, cell, "is too large");
    column->size += cell.field.length + LITERAL_GROWTH;
    survey_marks(column, cell, marks);
    return survey_dress(sheet, column, cell, marks.dress);
}

static bool any_has_decimal(const Sheet *sheet, bool comma) {
    for (int k = 0; k < sheet->column_count; k++)
        if (sheet->columns[k].decimal[comma] || sheet->columns[k].thousands[!comma])
            return true;
    return false;
}

/* Whether 1.234 stands among whole numbers that it would follow well if it were in the thousands.
 * Who writes 2.000 for two would write 950.000 too. */
static bool points_may_group(const Sheet *sheet, const Survey *column) {
    const char separator = sheet->header->body.separator;
    const double whole = column->largest_whole;
    /* Semicolons come from lands where 987 is followed by 1.234. */
    if ((separator == ';' && column->unmarked) ||
        (column->dress.unit && !is_percentage(column->dress) && !groups_by_commas(column->dress)))
        return true;
    const bool far_apart = whole > 10 * column->largest_doubtful;
    if (whole >= 1000)
        return false;
    return separator == ',' ? far_apart && column->padded
                            : far_apart || (column->padded && whole > 100);
}

/* The decimal mark by which to read the column's 1,234 (or 1.234), or 0 if there is no telling.
 * `shown` says which decimal marks the table shows beyond doubt. */
static char resolve(const Sheet *sheet, const Survey *column, bool comma, const bool shown[2]) {
    const char mark = comma ? ',' : '.', other = comma ? '.' : ',';
    if (sheet->header->decimal)
        return sheet->header->decimal;
    if (column->thousands[comma])
        return column->decimal[comma] ? 0 : other;
    if (column->decimal[comma] || column->thousands[!comma])
        return column->decimal[!comma] ? 0 : mark;
    if (comma && !shown[comma] && groups_by_commas(column->dress))
        return other;
    if (shown[!comma])
        return 0;
    return shown[comma] || !(comma || points_may_group(sheet, column)) ? mark : 0;
}

/* Unless the column itself shows its decimal mark, or nothing speaks against a decimal point. */
static bool is_guess(const Sheet *sheet, const Survey *column, bool comma, const bool shown[2]) {
    if (sheet->header->decimal || column->decimal[comma])
        return false;
    return comma || column->mark == ',' ||
           (!shown[0] && (sheet->header->body.separator == ';' ||
                          column->largest_whole > column->largest_doubtful));
}

static void note_cell(const Sheet *sheet, const Survey *column, Cell cell) {
    if (!cell.line)
        return;
    char *const literal = NEW(sheet->scratch, char, cell.field.length + LITERAL_GROWTH);
    write_literal(literal, cell.field, column->mark);
    note_line(sheet->notes, cell.line,
              "in column \"%.80s\", %.*s is read as %.40s, and others like it in the same way",
              sheet->header->headings.texts[column->heading],
              cell.field.length < LONGEST_SHOWN ? (int)cell.field.length : LONGEST_SHOWN,
              cell.field.start, literal);
}

bool resolve_marks(const Sheet *sheet) {
    const bool shown[] = {any_has_decimal(sheet, false), any_has_decimal(sheet, true)};
    for (Survey *column = sheet->columns; column < sheet->columns + sheet->column_count; column++)
        for (int comma = 0; comma < 2; comma++) {
            if (!column->doubtful[comma].line)
                continue;
            const char mark = resolve(sheet, column, comma, shown);
            if (!mark || (column->mark && column->mark != mark))
                return refuse_cell(sheet, column, column->doubtful[comma],
                                   "may have three decimals, or be in the thousands: name the "
                                   "decimal mark in a first line, \"decimal=,\" or \"decimal=.\"");
            column->mark = mark;
            if (is_guess(sheet, column, comma, shown) &&
                column->doubtful[comma].line != column->dressed.line)
                note_cell(sheet, column, column->doubtful[comma]);
        }
    return true;
}

void note_dresses(const Sheet *sheet) {
    for (int k = 0; k < sheet->column_count; k++) {
        const Survey *const column = &sheet->columns[k];
        note_cell(sheet, column, column->dressed);
        for (Sign sign = SIGN_BRACKETS; sign <= SIGN_TRAILING; sign++)
            if (column->signs[sign].line != column->dressed.line)
                note_cell(sheet, column, column->signs[sign]);
    }
}
