#include "cli/reproduce/print.h"

#include <stdlib.h>
#include <string.h>

#include "cli/print/layout.h"
#include "cli/reproduce/prose.h"
#include "cli/reproduce/verdict.h"

enum {
    SHORT_DIGITS = 3,
    FEW_COLUMNS = 2,
    COMMAND_INDENT = 6,
    POINT_INDENT = 6,
    MOST_FIXED = 1000000
};

/* In the style of the print, and to as many places. */
static const char *cell_text(Arena *arena, const PaperColumn *column, const Printed *printed,
                             const Cell *cell) {
    const double value = cell->value.nearest;
    if (!cell->command)
        return "";
    if (!cell->found || isnan(value))
        return "-";
    if (column->measure == MEASURE_MERIT || column->measure == MEASURE_ERROR ||
        fabs(value) >= MOST_FIXED)
        return value_text_scientific(arena, cell->value, SHORT_DIGITS);
    if (column->measure == MEASURE_ORDER)
        return arena_format(arena, "%.2f", value);
    return arena_format(arena, "%.*f", printed->text ? (int)lround(-log10(printed->unit)) : 0,
                        value);
}

static const char *printed_text(Arena *arena, const Printed *printed) {
    if (!printed->text || !strchr(printed->text, 'e'))
        return printed->text ? printed->text : "";
    return arena_format(
        arena, "%s%s", printed->is_bound ? "<= " : "",
        value_text_scientific(arena, (Value){.nearest = printed->value}, SHORT_DIGITS));
}

static const char *verdict_text(Arena *arena, const Line *line) {
    if (line->verdict == VERDICT_NONE)
        return "cannot tell";
    return arena_format(arena, "%s%s%s%s", verdict_name(line->verdict),
                        line->rounding == ROUNDING_COULD_EXPLAIN ? "*" : "",
                        *line->detail ? ": " : "", line->detail);
}

static const char *radius_text(Arena *arena, const PaperRow *row) {
    return row->certificate.radius ? arena_format(arena, "error <= %s", row->certificate.radius)
                                   : "";
}

/* Each row is a printed line, and under it a line for each reading. A verdict's detail that the
 * page has no room for is left out. */
static void lay_out_stacked(Table *grid, const PaperTable *table, const PaperRow *rows, int count) {
    Arena *const arena = grid->arena;
    const int height = 1 + table->reading_count;
    grid->row_count = count * height;
    table_add_column(grid, table->label, ALIGN_LEFT);
    for (int i = 0; i < count; i++)
        table_set(grid, i * height, rows[i].label);
    table_add_column(grid, "", ALIGN_LEFT);
    for (int i = 0; i < grid->row_count; i++)
        table_set(grid, i, i % height == 0 ? "printed" : table->readings[i % height - 1].label);
    for (int j = 0; j < table->column_count; j++) {
        if (table->columns[j].measure == MEASURE_NONE)
            continue;
        table_add_column(grid, table->columns[j].heading, ALIGN_RIGHT);
        for (int i = 0; i < grid->row_count; i++) {
            const PaperRow *const row = &rows[i / height];
            table_set(grid, i,
                      i % height == 0 ? printed_text(arena, &row->printed[j])
                                      : cell_text(arena, &table->columns[j], &row->printed[j],
                                                  &row->lines[i % height - 1].cells[j]));
        }
    }
    const size_t room = (size_t)abs(PAGE_WIDTH - COLUMN_GAP - table_width(grid));
    table_add_column(grid, "verdict", ALIGN_LEFT);
    for (int i = 0; i < grid->row_count; i++) {
        if (i % height == 0) {
            table_set(grid, i, radius_text(arena, &rows[i / height]));
            continue;
        }
        const char *const text = verdict_text(arena, &rows[i / height].lines[i % height - 1]);
        const size_t first_clause = strcspn(text, ",");
        const size_t length = strlen(text) <= room   ? strlen(text)
                              : first_clause <= room ? first_clause
                                                     : strcspn(text, ":");
        table_set(grid, i, arena_copy_text(arena, text, length));
    }
}

static void lay_out_beside(Table *grid, const PaperTable *table, const PaperRow *rows, int count) {
    Arena *const arena = grid->arena;
    const char *const prefix = table->column_count <= FEW_COLUMNS ? "printed " : "";
    grid->row_count = count;
    table_add_column(grid, table->label, ALIGN_RIGHT);
    for (int i = 0; i < count; i++)
        table_set(grid, i, rows[i].label);
    for (int j = 0; j < table->column_count; j++) {
        const PaperColumn *const column = &table->columns[j];
        table_add_column(grid, arena_format(arena, "%s%s", prefix, column->heading), ALIGN_RIGHT);
        for (int i = 0; i < count; i++)
            table_set(grid, i, printed_text(arena, &rows[i].printed[j]));
        table_add_column(grid, rows->printed[j].text ? table->readings->label : column->heading,
                         ALIGN_RIGHT);
        for (int i = 0; i < count; i++)
            table_set(grid, i,
                      cell_text(arena, column, &rows[i].printed[j], &rows[i].lines->cells[j]));
    }
    table_add_column(grid, "verdict", ALIGN_LEFT);
    for (int i = 0; i < count; i++)
        table_set(grid, i, verdict_text(arena, rows[i].lines));
}

static void put_paragraph(Buffer *out, const char *text) {
    put_entry(out, "", 0, text, PAGE_WIDTH);
}

