#include "cli/print/family_tables.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "cli/print/layout.h"

enum {
    MOST_STRANDS = 12,
    STRANDS_AT_AN_END = 3,
    MOST_TABLE_DIGITS = 75,
    MOST_UNSHARED_ROWS = 2 /* as between the states x[0:N] and the controls u[1:N-1] */
};

static const char gap[] = "...";

/* The indices of a table's rows, rising. NaN stands for those left out. */
typedef struct {
    double *indices;
    int count;
} Rows;

static int by_value(const void *a, const void *b) {
    const double left = *(const double *)a, right = *(const double *)b;
    return (left > right) - (left < right);
}

static Rows rows_of(Arena *arena, const Family *family) {
    Rows rows = {NEW(arena, double, family->members.count), 0};
    int count = 0;
    for (int s = 0; s < family->strand_count; s++)
        for (int i = 0; i < family->strands[s].count; i++)
            rows.indices[count++] = family->strands[s].members[i].index;
    qsort(rows.indices, (size_t)count, sizeof(double), by_value);
    for (int i = 0; i < count; i++)
        if (i == 0 || rows.indices[i] != rows.indices[rows.count - 1])
            rows.indices[rows.count++] = rows.indices[i];
    return rows;
}

/* Makes `rows` the union of both, if that adds few to either. */
static bool share_rows(Arena *arena, Rows *rows, Rows other) {
    const int fewer = rows->count < other.count ? rows->count : other.count;
    const int most = fewer + (fewer / 4 < MOST_UNSHARED_ROWS ? fewer / 4 : MOST_UNSHARED_ROWS);
    if (rows->count > most || other.count > most)
        return false;
    Rows both = {NEW(arena, double, most), 0};
    for (int i = 0, k = 0; i < rows->count || k < other.count;) {
        if (both.count == most)
            return false;
        const double left = i < rows->count ? rows->indices[i] : NAN;
        const double right = k < other.count ? other.indices[k] : NAN;
        const double least = both.indices[both.count++] = fmin(left, right);
        i += left == least;
        k += right == least;
    }
    *rows = both;
    return true;
}

static Rows ends_of(Arena *arena, Rows rows) {
    Rows ends = {NEW(arena, double, 2 * ROWS_AT_AN_END + 1), 2 * ROWS_AT_AN_END + 1};
    for (int i = 0; i < ROWS_AT_AN_END; i++) {
        ends.indices[i] = rows.indices[i];
        ends.indices[ends.count - 1 - i] = rows.indices[rows.count - 1 - i];
    }
    ends.indices[ROWS_AT_AN_END] = NAN;
    return ends;
}

typedef enum { SHOW_VALUES, SHOW_ERRORS, SHOW_MULTIPLIERS } Show;

typedef struct {
    Buffer *out;
    Quantities list;
    int digits;
    Rows rows;
    Table table;   /* which is being filled */
    Value largest; /* multiplier of the family that is being added */
    bool *is_shown;
    bool any_mark, any_left_out;
} Printer;

static const char *mark_of(Printer *printer, Standing standing) {
    if (standing == STANDING_INSIDE || (standing == STANDING_FIXED && !printer->list.are_variables))
        return "";
    printer->any_mark = true;
    return standing == STANDING_VIOLATED ? " !" : " *";
}

static const char *cell_text(Printer *printer, Show show, int number) {
    Arena *const arena = printer->out->arena;
    const Quantity *const item = &printer->list.items[number];
    if (show == SHOW_MULTIPLIERS)
        return multiplier_text(arena, item, printer->largest, printer->digits);
    if (show == SHOW_VALUES)
        return arena_format(arena, "%s%s", quantity_text(arena, item, printer->digits),
                            mark_of(printer, item->standing));
    const Value error = printer->list.standard_errors[number];
    return value_is_finite(error) ? value_text(arena, error, ERROR_DIGITS) : "";
}

static void begin_table(Printer *printer) {
    Table *const table = &printer->table;
    *table = (Table){.arena = printer->out->arena, .row_count = printer->rows.count};
    table_add_column(table, "index", ALIGN_RIGHT);
    for (int i = 0; i < table->row_count; i++) {
        const double index = printer->rows.indices[i];
        table_set(table, i, isnan(index) ? gap : arena_format(table->arena, "%.15g", index));
    }
}

static void end_table(Printer *printer) {
    put_table(printer->out, &printer->table);
    end_line(printer->out);
}

/* Moves the newest column to a table of its own, if it is past the edge of the page. */
static void wrap(Printer *printer) {
    Table *const table = &printer->table;
    if (table_width(table) <= PAGE_WIDTH || table->column_count <= 2)
        return;
    const TableColumn newest = table->columns[--table->column_count];
    end_table(printer);
    begin_table(printer);
    APPEND(table->arena, table->columns, table->column_count, newest);
}

