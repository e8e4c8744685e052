#include "read/csv.h"

#include "model/limits.h"
#include "read/csv_number.h"
#include "read/csv_split.h"
#include "read/csv_summary.h"

#include <math.h>
#include <string.h>

enum { LONGEST_SHOWN = 40, SAFE_LENGTH = 200 };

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

typedef struct {
    const Header *header;
    const FileNotes *notes;
    Arena *arena, *scratch;
    Error *error;
    Survey *columns;
    int column_count;
    Row row;
    int rows; /* so far */
    bool skips_missing;
    int *skipped, skipped_count;
    int numbers_width; /* no field beyond this many holds a number */
    struct {
        int count, line;
    } narrowest;
    int least_numbers_width; /* of the rows that are kept */
    int used_width;
    int ditto_line, commented_line; /* the first of each */
} Table;

static bool refuse_cell(const Table *table, const Survey *column, Cell cell, const char *cause) {
    const Header *const header = table->header;
    size_t shown = cell.field.length < LONGEST_SHOWN ? cell.field.length : LONGEST_SHOWN;
    while (shown > 0 && shown < cell.field.length && (cell.field.start[shown] & 0xC0) == 0x80)
        shown--;
    const char *const value =
        arena_format(table->scratch, "\"%.*s%s\"", (int)shown, cell.field.start,
                     shown < cell.field.length ? "..." : "");
    return refuse_at(table->error, header->file, cell.line, "row %d, column \"%.80s\": %s %s",
                     cell.row, header->headings.texts[column->heading],
                     cell.field.length ? value : "the value", cause);
}

static bool overflows(const Table *table, Field number) {
    size_t digits = 0; /* at the end, where an exponent is */
    while (digits < number.length && number.start[number.length - 1 - digits] >= '0' &&
           number.start[number.length - 1 - digits] <= '9')
        digits++;
    const bool plain = digits == number.length || number.start[number.length - 1 - digits] == '.' ||
                       number.start[number.length - 1 - digits] == ',';
    if (number.length < SAFE_LENGTH && (plain || digits <= 2))
        return false;
    const Arena mark = *table->scratch;
    char *const literal = NEW(table->scratch, char, number.length + LITERAL_GROWTH);
    write_literal(literal, number, '.');
    const bool infinite = isinf(nearest_double(literal));
    arena_rewind(table->scratch, mark);
    return infinite;
}

static double size_of(Field number) {
    char literal[LONGEST_SHOWN + LITERAL_GROWTH];
    if (number.length > LONGEST_SHOWN)
        return HUGE_VAL;
    write_literal(literal, number, '.');
    return fabs(nearest_double(literal));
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
        column->largest_whole = fmax(column->largest_whole, size_of(cell.field));
    if (marks.doubtful == '.') {
        column->largest_doubtful = fmax(column->largest_doubtful, size_of(cell.field));
        column->padded |= cell.field.start[cell.field.length - 1] == '0';
    }
}

static bool survey_dress(const Table *table, Survey *column, Cell cell, Dress dress) {
    if (dress.unit && !column->dressed.line) {
        column->dressed = cell;
        column->dress = dress;
    }
    if (!dress.unit && !column->undressed.line && size_of(cell.field) > 0)
        column->undressed = cell;
    if (!column->signs[dress.sign].line)
        column->signs[dress.sign] = cell;
    if (dress.unit && dress.unit != column->dress.unit)
        return refuse_cell(table, column, cell, "has another unit than the rows above");
    if (column->undressed.line && is_percentage(column->dress))
        return refuse_cell(table, column, column->undressed,
                           "stands among percentages: write % after all of them, or after none");
    return !column->signs[SIGN_BRACKETS].line || !column->signs[SIGN_MINUS].line ||
           refuse_cell(table, column, column->signs[SIGN_BRACKETS],
                       "may not be negative, as other rows use a minus: write it without brackets");
}

static bool survey_cell(const Table *table, Survey *column) {
    const Cell cell = {field_at(&table->row, column->heading), table->row.line, table->rows};
    Marks marks;
    if (marks_missing_value(cell.field))
        return refuse_cell(table, column, cell,
                           cell.field.length ? "is not a number; " SKIP_ADVICE
                                             : "is missing; " SKIP_ADVICE);
    if (!scan_number(cell.field, &marks))
        return refuse_cell(table, column, cell,
                           table->rows == 1 && table->numbers_width == 0
                               ? "is not a number; if this row holds units, begin it with \"# \""
                               : "is not a number");
    if (overflows(table, cell.field))
        return refuse_cell(table, column, cell, "is too large");
    column->size += cell.field.length + LITERAL_GROWTH;
    survey_marks(column, cell, marks);
    return survey_dress(table, column, cell, marks.dress);
}

