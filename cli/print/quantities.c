#include "cli/print/quantities.h"

#include <math.h>
#include <string.h>

#include "cli/print/layout.h"
#include "cli/print/unicode.h"
#include "model/listed.h"

enum { WIDEST_LABEL = 30, LONGEST_CONSTRAINT_TEXT = 36 };

static const char *name_of(Quantities list, int k) {
    return listed_name(list.model, list.are_variables, k);
}

const char *limits_text(Arena *arena, const Quantity *quantity) {
    const char *const lower = value_text(arena, quantity->lower, BRIEF_DIGITS);
    const char *const upper = value_text(arena, quantity->upper, BRIEF_DIGITS);
    if (!value_is_finite(quantity->lower))
        return value_is_finite(quantity->upper) ? arena_format(arena, "<= %s", upper) : "";
    if (!value_is_finite(quantity->upper))
        return arena_format(arena, ">= %s", lower);
    if (strcmp(lower, upper) == 0)
        return arena_format(arena, " = %s", lower);
    return arena_format(arena, "in [%s, %s]", lower, upper);
}

static const char *standing_text(Quantities list, const Quantity *quantity) {
    const bool is_range = value_is_finite(quantity->lower) && value_is_finite(quantity->upper);
    switch (quantity->standing) {
    case STANDING_AT_LOWER: return is_range ? "active at lower" : "active";
    case STANDING_AT_UPPER: return is_range ? "active at upper" : "active";
    case STANDING_FIXED: return list.are_variables ? "fixed" : "active";
    case STANDING_VIOLATED: return "VIOLATED";
    case STANDING_INSIDE: break;
    }
    return "";
}

/* A violation shows, however small it is beside the terms of the constraint. */
const char *quantity_text(Arena *arena, const Quantity *quantity, int digits) {
    if (quantity->standing == STANDING_VIOLATED)
        return value_text(arena, quantity->value, digits);
    return value_text_beside(arena, quantity->value, digits, quantity->size);
}

Value largest_multiplier(const Quantity *items, Selection among) {
    Value largest = {0};
    for (int i = 0; i < among.count; i++)
        if (fabs(items[among.numbers[i]].multiplier.nearest) > fabs(largest.nearest))
            largest = items[among.numbers[i]].multiplier;
    return largest;
}

const char *multiplier_text(Arena *arena, const Quantity *quantity, Value largest, int digits) {
    const Value size = quantity->standing == STANDING_INSIDE ? largest : quantity->multiplier;
    return value_text_beside(arena, quantity->multiplier, digits, size);
}

static void add_multipliers(Table *table, Quantities list, Selection rows, int digits) {
    const Value largest = largest_multiplier(list.items, rows);
    table_add_column(table, "multiplier", ALIGN_POINT);
    for (int i = 0; i < rows.count; i++) {
        const Quantity *const item = &list.items[rows.numbers[i]];
        if (!list.are_variables || item->standing != STANDING_INSIDE ||
            !value_is_zero(item->multiplier))
            table_set(table, i, multiplier_text(table->arena, item, largest, digits));
    }
}

/* A name such as c2 says little, so a constraint's own text is added where there is room. */
static void add_constraint_texts(Table *table, Quantities list, Selection rows) {
    table_add_column(table, "as written", ALIGN_LEFT);
    for (int i = 0; i < rows.count; i++) {
        const char *const text = list.model->constraints[rows.numbers[i]].text;
        if (text && strlen(text) <= LONGEST_CONSTRAINT_TEXT)
            table_set(table, i, text);
    }
    if (table_width(table) > PAGE_WIDTH)
        table->column_count--;
}

static Table tabulate(Arena *arena, Quantities list, Selection rows, int digits) {
    Table table = {.arena = arena, .row_count = rows.count};
    table_add_column(&table, list.are_variables ? "variable" : "constraint", ALIGN_LEFT);
    for (int i = 0; i < rows.count; i++)
        table_set(&table, i, name_of(list, rows.numbers[i]));
    table_add_column(&table, "value", ALIGN_POINT);
    for (int i = 0; i < rows.count; i++)
        table_set(&table, i, quantity_text(arena, &list.items[rows.numbers[i]], digits));
    table_add_column(&table, "standard error", ALIGN_POINT);
    for (int i = 0; i < rows.count && list.standard_errors; i++)
        if (value_is_finite(list.standard_errors[rows.numbers[i]]))
            table_set(&table, i,
                      value_text(arena, list.standard_errors[rows.numbers[i]], ERROR_DIGITS));
    table_add_column(&table, list.are_variables ? "bounds" : "limits", ALIGN_LEFT);
    for (int i = 0; i < rows.count; i++)
        table_set(&table, i, limits_text(arena, &list.items[rows.numbers[i]]));
    add_multipliers(&table, list, rows, digits);
    table_add_column(&table, "state", ALIGN_LEFT);
    for (int i = 0; i < rows.count; i++)
        table_set(&table, i, standing_text(list, &list.items[rows.numbers[i]]));
    if (!list.are_variables)
        add_constraint_texts(&table, list, rows);
    return table;
}

static int label_indent(const char *label, int indent) {
    const int needed = display_width(label, strlen(label)) + COLUMN_GAP;
    return needed > indent && needed <= WIDEST_LABEL ? needed : indent;
}

void put_in_full(Buffer *out, Quantities list, Selection rows) {
    const int digits = list.digits;
    Arena *const arena = out->arena;
    int indent = LABEL_WIDTH;
    for (int i = 0; i < rows.count; i++)
        indent = label_indent(name_of(list, rows.numbers[i]), indent);
    if (list.are_variables) {
        put_format(out, "variables to %d digits\n", digits);
        for (int i = 0; i < rows.count; i++)
            put_entry(out, name_of(list, rows.numbers[i]), indent,
                      quantity_text(arena, &list.items[rows.numbers[i]], digits), PAGE_WIDTH);
        end_line(out);
    }
    int shown = 0;
    for (int i = 0; i < rows.count; i++) {
        if (list.items[rows.numbers[i]].standing == STANDING_INSIDE)
            continue;
        if (shown++ == 0)
            put_format(out, "%smultipliers to %d digits\n", list.are_variables ? "bound " : "",
                       digits);
        put_entry(out, name_of(list, rows.numbers[i]), indent,
                  value_text(arena, list.items[rows.numbers[i]].multiplier, digits), PAGE_WIDTH);
    }
    if (shown > 0)
        end_line(out);
}

void put_quantities(Buffer *out, Quantities list, Selection rows) {
    if (rows.count == 0)
        return;
    Table table = tabulate(out->arena, list, rows, list.digits);
    const bool abridged = list.digits > BRIEF_DIGITS && table_width(&table) > PAGE_WIDTH;
    if (abridged)
        table = tabulate(out->arena, list, rows, BRIEF_DIGITS);
    put_table(out, &table);
    end_line(out);
    if (abridged)
        put_in_full(out, list, rows);
}
