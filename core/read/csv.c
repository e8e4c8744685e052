#include "read/csv.h"

#include "model/limits.h"
#include "read/csv_number.h"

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
    Cell doubtful[2]; /* the first such */
    char mark;        /* the decimal one, in those */
    char *end;        /* of the literals written so far */
} Survey;

typedef struct {
    const Header *header;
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
    bool labelled_as_summary; /* the first row is, so that such words are the names of cases */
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
    char *const literal = NEW(table->scratch, char, number.length + 1);
    write_literal(literal, number, '.');
    const bool infinite = isinf(nearest_double(literal));
    arena_rewind(table->scratch, mark);
    return infinite;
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
    column->size += cell.field.length + 1;
    column->decimal[marks.decimal == ','] |= marks.decimal != 0;
    column->thousands[marks.thousands == ','] |= marks.thousands != 0;
    column->unmarked |= !marks.decimal && !marks.thousands && !marks.doubtful;
    if (marks.doubtful && !column->doubtful[marks.doubtful == ','].line)
        column->doubtful[marks.doubtful == ','] = cell;
    return true;
}

/* The word that makes this a row of totals or the like, or NULL. */
static const char *summary_label(const Row *row) {
    static const char *const words[] = {
        "total", "totals", "subtotal",   "grand total", "sum",     "mean",   "average", "median",
        "summe", "gesamt", "mittelwert", "somme",       "moyenne", "totale", "suma"};
    for (const Field *field = row->fields; field < row->fields + row->filled; field++) {
        if (field->length == 0 || *field->start < 'A')
            continue;
        const size_t length = field->length - (field->start[field->length - 1] == ':');
        for (size_t i = 0; i < sizeof words / sizeof *words; i++)
            if (length == strlen(words[i]) && strncasecmp(field->start, words[i], length) == 0)
                return words[i];
    }
    return NULL;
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
    for (int i = row->filled; i > table->numbers_width; i--)
        if (is_number(row->fields[i - 1]))
            table->numbers_width = i;
    return true;
}

/* For a row with all its numbers, which may yet be no measurement. */
static bool check_meaning(Table *table) {
    const char *const file = table->header->file, *const label = summary_label(&table->row);
    if (*table->row.start == '#')
        return refuse_at(table->error, file, table->row.line,
                         "is this row a comment? Put a blank after the # if so, and else put its "
                         "first field in quotes");
    table->labelled_as_summary |= label && table->rows == table->skipped_count + 1;
    return !label || table->labelled_as_summary ||
           refuse_at(table->error, file, table->row.line,
                     "a row labelled \"%s\" looks like a summary of the others: begin it with "
                     "\"# \" to leave it out, or change the label",
                     label);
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
    if (is_skipped(table)) {
        APPEND(table->arena, table->skipped, table->skipped_count, table->rows);
        return true;
    }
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
    while (skip_comments(&cursor), next_row(&cursor, &table->row)) {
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
    if (shown[!comma])
        return 0;
    /* Semicolons come from lands where 987 is followed by 1.234. */
    const bool suspect = comma || (table->header->body.separator == ';' && column->unmarked);
    return shown[comma] || !suspect ? mark : 0;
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

static void write_rows(Table *table) {
    Cursor cursor = table->header->body;
    while (skip_comments(&cursor), next_row(&cursor, &table->row)) {
        if (table->row.filled == 0 || is_skipped(table))
            continue;
        for (int k = 0; k < table->column_count; k++) {
            Survey *const column = &table->columns[k];
            column->end =
                write_literal(column->end, table->row.fields[column->heading], column->mark);
        }
    }
}

bool read_csv_rows(Arena *arena, const Header *header, const int *column_under, Data *data,
                   Error *error) {
    if (has_too_many_lines(header->body.at))
        return refuse_at(error, header->file, 0, "too many rows: the limit is %d", MOST_DATA_ROWS);
    Arena *const scratch = header->headings.arena;
    Table table = {.header = header,
                   .arena = arena,
                   .scratch = scratch,
                   .skips_missing = data->skips_missing,
                   .error = error,
                   .columns = NEW(scratch, Survey, data->column_count),
                   .column_count = data->column_count,
                   .row.fields = NEW(scratch, Field, MOST_DATA_COLUMNS),
                   .narrowest.count = header->headings.count};
    for (int i = 0; i < header->headings.count; i++)
        if (column_under[i] != NO_NAME)
            table.columns[column_under[i]].heading = i;
    if (!survey_rows(&table) || !resolve_marks(&table))
        return false;
    for (int k = 0; k < data->column_count; k++)
        data->columns[k].texts = table.columns[k].end = NEW(arena, char, table.columns[k].size);
    write_rows(&table);
    data->row_count = table.rows - table.skipped_count;
    data->skipped = table.skipped;
    data->skipped_count = table.skipped_count;
    return true;
}
