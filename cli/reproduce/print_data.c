#include "cli/reproduce/print.h"

#include <string.h>

#include "cli/print/json.h"
#include "cli/print/json_writer.h"
#include "cli/reproduce/prose.h"
#include "cli/reproduce/verdict.h"

static void put_json_cell(Buffer *out, const PaperTable *table, const PaperRow *row,
                          const Line *line, int j) {
    const Cell *const cell = &line->cells[j];
    json_open_member(out, table->columns[j].heading, "{");
    json_number_member(out, "value", cell->found ? cell->value : (Value){.nearest = NAN},
                       cell->result->printed_digits);
    json_string_member(out, "verdict", verdict_name(judge_cell(table, row, line, j)));
    json_string_member(out, "status", status_name(cell->result->status));
    json_string_member(out, "command", cell->command);
    put(out, "}");
}

static void put_json_line(Buffer *out, const PaperTable *table, const PaperRow *row, int r) {
    const Line *const line = &row->lines[r];
    json_item(out);
    put(out, "{");
    json_string_member(out, "reading", table->readings[r].label);
    json_string_member(out, "verdict", verdict_name(line->verdict));
    json_string_member(out, "detail", line->detail);
    json_open_member(out, "values", "{");
    for (int j = 0; j < table->column_count; j++)
        if (line->cells[j].command)
            put_json_cell(out, table, row, line, j);
    put(out, "}}");
}

/* Printed values are texts, which keep their last zeros. */
static void put_json_row(Buffer *out, const PaperTable *table, const PaperRow *row) {
    json_item(out);
    put(out, "{");
    json_string_member(out, "group", row->group);
    json_string_member(out, "label", row->label);
    json_string_member(out, "problem", row->problem);
    json_string_member(out, "verdict", verdict_name(row->lines->verdict));
    if (row->lines->rounding != ROUNDING_UNTRIED)
        json_flag_member(out, "rounding_could_explain",
                         row->lines->rounding == ROUNDING_COULD_EXPLAIN);
    json_open_member(out, "printed", "{");
    for (int j = 0; j < table->column_count; j++)
        if (row->printed[j].text)
            json_string_member(out, table->columns[j].heading, row->printed[j].text);
    put(out, "}");
    put_json_certificate(out, row->certificate);
    json_open_member(out, "recomputed", "[");
    for (int r = 0; r < table->reading_count; r++)
        put_json_line(out, table, row, r);
    put(out, "]}");
}

void put_paper_json(Buffer *out, const PaperTable *table) {
    put(out, "{");
    json_string_member(out, "table", table->name);
    json_string_member(out, "title", table->title);
    json_string_member(out, "source", table->source);
    json_count_member(out, "bits", table_bits(table));
    json_open_member(out, "notes", "[");
    const Prose prose = prose_of(out->arena, table);
    for (int i = 0; i < prose.count; i++) {
        json_item(out);
        json_string(out, prose.paragraphs[i]);
    }
    put(out, "]");
    json_open_member(out, "rows", "[");
    for (int i = 0; i < table->row_count; i++)
        put_json_row(out, table, &table->rows[i]);
    put(out, "]}\n");
}

void put_paper_csv_header(Buffer *out) {
    put(out, "table,group,row,reading,quantity,printed,recomputed,verdict,row_verdict,"
             "rounding_could_explain,radius,command\n");
}

static void put_csv_cell(Buffer *out, const PaperTable *table, const PaperRow *row, int r, int j) {
    static const char *const rounding_names[] = {[ROUNDING_UNTRIED] = "",
                                                 [ROUNDING_COULD_EXPLAIN] = "true",
                                                 [ROUNDING_CANNOT_EXPLAIN] = "false"};
    const Line *const line = &row->lines[r];
    const Cell *const cell = &line->cells[j];
    const bool has_value = cell->found && value_is_finite(cell->value);
    const char *const fields[] = {
        table->name,
        row->group,
        row->label,
        table->readings[r].label,
        table->columns[j].heading,
        row->printed[j].text,
        has_value ? value_text(out->arena, cell->value, cell->result->printed_digits) : NULL,
        verdict_name(judge_cell(table, row, line, j)),
        verdict_name(line->verdict),
        rounding_names[line->rounding],
        row->certificate.radius,
        cell->command};
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++) {
        const char *const field = fields[i] ? fields[i] : "";
        /* None is a user's text, and none holds a quotation mark. */
        put_format(out, strchr(field, ',') ? "%s\"%s\"" : "%s%s", i > 0 ? "," : "", field);
    }
    put(out, "\n");
}

void put_paper_csv(Buffer *out, const PaperTable *table) {
    for (const PaperRow *row = table->rows; row < table->rows + table->row_count; row++)
        for (int r = 0; r < table->reading_count; r++)
            for (int j = 0; j < table->column_count; j++)
                if (row->lines[r].cells[j].command)
                    put_csv_cell(out, table, row, r, j);
}
