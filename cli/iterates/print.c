#include "cli/iterates/iterates.h"

#include "cli/print/csv.h"
#include "cli/print/json_writer.h"
#include "cli/print/layout.h"

enum { DIFFERENCE_DIGITS = 2, LABEL_WIDTH = 12 };

static const char *const verdicts[] = {[AGREEMENT_TO_THE_DIGIT] = "agrees",
                                       [AGREEMENT_WITHIN_ROUNDING] = "within rounding",
                                       [AGREEMENT_NONE] = "differs",
                                       [AGREEMENT_NOT_REACHED] = "not reached"};

static const char *against(const Compared *comparison) {
    return comparison->is_with_method ? "method" : "point";
}

static bool has_iterations(const Iterates *table) {
    return table->is_numbered || table->method;
}

/* What a line of text shows: a row, or one of its comparisons. */
typedef struct {
    const Iterate *row;
    const Compared *comparison; /* or NULL */
} TextLine;

enum { LINE, ITERATION, VERDICT, COLUMN, PRINTED, COMPUTED, SOURCE, TEXT_COLUMNS };

static const char *text_cell(Arena *arena, const Iterates *table, TextLine line, int column) {
    const Compared *const comparison = line.comparison;
    if (column > VERDICT && !comparison)
        return NULL;
    switch (column) {
    case LINE: return arena_format(arena, "%d", line.row->line);
    case ITERATION:
        return has_iterations(table) ? arena_format(arena, "%ld", line.row->iteration) : NULL;
    case VERDICT: return verdicts[comparison ? comparison->agreement : line.row->agreement];
    case COLUMN: return comparison->column;
    case PRINTED: return comparison->printed;
    case COMPUTED: return comparison->computed ? comparison->computed : "undefined";
    default: return comparison->is_with_method ? table->method : "its own point";
    }
}

/* A row has a line for each number that differs, or else one line. */
static void put_text_rows(Buffer *out, const Iterates *table) {
    static const char *const headings[TEXT_COLUMNS] = {"line",    "iter",     "verdict", "column",
                                                       "printed", "computed", "from"};
    TextLine *lines = NULL;
    int count = 0;
    for (const Iterate *row = table->rows; row < table->rows + table->row_count; row++) {
        const int before = count;
        for (int k = 0; k < row->comparison_count; k++)
            if (row->comparisons[k].agreement == AGREEMENT_NONE)
                APPEND(out->arena, lines, count, (TextLine){row, &row->comparisons[k]});
        if (count == before || row->agreement == AGREEMENT_NOT_REACHED)
            APPEND(out->arena, lines, count,
                   (TextLine){row, table->method ? NULL : row->comparisons});
    }
    Table text = {.arena = out->arena, .row_count = count};
    for (int column = 0; column < TEXT_COLUMNS; column++) {
        const bool is_number = column == PRINTED || column == COMPUTED;
        table_add_column(&text, headings[column],
                         column < VERDICT ? ALIGN_RIGHT
                         : is_number      ? ALIGN_POINT
                                          : ALIGN_LEFT);
        for (int i = 0; i < count; i++) {
            const char *const cell = text_cell(out->arena, table, lines[i], column);
            if (cell)
                table_set(&text, i, cell);
        }
    }
    put_table(out, &text);
}

static void put_text(Buffer *out, const Model *model, const Iterates *table) {
    Buffer basis = {.arena = out->arena};
    put_format(&basis, "%s against %s: ", table->file, model->name);
    if (table->has_objective)
        put_format(&basis, "each objective with that of its own point%s",
                   table->method ? ", and " : "");
    if (table->method)
        put_format(&basis, "each row with the iterate of %s", table->method);
    put_entry(out, "", 0, basis.bytes, PAGE_WIDTH);
    end_line(out);
    put_text_rows(out, table);
    end_line(out);
    put_entry(out, "agreeing", LABEL_WIDTH,
              arena_format(out->arena, "%d of %d row%s", agreeing_row_count(table),
                           table->row_count, table->row_count == 1 ? "" : "s"),
              PAGE_WIDTH);
    for (int i = 0; i < table->note_count; i++)
        put_entry(out, "note", LABEL_WIDTH, table->notes[i], PAGE_WIDTH);
}

static void put_json_row(Buffer *out, const Iterates *table, const Iterate *row) {
    json_item(out);
    put(out, "{");
    json_count_member(out, "line", row->line);
    if (has_iterations(table))
        json_count_member(out, "iteration", row->iteration);
    json_string_member(out, "verdict", verdicts[row->agreement]);
    json_open_member(out, "comparisons", "[");
    for (int k = 0; k < row->comparison_count; k++) {
        const Compared *const comparison = &row->comparisons[k];
        json_item(out);
        put(out, "{");
        json_string_member(out, "column", comparison->column);
        json_string_member(out, "against", against(comparison));
        json_string_member(out, "printed", comparison->printed); /* its last zeros count */
        json_key(out, "computed");
        put(out, comparison->computed ? comparison->computed : "null");
        json_number_member(out, "difference", comparison->difference, DIFFERENCE_DIGITS);
        json_string_member(out, "verdict", verdicts[comparison->agreement]);
        put(out, "}");
    }
    put(out, "]}");
}

static void put_json(Buffer *out, const Model *model, const Iterates *table) {
    put(out, "{");
    json_string_member(out, "name", model->name);
    json_string_member(out, "table", table->file);
    json_string_member(out, "method", table->method);
    json_flag_member(out, "agrees", agreeing_row_count(table) == table->row_count);
    json_open_member(out, "rows", "[");
    for (int i = 0; i < table->row_count; i++)
        put_json_row(out, table, &table->rows[i]);
    put(out, "]");
    json_open_member(out, "notes", "[");
    for (int i = 0; i < table->note_count; i++) {
        json_item(out);
        json_string(out, table->notes[i]);
    }
    put(out, "]}\n");
}

static void put_csv_row(Buffer *out, const Iterates *table, const Iterate *row,
                        const Compared *comparison) {
    put_format(out, "%d,", row->line);
    if (has_iterations(table))
        put_format(out, "%ld", row->iteration);
    put(out, ",");
    put_csv_text(out, comparison->column);
    put_format(out, "%s,%s,%s,", against(comparison), comparison->printed,
               comparison->computed ? comparison->computed : "");
    if (comparison->computed)
        put_value(out, comparison->difference, DIFFERENCE_DIGITS);
    put_format(out, ",%s\n", verdicts[comparison->agreement]);
}

static void put_csv(Buffer *out, const Iterates *table) {
    put(out, "line,iteration,column,against,printed,computed,difference,verdict\n");
    for (const Iterate *row = table->rows; row < table->rows + table->row_count; row++)
        for (int k = 0; k < row->comparison_count; k++)
            put_csv_row(out, table, row, &row->comparisons[k]);
}

void put_iterates(Buffer *out, Format format, const Model *model, const Iterates *table) {
    if (format == FORMAT_TEXT)
        put_text(out, model, table);
    else if (format == FORMAT_JSON)
        put_json(out, model, table);
    else
        put_csv(out, table);
}