/* One component a line, so that the digits that settle can be seen. */
static void put_point(Buffer *out, const PaperTable *table, const PaperRow *row) {
    const Cell *const cell = row->lines->cells;
    const Result *const result = cell->result;
    put_format(out, "%s = %s, to %d digits:\n", table->label, row->label, result->printed_digits);
    for (int j = 0; j < cell->model->variable_count; j++) {
        const Value x =
            row->is_iterate ? result->trace[cell->iterate].x[j] : result->variables[j].value;
        put_entry(out, arena_format(out->arena, "  %s", cell->model->variables[j].name),
                  POINT_INDENT, value_text(out->arena, x, result->printed_digits), PAGE_WIDTH);
    }
}

/* Where the paper's data are lost, the points are those of other problems. */
static void put_points(Buffer *out, const PaperTable *table, const PaperRow *rows, int count) {
    if (table_bits(table) <= DOUBLE_BITS || table->factor > 0)
        return;
    put(out, "\n");
    for (int i = 0; i < count; i++)
        if (rows[i].lines->cells->found)
            put_point(out, table, &rows[i]);
}

static void put_group(Buffer *out, const PaperTable *table, const PaperRow *rows, int count) {
    Table grid = {.arena = out->arena};
    (table->stacked ? lay_out_stacked : lay_out_beside)(&grid, table, rows, count);
    put(out, "\n");
    if (*rows->group)
        put_paragraph(out, rows->group);
    put_table(out, &grid);
    const Line *const last = rows[count - 1].lines;
    const Result *const result = last->cells->result;
    if (last->verdict == VERDICT_NOT_REACHED && result->message)
        put_paragraph(out, arena_format(out->arena, "The run ends at iteration %ld: %s",
                                        result->iterations, result->message));
    put_points(out, table, rows, count);
}

static void put_tally(Buffer *out, const PaperTable *table) {
    int verdicts[VERDICT_COUNT] = {0};
    int tried = 0;
    int explained = 0;
    for (int i = 0; i < table->row_count; i++) {
        const Line *const line = table->rows[i].lines;
        verdicts[line->verdict]++;
        tried += line->rounding != ROUNDING_UNTRIED;
        explained += line->rounding == ROUNDING_COULD_EXPLAIN;
    }
    Buffer text = {.arena = out->arena};
    if (table->precision.name)
        put_format(&text, "Verdicts at %s %s", table->precision.value, table->precision.name);
    else
        put(&text, "Verdicts in double");
    const char *separator = ":";
    for (Verdict verdict = 0; verdict < VERDICT_COUNT; verdict++)
        if (verdicts[verdict] > 0) {
            put_format(&text, "%s %s %d", separator,
                       verdict == VERDICT_NONE ? "cannot tell" : verdict_name(verdict),
                       verdicts[verdict]);
            separator = ",";
        }
    put(&text, ".");
    if (verdicts[VERDICT_CLOSE] > 0)
        put_format(&text, " Close is x and f within %g, whatever the count.", table->close);
    if (tried > 0)
        put(&text, " Going by this run and those at 24, 27 and 53 bits, rounding ");
    if (explained > 0)
        put_format(&text, "could explain %d (*) of the %d that do not agree.", explained, tried);
    else if (tried > 0)
        put(&text, "could not explain any row that does not agree.");
    put_paragraph(out, text.bytes);
}

/* Broken before an option, so that a shell still reads it as one. */
static void put_command(Buffer *out, const char *command) {
    size_t column = 2;
    put(out, "  ");
    while (*command) {
        const char *const next = strstr(command + 1, " --");
        const size_t length = next ? (size_t)(next - command) : strlen(command);
        if (column + length + strlen(" \\") > PAGE_WIDTH) {
            put(out, " \\\n");
            put_spaces(out, COMMAND_INDENT - 1);
            column = COMMAND_INDENT - 1;
        }
        put_bytes(out, command, length);
        column += length;
        command += length;
    }
    put(out, "\n");
}

static void put_row_commands(Buffer *out, const PaperTable *table, const PaperRow *row) {
    const Result *previous = NULL;
    for (int r = 0; r < table->reading_count; r++)
        for (int j = 0; j < table->column_count; j++) {
            const Cell *const cell = &row->lines[r].cells[j];
            if (cell->command && cell->result != previous) {
                put_command(out, cell->command);
                previous = cell->result;
            }
        }
}

static void put_commands(Buffer *out, const PaperTable *table) {
    put(out, table->other_rows ? "\nThe first row comes from:\n" : "\nThe rows come from:\n");
    for (int i = 0; i < (table->other_rows ? 1 : table->row_count); i++)
        if (table->rows[i].opens_group)
            put_row_commands(out, table, &table->rows[i]);
    if (table->other_rows)
        put_paragraph(out, table->other_rows);
}

void put_paper_text(Buffer *out, const PaperTable *table) {
    put_paragraph(out, arena_format(out->arena, "%s: %s", table->name, table->title));
    put_entry(out, "", 2, table->source, PAGE_WIDTH);
    for (int first = 0, end = 1; first < table->row_count; first = end++) {
        while (end < table->row_count && !table->rows[end].opens_group)
            end++;
        put_group(out, table, &table->rows[first], end - first);
    }
    put(out, "\n");
    put_tally(out, table);
    if (table->rows->certificate.radius)
        put_paragraph(out, "Each error is proved, as by kkt check --certify: a solution lies "
                           "within it of the printed x.");
    const Prose prose = prose_of(out->arena, table);
    for (int i = 0; i < prose.count; i++)
        put_paragraph(out, prose.paragraphs[i]);
    put_commands(out, table);
}
