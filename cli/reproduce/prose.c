#include "cli/reproduce/prose.h"

#include <stdlib.h>
#include <string.h>

#include "cli/print/buffer.h"
#include "cli/reproduce/verdict.h"

static double number_at(const Json *list, int index) {
    return strtod(list->items[index].text, NULL);
}

static int reading_named(const PaperTable *table, const Json *label) {
    int r = table->reading_count - 1;
    while (r > 0 && !(label && strcmp(table->readings[r].label, label->text) == 0))
        r--;
    return r;
}

static int column_named(const PaperTable *table, const Json *heading) {
    int j = table->column_count - 1;
    while (j > 0 && !(heading && strcmp(table->columns[j].heading, heading->text) == 0))
        j--;
    return j;
}

static bool row_meets(const PaperTable *table, const PaperRow *row, const Json *condition) {
    const Line *const line = &row->lines[reading_named(table, json_member(condition, "reading"))];
    const Json *const heading = json_member(condition, "column");
    const int j = column_named(table, heading);
    const Json *const range = json_member(condition, "between");
    if (range) {
        const double value = line->cells[j].value.nearest;
        return line->cells[j].found && value >= number_at(range, 0) && value <= number_at(range, 1);
    }
    const char *const verdict =
        verdict_name(heading ? judge_cell(table, row, line, j) : line->verdict);
    return verdict && strcmp(verdict, json_member(condition, "verdict")->text) == 0;
}

static bool rows_bear_out(const PaperTable *table, const Json *remark) {
    JSON_EACH (condition, json_member(remark, "if"))
        JSON_EACH (number, json_member(condition, "rows"))
            if (!row_meets(table, &table->rows[strtol(number->text, NULL, 10) - 1], condition))
                return false;
    return true;
}

static bool holds_printed_digits(const PaperTable *table, const PaperRow *row) {
    for (int j = 0; j < table->column_count; j++) {
        const Printed *const printed = &row->printed[j];
        const Measure measure = table->columns[j].measure;
        if (printed->text && measure != MEASURE_NONE && measure != MEASURE_ITERATIONS &&
            ldexp(fabs(printed->value), -table_bits(table)) > printed->unit)
            return false;
    }
    return true;
}

static const char *precision_finding(Arena *arena, const PaperTable *table) {
    int changed = 0;
    int judged = 0;
    bool holds_digits = true;
    for (const PaperRow *row = table->rows; row < table->rows + table->row_count; row++) {
        changed +=
            row->verdict_in_double != VERDICT_NONE && row->verdict_in_double != row->lines->verdict;
        judged += row->lines->verdict != VERDICT_NONE && row->lines->verdict != VERDICT_NOT_REACHED;
        holds_digits = holds_digits && holds_printed_digits(table, row);
    }
    const char *reason = NULL;
    if (changed > 0)
        reason = arena_format(arena, "in double, the verdict changes in %d of the %d rows", changed,
                              table->row_count);
    else if (!holds_digits)
        reason = "it holds fewer digits than are printed";
    else if (table->solution && judged == 0)
        reason = "the runs end before their errors show an order";
    return reason ? arena_format(arena,
                                 "The precision is too low to tell whether the paper is right: %s. "
                                 "Leave out --%s, or raise it.",
                                 reason, table->precision.name)
                  : NULL;
}

static const char *printed_objective_finding(Arena *arena, const PaperTable *table, int reading) {
    Buffer rows = {.arena = arena};
    int count = 0;
    for (int i = 0; i < table->row_count; i++) {
        const Line *const line = &table->rows[i].lines[reading];
        if (line->verdict != VERDICT_AGREES)
            put_format(&rows, "%s%d", count++ > 0 ? ", " : "", i + 1);
    }
    return count > 0 ? arena_format(arena,
                                    "In %d of the %d rows, the printed f differs from f at the "
                                    "printed x. Counting from the top, they are rows %s.",
                                    count, table->row_count, rows.bytes)
                     : NULL;
}

static void add_paragraph(Arena *arena, Prose *prose, const char *text) {
    if (text)
        APPEND(arena, prose->paragraphs, prose->count, text);
}

Prose prose_of(Arena *arena, const PaperTable *table) {
    Prose prose = {0};
    JSON_EACH (note, table->notes)
        add_paragraph(arena, &prose, note->text);
    add_paragraph(arena, &prose, precision_finding(arena, table));
    for (int r = 0; r < table->reading_count; r++)
        if (table->readings[r].at_printed_point)
            add_paragraph(arena, &prose, printed_objective_finding(arena, table, r));
    for (int i = 0; table->remarks && i < table->remarks->count; i++)
        if (rows_bear_out(table, &table->remarks->items[i]))
            add_paragraph(arena, &prose, json_member(&table->remarks->items[i], "text")->text);
    return prose;
}