static bool refuse_width(const Table *table, int line, int count) {
    const Header *const header = table->header;
    const int width = header->headings.count;
    const char separator = header->body.separator;
    return refuse_at(table->error, header->file, line,
                     "this row has %d field%s, but the header on line %d has %d%s", count,
                     count == 1 ? "" : "s", header->line, width,
                     separator == SEPARATOR_BLANKS       ? "; quote any text that holds a blank"
                     : separator == ',' && count > width ? "; with decimal commas, separate the "
                                                           "fields by semicolons"
                                                         : "");
}

static bool check_shape(Table *table) {
    const Header *const header = table->header;
    const Row *const row = &table->row;
    const int width = header->headings.count;
    if (row->fault == ROW_OPEN_QUOTE)
        return refuse_at(table->error, header->file, row->line, "a quote is never closed");
    if (row->fault == ROW_TOO_WIDE)
        return refuse_at(table->error, header->file, row->line, "too many columns: the limit is %d",
                         MOST_DATA_COLUMNS);
    if (row->filled > width || (header->body.separator == SEPARATOR_BLANKS && row->count < width))
        return refuse_width(table, row->line, row->filled);
    if (row->count < table->narrowest.count) {
        table->narrowest.count = row->count;
        table->narrowest.line = row->line;
    }
    return true;
}

static bool refuse_as_comment(const Table *table) {
    return refuse_at(table->error, table->header->file, table->row.line,
                     "is this row a comment? Begin it with \"# \" if so, and else put its first "
                     "field in quotes");
}

/* (1), (2), (3) */
static bool numbers_the_columns(const Table *table) {
    const Row *const row = &table->row;
    for (int i = 0; i < row->filled; i++) {
        const Field field = row->fields[i];
        if (field.length > 0 && (*field.start != '(' || field.length > strlen("(99)") ||
                                 !is_number(field) || size_of(field) != i + 1))
            return false;
    }
    return row->filled > 1;
}

/* For a row with all its numbers, which may yet be no measurement. */
static bool check_meaning(const Table *table) {
    if (*table->row.start == '#' && !begins_with_colour(table->row.start))
        return refuse_as_comment(table);
    return table->rows > 1 || !numbers_the_columns(table) ||
           refuse_at(table->error, table->header->file, table->row.line,
                     "does this row number the columns? Begin it with \"# \" if so, and else "
                     "write minus signs for its brackets");
}

/* Whether the comment would be a whole row, with a name such as "% fat" in its first field. */
static bool reads_as_named_row(Table *table, Cursor cursor) {
    Row *const row = &table->row;
    const char *const line = cursor.at;
    if (memchr(line, '"', strcspn(line, "\r\n")) || !next_row(&cursor, row) || row->fault ||
        row->filled > table->header->headings.count)
        return false;
    for (int k = 0; k < table->column_count; k++)
        if (!is_number(field_at(row, table->columns[k].heading)))
            return false;
    const Field first = row->fields[0];
    const size_t marks = strspn(first.start, "#%");
    return marks > 0 && marks < first.length &&
           !is_number(trimmed(first.start + marks, first.start + first.length));
}

static bool survey_comments(Table *table, Cursor *cursor) {
    for (; at_comment(cursor); skip_line(cursor)) {
        if (!reads_as_named_row(table, *cursor))
            continue;
        const char *const start = table->row.start;
        if (start[strspn(start, "#")] != ' ' || strncmp(start, "# of ", 5) == 0)
            return refuse_as_comment(table);
        if (!table->commented_line)
            table->commented_line = table->row.line;
    }
    return true;
}

static void replace_dittos(Table *table) {
    Row *const row = &table->row;
    for (int i = 0; i < row->filled && !table->ditto_line; i++)
        if (is_ditto(row->fields[i]))
            table->ditto_line = row->line;
    for (int k = 0; k < table->column_count; k++) {
        Survey *const column = &table->columns[k];
        if (table->ditto_line && column->above.start && is_ditto(field_at(row, column->heading)))
            row->fields[column->heading] = column->above;
        column->above = field_at(row, column->heading);
    }
}