static void add_column(Printer *printer, const Strand *strand, Show show) {
    static const char *const suffixes[] = {
        [SHOW_VALUES] = "", [SHOW_ERRORS] = " standard error", [SHOW_MULTIPLIERS] = " multiplier"};
    Table *const table = &printer->table;
    table_add_column(table, arena_format(table->arena, "%s%s", strand->name, suffixes[show]),
                     ALIGN_POINT);
    for (int i = 0; i < table->row_count; i++) {
        const double index = printer->rows.indices[i];
        const int number = isnan(index) ? -1 : strand_member(strand, index);
        if (number < 0)
            continue;
        table_set(table, i, cell_text(printer, show, number));
        printer->is_shown[number] = true;
    }
    wrap(printer);
}

static void add_columns(Printer *printer, const Family *family, Show show) {
    const int count = family->strand_count;
    for (int s = 0; s < count; s++) {
        if (count > MOST_STRANDS && s == STRANDS_AT_AN_END) {
            s = count - STRANDS_AT_AN_END;
            printer->any_left_out = true;
            table_add_column(&printer->table, gap, ALIGN_LEFT);
            table_set(&printer->table, 0, gap);
            wrap(printer);
        }
        add_column(printer, &family->strands[s], show);
    }
}

bool are_equations_met(Quantities list, const Family *family) {
    for (int i = 0; i < family->members.count; i++)
        if (list.items[family->members.numbers[i]].standing != STANDING_FIXED)
            return false;
    return !list.are_variables;
}

static void add_family(Printer *printer, const Family *family) {
    const Quantities list = printer->list;
    printer->largest = largest_multiplier(list.items, family->members);
    if (!are_equations_met(list, family))
        add_columns(printer, family, SHOW_VALUES);
    if (list.standard_errors)
        add_columns(printer, family, SHOW_ERRORS);
    if (!list.are_variables)
        add_columns(printer, family, SHOW_MULTIPLIERS);
}

/* Empty unless all members have the same. */
static const char *common_limits(Arena *arena, const Quantity *items, Selection members) {
    const Quantity *const first = &items[members.numbers[0]];
    for (int i = 1; i < members.count; i++) {
        const Quantity *const item = &items[members.numbers[i]];
        if (item->lower.nearest != first->lower.nearest ||
            item->upper.nearest != first->upper.nearest)
            return "";
    }
    const char *const text = limits_text(arena, first);
    return *text ? arena_format(arena, "; limits %s", text + strspn(text, " ")) : "";
}

/* A name such as c2 says little, so a constraint's own text comes first. */
static void put_overview(Buffer *out, Quantities list, const Family *family) {
    Arena *const arena = out->arena;
    const Selection members = family->members;
    const char *const written =
        list.are_variables ? NULL : list.model->constraints[members.numbers[0]].text;
    const bool quoted = written && strlen(written) <= PAGE_WIDTH - LABEL_WIDTH;
    Buffer text = {.arena = arena};
    if (are_equations_met(list, family))
        put_format(&text, "%d equations, which hold", members.count);
    else
        put_format(&text, "%s%s", summary_text(arena, members, list.items),
                   common_limits(arena, list.items, members));
    if (!list.are_variables)
        put_format(&text, "; multipliers %s", multiplier_range_text(arena, members, list.items));
    if (quoted)
        put_entry(out, family->name, LABEL_WIDTH, written, PAGE_WIDTH);
    put_entry(out, quoted ? "" : family->name, LABEL_WIDTH, text.bytes, PAGE_WIDTH);
}

/* Family `first`, and beside it the later ones that have its rows. A family that has been put has
 * no rows left. */
static void put_together(Printer *printer, Grouping grouping, Rows *rows, int first) {
    Arena *const arena = printer->out->arena;
    bool *const joins = NEW(arena, bool, grouping.family_count);
    printer->rows = rows[first];
    for (int f = first; f < grouping.family_count; f++) {
        joins[f] = f == first || (rows[f].count > 0 && share_rows(arena, &printer->rows, rows[f]));
        if (joins[f]) {
            put_overview(printer->out, printer->list, &grouping.families[f]);
            rows[f].count = 0;
        }
    }
    end_line(printer->out);
    if (printer->rows.count > MOST_FAMILY_ROWS) {
        printer->rows = ends_of(arena, printer->rows);
        printer->any_left_out = true;
    }
    begin_table(printer);
    for (int f = first; f < grouping.family_count; f++)
        if (joins[f])
            add_family(printer, &grouping.families[f]);
    end_table(printer);
    if (printer->any_mark)
        put(printer->out, "(* is at a limit, and ! is past one)\n\n");
    printer->any_mark = false;
}

bool put_family_tables(Buffer *out, Quantities list, Grouping grouping) {
    Arena *const arena = out->arena;
    Printer printer = {.out = out,
                       .list = list,
                       .digits = list.digits > MOST_TABLE_DIGITS ? BRIEF_DIGITS : list.digits,
                       .is_shown = NEW(arena, bool, list.count)};
    Rows *const rows = NEW(arena, Rows, grouping.family_count);
    for (int f = 0; f < grouping.family_count; f++)
        rows[f] = rows_of(arena, &grouping.families[f]);
    for (int f = 0; f < grouping.family_count; f++)
        if (rows[f].count > 0)
            put_together(&printer, grouping, rows, f);
    if (grouping.family_count > 0 && printer.digits < list.digits)
        put_in_full(out, list, select_marked(arena, printer.is_shown, list.count));
    return printer.any_left_out;
}
