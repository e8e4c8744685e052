#include "cli/sweep/rows.h"

#include <string.h>

#include "cli/print/json.h"
#include "cli/print/json_writer.h"
#include "cli/print/layout.h"
#include "cli/print/quantities.h"
#include "cli/print/sensitivity.h"
#include "cli/print/unicode.h"
#include "cli/sweep/trend.h"
#include "read/literal.h"

/* Rows are written before the later ones are known, so the widths are fixed. */
enum {
    STATUS_WIDTH = 10,
    COUNT_WIDTH = 10,
    OBJECTIVE_WIDTH = 15,
    RESIDUAL_WIDTH = 8,
    VARIABLE_WIDTH = 11,
    MOST_VARIABLES_SHOWN = 6,
    RESIDUAL_DIGITS = 2,
    ROOM_BESIDE_DIGITS = 8 /* for a sign, a point, and zeros or an exponent */
};

static int width_of(Arena *arena, const char *text) {
    text = printable(arena, text);
    return display_width(text, strlen(text));
}

static int widen(Arena *arena, int width, const char *text) {
    const int needed = width_of(arena, text);
    return needed > width ? needed : width;
}

/* The longest value of a range is at an end, or next to one that is a bare 0. */
static int axis_width(Arena *arena, const Axis *axis) {
    int width = width_of(arena, axis->name);
    for (int i = 0; i < axis->stretch_count; i++) {
        const Stretch *const stretch = &axis->stretches[i];
        const long count = stretch->range.count;
        if (stretch->text)
            width = widen(arena, width, stretch->text);
        for (long k = 0; k < 2 && k < count; k++) {
            width = widen(arena, width, range_value(arena, &stretch->range, k));
            width = widen(arena, width, range_value(arena, &stretch->range, count - 1 - k));
        }
    }
    return width;
}

static int digits_asked(Arena *arena, const Grid *grid, long index) {
    Settings settings;
    Error ignored;
    if (!grid_settings(arena, grid, grid->model, grid_values(arena, grid, index), &settings,
                       &ignored))
        return 0;
    return settings.bits > DOUBLE_BITS ? (int)ceil(settings.bits * M_LN2 / M_LN10)
                                       : settings.digits;
}

static int most_digits_asked(Arena *arena, const Grid *grid) {
    const Axis *const axis =
        grid_axis(grid, "digits") ? grid_axis(grid, "digits") : grid_axis(grid, "bits");
    int most = digits_asked(arena, grid, 0);
    for (long i = 0, first = 0; axis && i < axis->stretch_count; i++) {
        const long last = first + stretch_length(&axis->stretches[i]) - 1;
        most = (int)fmax(most, fmax(digits_asked(arena, grid, first * axis->stride),
                                    digits_asked(arena, grid, last * axis->stride)));
        first = last + 1;
    }
    return most;
}

static void plan_model(void *context, const Model *model) {
    Sheet *const sheet = context;
    if (sheet->format != FORMAT_JSON)
        csv_plan_model(&sheet->plan, model);
    if (sheet->format == FORMAT_CSV && sheet->has_sensitivity)
        csv_plan_sensitivity(&sheet->plan, model);
}

bool plan_sheet(Arena *arena, const Grid *grid, Sheet *sheet, Error *error) {
    *sheet = (Sheet){
        .grid = grid,
        .format = (Format)grid->arguments->flags[FLAG_FORMAT].integer,
        .plan = {.arena = arena, .trace = flag_is_on(grid->arguments, FLAG_TRACE), .swept = true},
        .digits = most_digits_asked(arena, grid),
        .widths = NEW(arena, int, grid->axis_count)};
    for (int a = 0; a < grid->axis_count; a++)
        sheet->widths[a] = axis_width(arena, &grid->axes[a]);
    Settings first;
    Error ignored;
    const bool resolved =
        grid_settings(arena, grid, grid->model, grid_values(arena, grid, 0), &first, &ignored);
    const bool one_method = !grid_axis(grid, "method") && resolved && first.method;
    sheet->plan.certified = grid_axis(grid, "certify") || (resolved && first.certify);
    sheet->has_sensitivity = grid_axis(grid, "sensitivity") || (resolved && first.sensitivity);
    for (int i = 0; method_info(i); i++)
        if (!one_method || method_info(i) == first.method)
            csv_plan_method(&sheet->plan, method_info(i));
    return grid_survey(grid, plan_model, sheet, error);
}

static bool is_number(const char *value) {
    return is_json_literal(value, strlen(value));
}

/* A negative width aligns at the left. */
static void put_cell(Buffer *out, const char *text, int width) {
    const int length = width_of(out->arena, text);
    put_spaces(out, width - length);
    put(out, printable(out->arena, text));
    put_spaces(out, -width - length);
    put_spaces(out, COLUMN_GAP);
}

static void put_axis_cell(Buffer *out, const Sheet *sheet, int a, const char *text) {
    const bool of_words = &sheet->grid->axes[a] == grid_axis(sheet->grid, "method");
    put_cell(out, text, of_words ? -sheet->widths[a] : sheet->widths[a]);
}

