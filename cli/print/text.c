#include "cli/print/text.h"

#include <math.h>
#include <string.h>

#include "cli/print/layout.h"
#include "cli/print/summary.h"
#include "cli/print/unicode.h"

enum {
    LABEL_WIDTH = 12,
    WIDEST_LABEL = 30,
    LONGEST_CONSTRAINT_TEXT = 36,
    BRIEF_DIGITS = 10, /* of limits and figures, and of tables that would not fit otherwise */
    WIDEST_NEAREST = 60,
    ERROR_DIGITS = 4,
    RESIDUAL_DIGITS = 2
};

/* The variables, or the constraints. */
typedef struct {
    const Model *model;
    bool are_variables;
    const Quantity *items;
    int count;
    const Value *standard_errors; /* or NULL */
    const int *numbers;           /* in the model, of the items of an excerpt; else NULL */
} Quantities;

static const char *counted(Arena *arena, long count, const char *noun) {
    return arena_format(arena, "%ld %s%s", count, noun, count == 1 ? "" : "s");
}

static void put_field(Buffer *out, const char *label, const char *text) {
    put_entry(out, label, LABEL_WIDTH, text, PAGE_WIDTH);
}

static void put_heading(Buffer *out, const Model *model) {
    static const char *const goals[] = {[GOAL_FEASIBLE] = "find a feasible point",
                                        [GOAL_MINIMIZE] = "minimize",
                                        [GOAL_MAXIMIZE] = "maximize",
                                        [GOAL_RESIDUALS] = "least squares"};
    Arena *const arena = out->arena;
    put_format(out, "%s: %s, %s", printable(arena, model->name), goals[model->goal],
               counted(arena, model->variable_count, "variable"));
    if (model->goal == GOAL_RESIDUALS && model->data.row_count == 0)
        put_format(out, ", %s", counted(arena, model->residual_count, "residual"));
    if (model->data.row_count > 0)
        put_format(out, ", %s of data", counted(arena, model->data.row_count, "row"));
    if (model->constraint_count > 0)
        put_format(out, ", %s", counted(arena, model->constraint_count, "constraint"));
    put(out, "\n\n");
}

static int number_of(Quantities list, int i) {
    return list.numbers ? list.numbers[i] : i;
}

static const char *name_of(Quantities list, int i) {
    const int k = number_of(list, i);
    return list.are_variables ? list.model->variables[k].name : list.model->constraints[k].name;
}