static bool is_skipped(const Table *table) {
    for (int k = 0; table->skips_missing && k < table->column_count; k++)
        if (marks_missing_value(field_at(&table->row, table->columns[k].heading)))
            return true;
    return false;
}

static bool survey_row(Table *table) {
    table->rows++;
    if (!check_shape(table))
        return false;
    replace_dittos(table);
    const int width = numbers_width(&table->row);
    if (width > table->numbers_width)
        table->numbers_width = width;
    if (is_skipped(table)) {
        APPEND(table->arena, table->skipped, table->skipped_count, table->rows);
        return true;
    }
    if (width < table->least_numbers_width)
        table->least_numbers_width = width;
    for (int k = 0; k < table->column_count; k++)
        if (!survey_cell(table, &table->columns[k]))
            return false;
    return check_meaning(table);
}

/* Empty rows, from the given line on. In a table of one column they are missing values. */
static bool survey_gap(Table *table, int line, int count) {
    if (count == 0 || table->header->headings.count > 1)
        return true;
    if (!table->skips_missing)
        return refuse_cell(table, table->columns, (Cell){{"", 0}, line, table->rows + 1},
                           "is missing; " SKIP_ADVICE);
    for (int k = 0; k < count; k++) {
        table->rows++;
        APPEND(table->arena, table->skipped, table->skipped_count, table->rows);
    }
    return true;
}

static bool survey_rows(Table *table) {
    Cursor cursor = table->header->body;
    int gap_line = 0, gap = 0;
    for (;;) {
        if (!survey_comments(table, &cursor))
            return false;
        if (!next_row(&cursor, &table->row))
            break;
        if (table->row.filled == 0 && !table->row.fault) {
            gap_line = gap++ ? gap_line : table->row.line;
            continue;
        }
        if (!survey_gap(table, gap_line, gap) || !survey_row(table))
            return false;
        gap = 0;
    }
    if (table->rows == 0)
        return refuse_at(table->error, table->header->file, table->header->line,
                         "there are no rows below the header");
    if (table->rows == table->skipped_count)
        return refuse_at(table->error, table->header->file, 0, "every row has a missing value");
    /* A row may leave off notes at its end; if it lacks a number, there is no telling which. */
    return table->narrowest.count >= table->numbers_width ||
           refuse_width(table, table->narrowest.line, table->narrowest.count);
}

static bool any_has_decimal(const Table *table, bool comma) {
    for (int k = 0; k < table->column_count; k++)
        if (table->columns[k].decimal[comma] || table->columns[k].thousands[!comma])
            return true;
    return false;
}

/* Whether 1.234 stands among whole numbers that it would follow well if it were in the thousands.
 * Who writes 2.000 for two would write 950.000 too. */