/* Iterations alone do not compare methods, nor show what a black box costs. */
static bool shows_evaluations(const Grid *grid) {
    return grid_axis(grid, "method") || grid->model->hook.output_count > 0;
}

/* All the variables of the runs, if they are few; else none. */
static Names variables_shown(const Sheet *sheet) {
    const Names all = sheet->plan.groups[CSV_X];
    return all.count <= MOST_VARIABLES_SHOWN ? all : (Names){0};
}

/* Text has room only for the objective's derivatives. NULL for a parameter that has no column. */
static const char *slope_heading(Arena *arena, const Sheet *sheet, int p) {
    const Parameter *const parameter = &sheet->grid->model->parameters[p];
    return sheet->has_sensitivity && parameter_is_continuous(parameter)
               ? derivative_heading(arena, NULL, parameter->name)
               : NULL;
}

/* Of the column of the objective or of a variable. Numbers in full differ in length, and so line
 * up at the left. */
static int figure_width(Arena *arena, const Sheet *sheet, int usual, const char *heading) {
    return sheet->digits ? -widen(arena, sheet->digits + ROOM_BESIDE_DIGITS, heading)
                         : widen(arena, usual, heading);
}

static void put_text_header(Buffer *out, const Sheet *sheet) {
    const Names shown = variables_shown(sheet);
    for (int a = 0; a < sheet->grid->axis_count; a++)
        put_axis_cell(out, sheet, a, sheet->grid->axes[a].name);
    put_cell(out, "status", -STATUS_WIDTH);
    put_cell(out, "iterations", COUNT_WIDTH);
    if (shows_evaluations(sheet->grid))
        put_cell(out, "evaluations", COUNT_WIDTH + 1);
    put_cell(out, "objective", figure_width(out->arena, sheet, OBJECTIVE_WIDTH, "objective"));
    put_cell(out, "residual", RESIDUAL_WIDTH);
    if (sheet->plan.certified)
        put_cell(out, "radius", RESIDUAL_WIDTH + 1);
    for (int k = 0; k < shown.count; k++)
        put_cell(out, shown.items[k],
                 figure_width(out->arena, sheet, VARIABLE_WIDTH, shown.items[k]));
    for (int p = 0; p < sheet->grid->model->parameter_count; p++) {
        const char *const heading = slope_heading(out->arena, sheet, p);
        if (heading)
            put_cell(out, heading, OBJECTIVE_WIDTH);
    }
    end_line(out);
}

/* Fixed decimals, as in the papers, where they fit and keep enough digits. What is only noise
 * beside `size` shows as 0. */
static const char *figure_text(Arena *arena, Value value, double size, int width) {
    enum { EXPONENT_ROOM = 7, DECIMALS = 6 };
    const double magnitude = fabs(value.nearest);
    if (!value_is_finite(value))
        return "-";
    if (value_is_zero(value) || (size < 1e3 && magnitude < 5e-7 * fmin(size, 1)))
        return "0.000000";
    const char *const fixed = arena_format(arena, "%.*f", DECIMALS, value.nearest);
    if (magnitude >= 1e-3 && isfinite(magnitude) && (int)strlen(fixed) <= width)
        return fixed;
    const char *const text = value_text_scientific(arena, value, width - EXPONENT_ROOM + 1);
    const int excess = (int)strlen(text) - width;
    return excess > 0 && excess < width - EXPONENT_ROOM
               ? value_text_scientific(arena, value, width - EXPONENT_ROOM + 1 - excess)
               : text;
}

static const char *residual_text(Arena *arena, const Result *result) {
    const Value parts[] = {result->stationarity, result->feasibility, result->complementarity};
    Value largest = {0};
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
        const Value part = parts[i];
        if (!value_is_finite(part))
            return "-";
        if (part.exact && largest.exact ? mpfr_greater_p(part.exact, largest.exact)
                                        : part.nearest >= largest.nearest)
            largest = part;
    }
    return value_text_scientific(arena, largest, RESIDUAL_DIGITS);
}

static const char *objective_text(Arena *arena, const Sheet *sheet, const Result *result) {
    return sheet->digits && value_is_finite(result->objective)
               ? value_text(arena, result->objective, result->digits)
               : figure_text(arena, result->objective, 0, OBJECTIVE_WIDTH);
}

/* Empty if this run has no such variable. */
static const char *variable_text(Arena *arena, const Sheet *sheet, const char *name,
                                 const Model *model, const Result *result) {
    for (int j = 0; j < model->variable_count; j++) {
        const Quantity *const x = &result->variables[j];
        if (strcmp(model->variables[j].name, name) == 0)
            return sheet->digits && value_is_finite(x->value)
                       ? quantity_text(arena, x, result->digits)
                       : figure_text(arena, x->value, fabs(x->size.nearest), VARIABLE_WIDTH);
    }
    return "";
}