static const char *limits_text(Arena *arena, const Quantity *quantity) {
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
static const char *quantity_text(Arena *arena, const Quantity *quantity, int digits) {
    if (quantity->standing == STANDING_VIOLATED)
        return value_text(arena, quantity->value, digits);
    return value_text_beside(arena, quantity->value, digits, quantity->size);
}

static bool shows_multiplier(Quantities list, int i) {
    return !list.are_variables || list.items[i].standing != STANDING_INSIDE ||
           !value_is_zero(list.items[i].multiplier);
}

/* What is left of a multiplier away from its limit is noise beside the others. */
static void add_multipliers(Table *table, Quantities list, int digits) {
    Value largest = {0};
    for (int i = 0; i < list.count; i++)
        if (fabs(list.items[i].multiplier.nearest) > fabs(largest.nearest))
            largest = list.items[i].multiplier;
    table_add_column(table, "multiplier", ALIGN_POINT);
    for (int i = 0; i < list.count; i++) {
        const Quantity *const item = &list.items[i];
        const Value size = item->standing == STANDING_INSIDE ? largest : item->multiplier;
        if (shows_multiplier(list, i))
            table_set(table, i, value_text_beside(table->arena, item->multiplier, digits, size));
    }
}

/* A name such as c2 says little, so a constraint's own text is added where there is room. */
static void add_constraint_texts(Table *table, Quantities list) {
    table_add_column(table, "as written", ALIGN_LEFT);
    for (int i = 0; i < list.count; i++) {
        const char *const text = list.model->constraints[number_of(list, i)].text;
        if (text && strlen(text) <= LONGEST_CONSTRAINT_TEXT)
            table_set(table, i, text);
    }
    if (table_width(table) > PAGE_WIDTH)
        table->column_count--;
}

static Table tabulate(Arena *arena, Quantities list, int digits) {
    Table table = {.arena = arena, .row_count = list.count};
    table_add_column(&table, list.are_variables ? "variable" : "constraint", ALIGN_LEFT);
    for (int i = 0; i < list.count; i++)
        table_set(&table, i, name_of(list, i));
    table_add_column(&table, "value", ALIGN_POINT);
    for (int i = 0; i < list.count; i++)
        table_set(&table, i, quantity_text(arena, &list.items[i], digits));
    table_add_column(&table, "standard error", ALIGN_POINT);
    for (int i = 0; i < list.count && list.standard_errors; i++)
        if (value_is_finite(list.standard_errors[number_of(list, i)]))
            table_set(&table, i,
                      value_text(arena, list.standard_errors[number_of(list, i)], ERROR_DIGITS));
    table_add_column(&table, list.are_variables ? "bounds" : "limits", ALIGN_LEFT);
    for (int i = 0; i < list.count; i++)
        table_set(&table, i, limits_text(arena, &list.items[i]));
    add_multipliers(&table, list, digits);
    table_add_column(&table, "state", ALIGN_LEFT);
    for (int i = 0; i < list.count; i++)
        table_set(&table, i, standing_text(list, &list.items[i]));
    if (!list.are_variables)
        add_constraint_texts(&table, list);
    return table;
}

static int label_indent(const char *label, int indent) {
    const int needed = display_width(label, strlen(label)) + COLUMN_GAP;
    return needed > indent && needed <= WIDEST_LABEL ? needed : indent;
}

/* Numbers too long for a table, each on lines of its own. */
static void put_in_full(Buffer *out, Quantities list, int digits) {
    Arena *const arena = out->arena;
    int indent = LABEL_WIDTH;
    for (int i = 0; i < list.count; i++)
        indent = label_indent(name_of(list, i), indent);
    if (list.are_variables) {
        put_format(out, "\nvariables to %d digits\n", digits);
        for (int i = 0; i < list.count; i++)
            put_entry(out, name_of(list, i), indent, quantity_text(arena, &list.items[i], digits),
                      PAGE_WIDTH);
    }
    for (int i = 0, shown = 0; i < list.count; i++) {
        if (list.items[i].standing == STANDING_INSIDE)
            continue;
        if (shown++ == 0)
            put_format(out, "\n%smultipliers to %d digits\n", list.are_variables ? "bound " : "",
                       digits);
        put_entry(out, name_of(list, i), indent,
                  value_text(arena, list.items[i].multiplier, digits), PAGE_WIDTH);
    }
}

static Quantities excerpt_of(Arena *arena, Quantities list) {
    const Selection selection = select_rows(arena, list.items, list.count);
    Quantity *const items = NEW(arena, Quantity, selection.count);
    for (int i = 0; i < selection.count; i++)
        items[i] = list.items[selection.numbers[i]];
    list.items = items;
    list.count = selection.count;
    list.numbers = selection.numbers;
    return list;
}

static void put_quantities(Buffer *out, Quantities list, int digits) {
    if (list.count == 0)
        return;
    if (is_summarised(list.model)) {
        put_entry(out, list.are_variables ? "variables" : "constraints", LABEL_WIDTH + 1,
                  summary_text(out->arena, list.items, list.count), PAGE_WIDTH);
        end_line(out);
        list = excerpt_of(out->arena, list);
    }
    Table table = tabulate(out->arena, list, digits);
    const bool abridged = digits > BRIEF_DIGITS && table_width(&table) > PAGE_WIDTH;
    if (abridged)
        table = tabulate(out->arena, list, BRIEF_DIGITS);
    put_table(out, &table);
    if (abridged)
        put_in_full(out, list, digits);
    end_line(out);
}

static const char *duration_text(Arena *arena, double seconds) {
    const bool brief = seconds < 1;
    const Value amount = {.nearest = brief ? 1000 * seconds : seconds};
    return arena_format(arena, "%s %s", value_text(arena, amount, 3), brief ? "ms" : "s");
}

static void put_account(Buffer *out, const Result *result) {
    Arena *const arena = out->arena;
    put_field(out, "residuals",
              arena_format(arena, "stationarity %s, feasibility %s, complementarity %s",
                           value_text_scientific(arena, result->stationarity, RESIDUAL_DIGITS),
                           value_text_scientific(arena, result->feasibility, RESIDUAL_DIGITS),
                           value_text_scientific(arena, result->complementarity, RESIDUAL_DIGITS)));
    if (result->curvature != CURVATURE_UNKNOWN)
        put_field(out, "curvature", curvature_name(result->curvature));
    put_field(out, "method",
              arena_format(arena, "%s at %d bits: %s, %s, %s", result->method->name, result->bits,
                           counted(arena, result->iterations, "iteration"),
                           counted(arena, result->evaluations, "evaluation"),
                           duration_text(arena, result->seconds)));
    for (int i = 0; i < result->figure_count; i++)
        put_field(out, "",
                  arena_format(arena, "%s: %s", result->figures[i].label,
                               value_text(arena, result->figures[i].value, BRIEF_DIGITS)));
    for (int i = 0; i < result->note_count; i++)
        put_field(out, "note", result->notes[i]);
}

/* The tables may round x further than the radius allows for. */
static void put_certificate(Buffer *out, const Model *model, const Result *result) {
    const Certificate certificate = result->certificate;
    const char *const solution = model->goal == GOAL_FEASIBLE   ? "a feasible point"
                                 : model->goal == GOAL_MAXIMIZE ? "a strict local maximum"
                                                                : "a strict local minimum";
    const char *const point = result->checked ? "the given point" : "x, as --format json prints it";
    if (certificate.radius)
        put_field(out, "proof",
                  arena_format(out->arena, "%s lies within %s of %s", solution, certificate.radius,
                               point));
    else if (certificate.reason)
        put_field(out, "proof", arena_format(out->arena, "none: %s", certificate.reason));
}

static void put_nearest(Buffer *out, const Model *model, const Result *result) {
    Arena *const arena = out->arena;
    const Nearest *const nearest = result->nearest;
    const int digits = result->digits < WIDEST_NEAREST ? result->digits : WIDEST_NEAREST;
    const char *const curvature = curvature_name(nearest->curvature);
    const Selection shown = is_summarised(model)
                                ? select_rows(arena, result->variables, model->variable_count)
                                : select_all(arena, model->variable_count);
    const int *const number = shown.numbers;
    Table table = {.arena = arena, .row_count = shown.count};
    table_add_column(&table, "variable", ALIGN_LEFT);
    for (int j = 0; j < table.row_count; j++)
        table_set(&table, j, model->variables[number[j]].name);
    table_add_column(&table, "nearest", ALIGN_POINT);
    for (int j = 0; j < table.row_count; j++)
        table_set(&table, j,
                  value_text_beside(arena, nearest->x[number[j]], digits,
                                    result->variables[number[j]].size));
    table_add_column(&table, "right digits", ALIGN_RIGHT);
    for (int j = 0; j < table.row_count; j++)
        table_set(&table, j, arena_format(arena, "%d", nearest->right_digits[number[j]]));
    end_line(out);
    put_field(out, "nearest",
              arena_format(arena, "a KKT point at distance %s, with objective %s%s%s",
                           value_text_scientific(arena, nearest->distance, RESIDUAL_DIGITS),
                           value_text(arena, nearest->objective, digits),
                           curvature ? " and curvature " : "", curvature ? curvature : ""));
    end_line(out);
    put_table(out, &table);
}

void put_text_result(Buffer *out, const Model *model, const Result *result) {
    const char *const status = status_name(result->status);
    put_heading(out, model);
    put_text_trace(out, model, result);
    put_field(out, "status",
              result->message ? arena_format(out->arena, "%s: %s", status, result->message)
                              : status);
    if (model->goal != GOAL_FEASIBLE)
        put_field(out, "objective", value_text(out->arena, result->objective, result->digits));
    end_line(out);
    put_quantities(out,
                   (Quantities){model, true, result->variables, model->variable_count,
                                result->standard_errors, NULL},
                   result->digits);
    put_quantities(
        out, (Quantities){model, false, result->constraints, model->constraint_count, NULL, NULL},
        result->digits);
    put_account(out, result);
    if (is_summarised(model))
        put_field(out, "note",
                  "--format json or csv prints every value and multiplier; the tables above have "
                  "only their ends, the worst violations and the largest multipliers");
    put_certificate(out, model, result);
    if (result->nearest)
        put_nearest(out, model, result);
}
