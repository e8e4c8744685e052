#include "read/csv/csv.h"

#include "model/limits.h"
#include "read/csv/csv_split.h"
#include "read/csv/csv_summary.h"

#include <string.h>

typedef struct {
    Sheet sheet;
    Arena *arena;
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

static bool refuse_width(const Table *table, int line, int count) {
    const Header *const header = table->sheet.header;
    const int width = header->headings.count;
    const char separator = header->body.separator;
    return refuse_at(table->sheet.error, header->file, line,
                     "this row has %d field%s, but the header on line %d has %d%s", count,
                     count == 1 ? "" : "s", header->line, width,
                     separator == SEPARATOR_BLANKS       ? "; quote any text that holds a blank"
                     : separator == ',' && count > width ? "; with decimal commas, separate the "
                                                           "fields by semicolons"
                                                         : "");
}

static bool check_shape(Table *table) {
    const Header *const header = table->sheet.header;
    const Row *const row = &table->row;
    const int width = header->headings.count;
    if (row->fault == ROW_OPEN_QUOTE)
        return refuse_at(table->sheet.error, header->file, row->line, "a quote is never closed");
    if (row->fault == ROW_TOO_WIDE)
        return refuse_at(table->sheet.error, header->file, row->line,
                         "too many columns: the limit is %d", MOST_DATA_COLUMNS);
    if (row->filled > width || (header->body.separator == SEPARATOR_BLANKS && row->count < width))
        return refuse_width(table, row->line, row->filled);
    if (row->count < table->narrowest.count) {
        table->narrowest.count = row->count;
        table->narrowest.line = row->line;
    }
    return true;
}

static bool refuse_as_comment(const Table *table) {
    return refuse_at(table->sheet.error, table->sheet.header->file, table->row.line,
                     "is this row a comment? Begin it with \"# \" if so, and else put its first "
                     "field in quotes");
}

/* (1), (2), (3) */
static bool numbers_the_columns(const Table *table) {
    const Row *const row = &table->row;
    for (int i = 0; i < row->filled; i++) {
        const Field field = row->fields[i];
        if (field.length > 0 && (*field.start != '(' || field.length > strlen("(99)") ||
                                 !is_number(field) || size_of_number(field) != i + 1))
            return false;
    }
    return row->filled > 1;
}

/* For a row with all its numbers, which may yet be no measurement. */
static bool check_meaning(const Table *table) {
    if (*table->row.start == '#' && !begins_with_colour(table->row.start))
        return refuse_as_comment(table);
    return table->rows > 1 || !numbers_the_columns(table) ||
           refuse_at(table->sheet.error, table->sheet.header->file, table->row.line,
                     "does this row number the columns? Begin it with \"# \" if so, and else "
                     "write minus signs for its brackets");
}

/* Whether the comment would be a whole row, with a name such as "% fat" in its first field. */
static bool reads_as_named_row(Table *table, Cursor cursor) {
    Row *const row = &table->row;
    const char *const line = cursor.at;
    if (memchr(line, '"', strcspn(line, "\r\n")) || !next_row(&cursor, row) || row->fault ||
        row->filled > table->sheet.header->headings.count)
        return false;
    for (int k = 0; k < table->sheet.column_count; k++)
        if (!is_number(field_at(row, table->sheet.columns[k].heading)))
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
    for (int k = 0; k < table->sheet.column_count; k++) {
        Survey *const column = &table->sheet.columns[k];
        if (table->ditto_line && column->above.start && is_ditto(field_at(row, column->heading)))
            row->fields[column->heading] = column->above;
        column->above = field_at(row, column->heading);
    }
}

static bool is_skipped(const Table *table) {
    for (int k = 0; table->skips_missing && k < table->sheet.column_count; k++)
        if (marks_missing_value(field_at(&table->row, table->sheet.columns[k].heading)))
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
    for (int k = 0; k < table->sheet.column_count; k++) {
        Survey *const column = &table->sheet.columns[k];
        const Cell cell = {field_at(&table->row, column->heading), table->row.line, table->rows};
        if (!survey_cell(&table->sheet, column, cell,
                         table->rows == 1 && table->numbers_width == 0))
            return false;
    }
    return check_meaning(table);
}

/* Empty rows, from the given line on. In a table of one column they are missing values. */
static bool survey_gap(Table *table, int line, int count) {
    if (count == 0 || table->sheet.header->headings.count > 1)
        return true;
    if (!table->skips_missing)
        return refuse_cell(&table->sheet, table->sheet.columns,
                           (Cell){{"", 0}, line, table->rows + 1}, "is missing; " SKIP_ADVICE);
    for (int k = 0; k < count; k++) {
        table->rows++;
        APPEND(table->arena, table->skipped, table->skipped_count, table->rows);
    }
    return true;
}

static bool survey_rows(Table *table) {
    Cursor cursor = table->sheet.header->body;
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
        return refuse_at(table->sheet.error, table->sheet.header->file, table->sheet.header->line,
                         "there are no rows below the header");
    if (table->rows == table->skipped_count)
        return refuse_at(table->sheet.error, table->sheet.header->file, 0,
                         "every row has a missing value");
    /* A row may leave off notes at its end; if it lacks a number, there is no telling which. */
    return table->narrowest.count >= table->numbers_width ||
           refuse_width(table, table->narrowest.line, table->narrowest.count);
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
    Summaries *const summaries = summaries_start(table->sheet.scratch, table->sheet.column_count,
                                                 table->sheet.notes, table->sheet.error);
    const char **const literals =
        NEW(table->sheet.scratch, const char *, table->sheet.column_count);
    Cursor cursor = table->sheet.header->body;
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
        for (int k = 0; k < table->sheet.column_count; k++) {
            Survey *const column = &table->sheet.columns[k];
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
    note_dresses(&table->sheet);
    if (table->ditto_line)
        note_line(table->sheet.notes, table->ditto_line,
                  "ditto marks are read as the value above them");
    if (table->commented_line)
        note_line(
            table->sheet.notes, table->commented_line,
            "rows that begin with \"# \" are left out; to keep one, put its first field in quotes");
}

static bool check_commas(const Table *table) {
    return table->sheet.header->body.separator != ',' ||
           table->least_numbers_width == table->numbers_width ||
           check_split_numbers(table->sheet.header, table->least_numbers_width, table->used_width,
                               table->sheet.notes, table->sheet.error);
}

bool read_csv_rows(const FileNotes *notes, const Header *header, const int *column_under,
                   Error *error) {
    Arena *const arena = notes->arena;
    Data *const data = &notes->model->data;
    if (has_too_many_lines(header->body.at))
        return refuse_at(error, header->file, 0, "too many rows: the limit is %d", MOST_DATA_ROWS);
    Arena *const scratch = header->headings.arena;
    Table table = {.sheet = {header, notes, scratch, error,
                             NEW(scratch, Survey, data->column_count), data->column_count},
                   .arena = arena,
                   .least_numbers_width = MOST_DATA_COLUMNS,
                   .skips_missing = data->skips_missing,
                   .row.fields = NEW(scratch, Field, MOST_DATA_COLUMNS),
                   .narrowest.count = header->headings.count};
    for (int i = 0; i < header->headings.count; i++)
        if (column_under[i] != NO_NAME) {
            table.sheet.columns[column_under[i]].heading = i;
            table.used_width = i + 1;
        }
    if (!survey_rows(&table) || !check_commas(&table) || !resolve_marks(&table.sheet))
        return false;
    for (int k = 0; k < data->column_count; k++)
        data->columns[k].texts = table.sheet.columns[k].end =
            NEW(arena, char, table.sheet.columns[k].size);
    if (!write_rows(&table))
        return false;
    note_readings(&table);
    data->row_count = table.rows - table.skipped_count;
    data->skipped = table.skipped;
    data->skipped_count = table.skipped_count;
    return true;
}