static void put_slope_cells(Buffer *out, const Sheet *sheet, const Result *result) {
    const Model *const model = sheet->grid->model;
    for (int p = 0; p < model->parameter_count; p++) {
        const char *const heading = slope_heading(out->arena, sheet, p);
        const Derivatives *const by = derivatives_named(result, model->parameters[p].name);
        if (heading)
            put_cell(out, by ? figure_text(out->arena, by->objective, 0, OBJECTIVE_WIDTH) : "-",
                     widen(out->arena, OBJECTIVE_WIDTH, heading));
    }
}

static void put_text_row(Buffer *out, const Sheet *sheet, const char *const *values,
                         const Model *model, const Result *result) {
    Arena *const arena = out->arena;
    const Names shown = variables_shown(sheet);
    for (int a = 0; a < sheet->grid->axis_count; a++)
        put_axis_cell(out, sheet, a, values[a]);
    put_cell(out, status_name(result->status), -STATUS_WIDTH);
    put_cell(out, arena_format(arena, "%ld", result->iterations), COUNT_WIDTH);
    if (shows_evaluations(sheet->grid))
        put_cell(out, arena_format(arena, "%ld", result->evaluations), COUNT_WIDTH + 1);
    put_cell(out, objective_text(arena, sheet, result),
             figure_width(arena, sheet, OBJECTIVE_WIDTH, "objective"));
    put_cell(out, residual_text(arena, result), RESIDUAL_WIDTH);
    if (sheet->plan.certified)
        put_cell(out, result->certificate.radius ? result->certificate.radius : "-",
                 RESIDUAL_WIDTH + 1);
    for (int k = 0; k < shown.count; k++)
        put_cell(out, variable_text(arena, sheet, shown.items[k], model, result),
                 figure_width(arena, sheet, VARIABLE_WIDTH, shown.items[k]));
    put_slope_cells(out, sheet, result);
    const char *const trend = result->status == STATUS_LIMIT ? trend_text(arena, result) : NULL;
    if (trend)
        put(out, trend);
    else if ((result->status == STATUS_FAILED || result->status == STATUS_LIMIT) && result->message)
        put(out, printable(arena, result->message));
    else if (status_is_success(result->status) && result->certificate.reason)
        put_format(out, "not proved: %s", printable(arena, result->certificate.reason));
    end_line(out);
}

/* A list stays a list, with any lists in it. One of names and values, as in [T=2,u=0], is text. */
static void put_json_value(Buffer *out, const char *value, int depth) {
    const char *const decimal = plain_decimal(out->arena, value);
    const size_t length = strlen(value);
    json_item(out);
    if (decimal) {
        put(out, decimal);
    } else if (value[0] != '[' || value[length - 1] != ']' || strchr(value, '=') || depth == 2) {
        json_string(out, value);
    } else {
        const char *item = arena_copy_text(out->arena, value + 1, length - 2);
        put(out, "[");
        do {
            item += strspn(item, " ");
            put_json_value(out, arena_copy_text(out->arena, item, value_length(item)), depth + 1);
            item += value_length(item);
        } while (*item++);
        put(out, "]");
    }
}

static void put_json_row(Buffer *out, const Grid *grid, long index, const char *const *values,
                         const Model *model, const Result *result) {
    put(out, "{");
    json_count_member(out, "index", index);
    json_open_member(out, "sweep", "{");
    for (int a = 0; a < grid->axis_count; a++) {
        json_key(out, grid->axes[a].name);
        put_json_value(out, values[a], 0);
    }
    put(out, "}");
    put_json_members(out, model, result);
    put(out, "}\n");
}

/* With a trace, a run has many lines. */
static void put_csv_rows(Buffer *out, const Sheet *sheet, long index, const char *const *values,
                         const Model *model, const Result *result) {
    Buffer lines = {.arena = out->arena};
    put_csv_result(&lines, &sheet->plan, model, result);
    for (const char *line = lines.bytes; *line;) {
        put_format(out, "%ld,", index);
        for (int a = 0; a < sheet->grid->axis_count; a++)
            if (is_number(values[a]))
                put_format(out, "%s,", values[a]);
            else
                put_csv_text(out, values[a]);
        const size_t length = strcspn(line, "\n") + 1;
        put_bytes(out, line, length);
        line += length;
    }
}

void put_sheet_header(Buffer *out, const Sheet *sheet) {
    if (sheet->format == FORMAT_TEXT)
        put_text_header(out, sheet);
    if (sheet->format != FORMAT_CSV)
        return;
    put_csv_text(out, "index");
    for (int a = 0; a < sheet->grid->axis_count; a++) {
        const char *const name = sheet->grid->axes[a].name;
        put_csv_text(out, arena_format(out->arena, "%s%s",
                                       csv_has_heading(&sheet->plan, name) ? "sweep:" : "", name));
    }
    put_csv_header(out, &sheet->plan);
}

void put_sheet_row(Buffer *out, const Sheet *sheet, long index, const char *const *values,
                   const Model *model, const Result *result) {
    switch (sheet->format) {
    case FORMAT_TEXT: put_text_row(out, sheet, values, model, result); break;
    case FORMAT_JSON: put_json_row(out, sheet->grid, index, values, model, result); break;
    case FORMAT_CSV: put_csv_rows(out, sheet, index, values, model, result); break;
    }
}
