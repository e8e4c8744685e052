#include "cli/print/layout.h"

#include <string.h>

#include "cli/print/unicode.h"

static int larger(int a, int b) {
    return a > b ? a : b;
}

static int width_of(const char *text) {
    return display_width(text, strlen(text));
}

static int width_before(const TableColumn *column, const char *cell) {
    if (column->alignment == ALIGN_LEFT)
        return 0;
    return column->alignment == ALIGN_RIGHT ? width_of(cell) : (int)strcspn(cell, ".e ");
}

void table_add_column(Table *table, const char *heading, Alignment alignment) {
    const TableColumn column = {printable(table->arena, heading), alignment,
                                .cells = NEW(table->arena, const char *, table->row_count)};
    APPEND(table->arena, table->columns, table->column_count, column);
}

void table_set(Table *table, int row, const char *text) {
    TableColumn *const column = &table->columns[table->column_count - 1];
    const char *const cell = column->cells[row] = printable(table->arena, text);
    const int before = width_before(column, cell);
    column->before = larger(column->before, before);
    column->after = larger(column->after, width_of(cell) - before);
}

static int column_width(const TableColumn *column) {
    const int cells = column->before + column->after;
    return cells > 0 ? larger(cells, width_of(column->heading)) : 0;
}

int table_width(const Table *table) {
    int width = -COLUMN_GAP;
    for (int j = 0; j < table->column_count; j++)
        if (column_width(&table->columns[j]) > 0)
            width += COLUMN_GAP + column_width(&table->columns[j]);
    return width;
}

static int cell_indent(const TableColumn *column, const char *cell) {
    if (column->alignment == ALIGN_LEFT)
        return 0;
    return column_width(column) - column->after - width_before(column, cell);
}

/* Over numbers a heading starts with the units, where even the shortest has a digit. */
static int heading_indent(const TableColumn *column) {
    const int at_right = column_width(column) - width_of(column->heading);
    const int at_units = cell_indent(column, "0");
    return column->alignment == ALIGN_RIGHT || at_right < at_units ? at_right : at_units;
}

void put_table(Buffer *out, const Table *table) {
    for (int row = -1; row < table->row_count; row++) {
        for (int j = 0; j < table->column_count; j++) {
            const TableColumn *const column = &table->columns[j];
            const int width = column_width(column);
            if (width == 0)
                continue;
            const char *const text = row < 0              ? column->heading
                                     : column->cells[row] ? column->cells[row]
                                                          : "";
            const int indent = row < 0 ? heading_indent(column) : cell_indent(column, text);
            put_spaces(out, indent);
            put(out, text);
            put_spaces(out, width - indent - width_of(text) + COLUMN_GAP);
        }
        end_line(out);
    }
}

/* How many bytes of the text go on a line with `room` columns. */
static size_t line_length(const char *text, int room) {
    size_t length = 0;
    size_t last_space = 0;
    while (text[length]) {
        const size_t next = (size_t)first_character(text + length).length;
        if (text[length] == ' ')
            last_space = length;
        room -= display_width(text + length, next);
        if (room < 0 && length > 0)
            return last_space > 0 ? last_space : length;
        length += next;
    }
    return length;
}

void put_entry(Buffer *out, const char *label, int indent, const char *text, int width) {
    label = printable(out->arena, label);
    text = printable(out->arena, text);
    put(out, label);
    int column = width_of(label);
    if (column > 0 && column + COLUMN_GAP > indent) {
        end_line(out);
        column = 0;
    }
    do {
        const size_t length = line_length(text, width - indent);
        put_spaces(out, indent - column);
        put_bytes(out, text, length);
        end_line(out);
        text += length + strspn(text + length, " ");
        column = 0;
    } while (*text);
}
