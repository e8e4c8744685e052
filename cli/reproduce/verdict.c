#include "cli/reproduce/verdict.h"

#include "cli/print/buffer.h"

/* An order estimated from three errors scatters about the true one. */
static const double order_tolerance = 0.1;

/* Hexadecimal arithmetic kept up to three bits fewer than the 24 that are tried. */
static const double rounding_margin = 8;

const char *verdict_name(Verdict verdict) {
    static const char *const names[VERDICT_COUNT] = {
        [VERDICT_AGREES] = "agrees",   [VERDICT_CLOSE] = "close",
        [VERDICT_DIFFERS] = "differs", [VERDICT_NOT_REACHED] = "not reached",
        [VERDICT_SIMILAR] = "similar", [VERDICT_UNLIKE] = "unlike"};
    return names[verdict];
}

static double gap_of(const PaperRow *row, const Line *line, int column) {
    return fabs(line->cells[column].value.nearest - row->printed[column].value);
}

static Verdict agrees_if(bool condition) {
    return condition ? VERDICT_AGREES : VERDICT_DIFFERS;
}

Verdict judge_cell(const PaperTable *table, const PaperRow *row, const Line *line, int column) {
    const Printed *const printed = &row->printed[column];
    const Cell *const cell = &line->cells[column];
    const Measure measure = table->columns[column].measure;
    const double value = cell->value.nearest;
    if (!printed->text || !cell->command || !table->columns[column].judged)
        return VERDICT_NONE;
    if (!cell->found)
        return VERDICT_NOT_REACHED;
    if (measure == MEASURE_ORDER)
        return cell->inconclusive ? VERDICT_NONE
                                  : agrees_if(fabs(value / printed->value - 1) <= order_tolerance);
    if (table->factor > 0)
        return fabs(log(value / printed->value)) <= log(table->factor) ? VERDICT_SIMILAR
                                                                       : VERDICT_UNLIKE;
    if (printed->is_bound)
        return agrees_if(value <= printed->value);
    /* A whole unit, since a printed digit may be cut as well as rounded. */
    if (gap_of(row, line, column) < printed->unit)
        return VERDICT_AGREES;
    /* A count alone does not part two runs that end at one point. */
    return measure == MEASURE_ITERATIONS || gap_of(row, line, column) < table->close
               ? VERDICT_CLOSE
               : VERDICT_DIFFERS;
}

static bool falls_short(Verdict verdict) {
    return verdict != VERDICT_NONE && verdict != VERDICT_AGREES && verdict != VERDICT_SIMILAR;
}

static void put_difference(Buffer *out, const PaperTable *table, const PaperRow *row,
                           const Line *line, int j) {
    const PaperColumn *const column = &table->columns[j];
    const double value = line->cells[j].value.nearest;
    const double printed = row->printed[j].value;
    const double gap = gap_of(row, line, j);
    put(out, out->length > 0 ? ", " : "");
    if (table->factor > 0 || column->measure == MEASURE_ORDER)
        put(out, column->heading);
    else if (column->measure == MEASURE_ITERATIONS)
        put_format(out, "%s %+.0f", column->heading, value - printed);
    else if (column->measure == MEASURE_MERIT)
        put_format(out, "%.3g times the print", value / printed);
    else
        put_format(out, "%s by %s", column->heading,
                   value_text(out->arena, (Value){.nearest = gap}, gap < 10 ? 1 : 2));
}

/* Of a point, only the component that is furthest off is named, and f only if x agrees. */
static const char *describe(Arena *arena, const PaperTable *table, const PaperRow *row,
                            const Line *line) {
    int furthest = -1;
    for (int j = 0; j < table->column_count; j++)
        if (table->columns[j].measure == MEASURE_X &&
            falls_short(judge_cell(table, row, line, j)) &&
            (furthest < 0 || gap_of(row, line, j) > gap_of(row, line, furthest)))
            furthest = j;
    Buffer out = {.arena = arena};
    for (int j = 0; j < table->column_count; j++) {
        const bool is_count = table->columns[j].measure == MEASURE_ITERATIONS;
        const bool matters =
            furthest < 0 || j == furthest || (is_count && line->verdict == VERDICT_CLOSE);
        if (matters && line->cells[j].found && falls_short(judge_cell(table, row, line, j)))
            put_difference(&out, table, row, line, j);
    }
    return out.bytes ? out.bytes : "";
}

void judge_line(Arena *arena, const PaperTable *table, const PaperRow *row, Line *line) {
    for (int j = 0; j < table->column_count; j++) {
        const Verdict verdict = judge_cell(table, row, line, j);
        line->verdict = verdict > line->verdict ? verdict : line->verdict;
    }
    line->detail = describe(arena, table, row, line);
}

Rounding judge_rounding(const PaperTable *table, const PaperRow *row, const Line *line) {
    for (int j = 0; j < table->column_count; j++) {
        const Cell *const cell = &line->cells[j];
        const double reach = rounding_margin * cell->spread + row->printed[j].unit;
        const bool in_reach = cell->found ? gap_of(row, line, j) < reach : isinf(cell->spread);
        if (falls_short(judge_cell(table, row, line, j)) && !in_reach)
            return ROUNDING_CANNOT_EXPLAIN;
    }
    return ROUNDING_COULD_EXPLAIN;
}
