#include "cli/print/sensitivity.h"

#include "cli/print/json_writer.h"
#include "cli/print/layout.h"
#include "cli/print/quantities.h"

#include <math.h>
#include <string.h>

enum { MOST_ROWS_IN_FULL = 20, LARGEST_ROWS = 8, RELATIVE_DIGITS = 4 };

const char *derivative_heading(Arena *arena, const char *variable, const char *parameter) {
    const char *const prefix = variable && strcmp(variable, "objective") == 0 ? "x:" : "";
    return arena_format(arena, "d(%s%s)/d(%s)", prefix, variable ? variable : "objective",
                        parameter);
}

const Derivatives *derivatives_named(const Result *result, const char *parameter) {
    for (int p = 0; result->sensitivity && p < result->sensitivity->count; p++) {
        const Derivatives *const by = &result->sensitivity->by[p];
        if (by->x && strcmp(by->name, parameter) == 0)
            return by;
    }
    return NULL;
}

static void put_list(Buffer *out, const char *key, const Value *values, int count, int digits) {
    json_open_member(out, key, "[");
    for (int k = 0; k < count; k++)
        json_number(out, values[k], digits);
    put(out, "]");
}

static void put_derivatives(Buffer *out, const Model *model, const Derivatives *by, int digits) {
    if (!by->x) {
        json_string_member(out, by->name, NULL);
        return;
    }
    json_open_member(out, by->name, "{");
    json_number_member(out, "objective", by->objective, digits);
    put_list(out, "x", by->x, model->variable_count, digits);
    put_list(out, "multipliers", by->multipliers, model->constraint_count, digits);
    put_list(out, "bound_multipliers", by->bound_multipliers, model->variable_count, digits);
    put(out, "}");
}

void put_json_sensitivity(Buffer *out, const Model *model, const Result *result) {
    const Sensitivity *const sensitivity = result->sensitivity;
    if (!sensitivity)
        return;
    if (!sensitivity->by) {
        json_string_member(out, "sensitivity", NULL);
        return;
    }
    json_open_member(out, "sensitivity", "{");
    for (int p = 0; p < sensitivity->count; p++)
        put_derivatives(out, model, &sensitivity->by[p], result->printed_digits);
    put(out, "}");
}

typedef struct {
    const char *name;
    Value derivative;
    Value value, size; /* of what it is the derivative of: beside `size`, the value may be noise */
} Line;

typedef struct {
    Arena *arena;
    Line *lines;
    int count;
    bool is_cut;
} Lines;

/* Of a long list, only the largest derivatives, and those in the model's order. */
static void add_lines(Lines *all, const Line *lines, int count) {
    bool *const shown = NEW(all->arena, bool, count);
    const bool is_long = count > MOST_ROWS_IN_FULL;
    for (int rank = 0; is_long && rank < LARGEST_ROWS; rank++) {
        int largest = -1;
        for (int k = 0; k < count; k++)
            if (!shown[k] && (largest < 0 || fabs(lines[k].derivative.nearest) >
                                                 fabs(lines[largest].derivative.nearest)))
                largest = k;
        shown[largest] = true;
    }
    for (int k = 0; k < count; k++)
        if (shown[k] || !is_long)
            APPEND(all->arena, all->lines, all->count, lines[k]);
    all->is_cut |= is_long;
}

static void add_variables(Lines *all, const Model *model, const Result *result,
                          const Derivatives *by) {
    Line *const lines = NEW(all->arena, Line, model->variable_count);
    for (int j = 0; j < model->variable_count; j++)
        lines[j] = (Line){model->variables[j].name, by->x[j], result->variables[j].value,
                          result->variables[j].size};
    add_lines(all, lines, model->variable_count);
}

/* Those of the limits that are met. */
static void add_multipliers(Lines *all, const Model *model, const Result *result,
                            const Derivatives *by) {
    const int n = model->variable_count;
    Line *lines = NULL;
    int count = 0;
    for (int k = 0; k < n + model->constraint_count; k++) {
        const Quantity *const quantity =
            k < n ? &result->variables[k] : &result->constraints[k - n];
        const char *const name = k < n ? model->variables[k].name : model->constraints[k - n].name;
        const Value derivative = k < n ? by->bound_multipliers[k] : by->multipliers[k - n];
        if (value_is_finite(derivative) &&
            (quantity->standing != STANDING_INSIDE || !value_is_zero(derivative)))
            APPEND(all->arena, lines, count,
                   (Line){arena_format(all->arena, "multiplier of %s", name), derivative,
                          .value = quantity->multiplier});
    }
    add_lines(all, lines, count);
}

/* The change in percent for 1% more of the parameter, which neither has at 0. */
static const char *relative_text(Arena *arena, const Line *line, Value parameter, int digits) {
    const double relative = line->derivative.nearest / line->value.nearest * parameter.nearest;
    const bool is_noise = fabs(line->value.nearest) <= pow(10, -digits) * line->size.nearest;
    return is_noise || value_is_zero(parameter) || !isfinite(relative)
               ? "-"
               : value_text(arena, (Value){.nearest = relative}, RELATIVE_DIGITS);
}

/* Returns whether it left any out. */
static bool put_parameter(Buffer *out, const Model *model, const Result *result,
                          const Derivatives *by) {
    Arena *const arena = out->arena;
    Lines all = {.arena = arena};
    if (model->goal != GOAL_FEASIBLE)
        add_lines(&all, &(Line){"objective", by->objective, .value = result->objective}, 1);
    add_variables(&all, model, result, by);
    if (model->goal != GOAL_FEASIBLE)
        add_multipliers(&all, model, result, by);
    Table table = {.arena = arena, .row_count = all.count};
    table_add_column(&table,
                     arena_format(arena, "sensitivity to %s = %s", by->name,
                                  value_text(arena, by->value, BRIEF_DIGITS)),
                     ALIGN_LEFT);
    for (int k = 0; k < all.count; k++)
        table_set(&table, k, all.lines[k].name);
    table_add_column(&table, "derivative", ALIGN_POINT);
    for (int k = 0; k < all.count; k++)
        table_set(&table, k, value_text(arena, all.lines[k].derivative, result->digits));
    table_add_column(&table, "% per 1%", ALIGN_POINT);
    for (int k = 0; k < all.count; k++)
        table_set(&table, k, relative_text(arena, &all.lines[k], by->value, result->digits));
    end_line(out);
    put_table(out, &table);
    return all.is_cut;
}

void put_text_sensitivity(Buffer *out, const Model *model, const Result *result) {
    bool is_cut = false;
    for (int p = 0; result->sensitivity && p < result->sensitivity->count; p++)
        if (result->sensitivity->by[p].x)
            is_cut |= put_parameter(out, model, result, &result->sensitivity->by[p]);
    if (!is_cut)
        return;
    end_line(out);
    put_entry(out, "note", LABEL_WIDTH,
              "these are the largest derivatives; --format json prints every one", PAGE_WIDTH);
}