static bool points_may_group(const Table *table, const Survey *column) {
    const char separator = table->header->body.separator;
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
static char resolve(const Table *table, const Survey *column, bool comma, const bool shown[2]) {
    const char mark = comma ? ',' : '.', other = comma ? '.' : ',';
    if (table->header->decimal)
        return table->header->decimal;
    if (column->thousands[comma])
        return column->decimal[comma] ? 0 : other;
    if (column->decimal[comma] || column->thousands[!comma])
        return column->decimal[!comma] ? 0 : mark;
    if (comma && !shown[comma] && groups_by_commas(column->dress))
        return other;
    if (shown[!comma])
        return 0;
    return shown[comma] || !(comma || points_may_group(table, column)) ? mark : 0;
}

/* Unless the column itself shows its decimal mark, or nothing speaks against a decimal point. */
static bool is_guess(const Table *table, const Survey *column, bool comma, const bool shown[2]) {
    if (table->header->decimal || column->decimal[comma])
        return false;
    return comma || column->mark == ',' ||
           (!shown[0] && (table->header->body.separator == ';' ||
                          column->largest_whole > column->largest_doubtful));
}

static void note_cell(const Table *table, const Survey *column, Cell cell) {
    if (!cell.line)
        return;
    char *const literal = NEW(table->scratch, char, cell.field.length + LITERAL_GROWTH);
    write_literal(literal, cell.field, column->mark);
    note_line(table->notes, cell.line,
              "in column \"%.80s\", %.*s is read as %.40s, and others like it in the same way",
              table->header->headings.texts[column->heading],
              cell.field.length < LONGEST_SHOWN ? (int)cell.field.length : LONGEST_SHOWN,
              cell.field.start, literal);
}

static bool resolve_marks(const Table *table) {
    const bool shown[] = {any_has_decimal(table, false), any_has_decimal(table, true)};
    for (Survey *column = table->columns; column < table->columns + table->column_count; column++)
        for (int comma = 0; comma < 2; comma++) {
            if (!column->doubtful[comma].line)
                continue;
            const char mark = resolve(table, column, comma, shown);
            if (!mark || (column->mark && column->mark != mark))
                return refuse_cell(table, column, column->doubtful[comma],
                                   "may have three decimals, or be in the thousands: name the "
                                   "decimal mark in a first line, \"decimal=,\" or \"decimal=.\"");
            column->mark = mark;
            if (is_guess(table, column, comma, shown) &&
                column->doubtful[comma].line != column->dressed.line)
                note_cell(table, column, column->doubtful[comma]);
        }
    return true;
}

static bool has_too_many_lines(const char *text) {
    for (int lines = 0; *text; lines++) {
        if (lines == MOST_DATA_ROWS)
            return true;
        text += strcspn(text, "\r\n");
        while (*text == '\r' || *text == '\n')
            text++;
    }
    return false;
}

static bool write_rows(Table *table) {
    Summaries *const summaries =
        summaries_start(table->scratch, table->column_count, table->notes, table->error);
    const char **const literals = NEW(table->scratch, const char *, table->column_count);
    Cursor cursor = table->header->body;
    int next_line = cursor.line;
    while (skip_comments(&cursor), next_row(&cursor, &table->row)) {
        if (table->row.filled == 0)
            continue;
        const bool after_break = table->row.line > next_line;
        next_line = cursor.line;
        if (table->ditto_line)
            replace_dittos(table);
        if (is_skipped(table))
            continue;
        for (int k = 0; k < table->column_count; k++) {
            Survey *const column = &table->columns[k];
            literals[k] = column->end;
            column->end =
                write_literal(column->end, table->row.fields[column->heading], column->mark);
        }
        if (!summaries_add(summaries, &table->row, literals, after_break))
            return false;
    }
    return summaries_finish(summaries);
}

static void note_readings(const Table *table) {
    for (int k = 0; k < table->column_count; k++) {
        const Survey *const column = &table->columns[k];
        note_cell(table, column, column->dressed);
        for (Sign sign = SIGN_BRACKETS; sign <= SIGN_TRAILING; sign++)
            if (column->signs[sign].line != column->dressed.line)
                note_cell(table, column, column->signs[sign]);
    }
    if (table->ditto_line)
        note_line(table->notes, table->ditto_line, "ditto marks are read as the value above them");
    if (table->commented_line)
        note_line(
            table->notes, table->commented_line,
            "rows that begin with \"# \" are left out; to keep one, put its first field in quotes");
}

static bool check_commas(const Table *table) {
    return table->header->body.separator != ',' ||
           table->least_numbers_width == table->numbers_width ||
           check_split_numbers(table->header, table->least_numbers_width, table->used_width,
                               table->notes, table->error);
}

bool read_csv_rows(const FileNotes *notes, const Header *header, const int *column_under,
                   Error *error) {
    Arena *const arena = notes->arena;
    Data *const data = &notes->model->data;
    if (has_too_many_lines(header->body.at))
        return refuse_at(error, header->file, 0, "too many rows: the limit is %d", MOST_DATA_ROWS);
    Arena *const scratch = header->headings.arena;
    Table table = {.header = header,
                   .notes = notes,
                   .arena = arena,
                   .least_numbers_width = MOST_DATA_COLUMNS,
                   .scratch = scratch,
                   .skips_missing = data->skips_missing,
                   .error = error,
                   .columns = NEW(scratch, Survey, data->column_count),
                   .column_count = data->column_count,
                   .row.fields = NEW(scratch, Field, MOST_DATA_COLUMNS),
                   .narrowest.count = header->headings.count};
    for (int i = 0; i < header->headings.count; i++)
        if (column_under[i] != NO_NAME) {
            table.columns[column_under[i]].heading = i;
            table.used_width = i + 1;
        }
    if (!survey_rows(&table) || !check_commas(&table) || !resolve_marks(&table))
        return false;
    for (int k = 0; k < data->column_count; k++)
        data->columns[k].texts = table.columns[k].end = NEW(arena, char, table.columns[k].size);
    if (!write_rows(&table))
        return false;
    note_readings(&table);
    data->row_count = table.rows - table.skipped_count;
    data->skipped = table.skipped;
    data->skipped_count = table.skipped_count;
    return true;
}
