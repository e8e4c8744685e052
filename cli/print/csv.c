#include "cli/print/csv.h"

#include <string.h>

#include "cli/print/optima.h"
#include "cli/print/sensitivity.h"
#include "cli/print/unicode.h"
#include "model/limits.h"

static const char *const result_headings[] = {
    "name",        "method",          "bits",      "status",     "objective",   "stationarity",
    "feasibility", "complementarity", "curvature", "iterations", "evaluations", "seconds",
    "message",     "remarks",         NULL};
static const char *const trace_headings[] = {"name",         "method",      "status",
                                             "iteration",    "objective",   "merit",
                                             "stationarity", "feasibility", NULL};

static const char *const certificate_headings[] = {"proved", "radius", "reason", NULL};

static int index_of(const CsvPlan *plan, CsvGroup group, const char *name) {
    return names_find(&plan->groups[group], name, strlen(name));
}

/* The plan outlives the models, so it keeps copies. */
static void add_name(CsvPlan *plan, CsvGroup group, const char *name) {
    plan->groups[group].arena = plan->arena;
    if (index_of(plan, group, name) == NO_NAME)
        names_add(&plan->groups[group], arena_copy_text(plan->arena, name, strlen(name)));
}

static bool is_bounded(const Variable *variable) {
    return variable->lower.text || variable->upper.text;
}

static bool may_have_standard_errors(const Model *model) {
    return (model->goal == GOAL_RESIDUALS || model->statistics.is_likelihood) &&
           model->variable_count <= MOST_STANDARD_ERRORS;
}

void csv_plan_model(CsvPlan *plan, const Model *model) {
    for (int j = 0; j < model->variable_count; j++) {
        add_name(plan, CSV_X, model->variables[j].name);
        if (!plan->trace && is_bounded(&model->variables[j]))
            add_name(plan, CSV_Z, model->variables[j].name);
        if (!plan->trace && may_have_standard_errors(model))
            add_name(plan, CSV_ERROR, model->variables[j].name);
    }
    for (int i = 0; !plan->trace && i < model->constraint_count; i++)
        add_name(plan, CSV_Y, model->constraints[i].name);
}

void csv_plan_nearest(CsvPlan *plan, const Model *model) {
    add_name(plan, CSV_METHOD, "distance");
    for (int j = 0; j < model->variable_count; j++)
        add_name(plan, CSV_NEAREST, model->variables[j].name);
}

void csv_plan_sensitivity(CsvPlan *plan, const Model *model) {
    for (int p = 0; !plan->trace && p < model->parameter_count; p++)
        for (int j = -1;
             j < model->variable_count && parameter_is_continuous(&model->parameters[p]); j++)
            add_name(plan, CSV_DERIVATIVE,
                     derivative_heading(plan->arena, j < 0 ? NULL : model->variables[j].name,
                                        model->parameters[p].name));
}

void csv_plan_method(CsvPlan *plan, const MethodInfo *method) {
    for (int k = 0; plan->trace && k < method->column_count; k++)
        add_name(plan, CSV_METHOD, method->columns[k].key);
}

/* Each field is followed by a comma, and end_row takes back the last. An apostrophe keeps a
 * spreadsheet from taking a text for a formula. */
void put_csv_text(Buffer *out, const char *text) {
    text = text ? printable(out->arena, text) : "";
    const char first = text[strspn(text, " ")];
    const char *const quote = strpbrk(text, ",\";") ? "\"" : "";
    put(out, quote);
    if (first && strchr("=+-@", first))
        put(out, "'");
    for (; *text; text++)
        put_bytes(out, *text == '"' ? "\"\"" : text, *text == '"' ? 2 : 1);
    put(out, quote);
    put(out, ",");
}

static void end_row(Buffer *out) {
    out->bytes[out->length - 1] = '\n';
}

static void put_number(Buffer *out, Value value, int digits) {
    if (value_is_finite(value))
        put_value(out, value, digits);
    put(out, ",");
}

static const char *const *fixed_headings(const CsvPlan *plan) {
    return plan->trace ? trace_headings : result_headings;
}

static bool is_among(const char *const *headings, const char *name) {
    while (*headings && strcmp(*headings, name) != 0)
        headings++;
    return *headings != NULL;
}

static bool is_fixed_heading(const CsvPlan *plan, const char *name) {
    return is_among(fixed_headings(plan), name) ||
           (plan->certified && is_among(certificate_headings, name)) ||
           (plan->swept && strcmp(name, "index") == 0) ||
           index_of(plan, CSV_METHOD, name) != NO_NAME;
}

bool csv_has_heading(const CsvPlan *plan, const char *name) {
    return is_fixed_heading(plan, name) || index_of(plan, CSV_X, name) != NO_NAME;
}

/* A variable's column has its bare name, unless that could be taken for another column's. */
static const char *heading_prefix(const CsvPlan *plan, CsvGroup group, const char *name) {
    static const char *const prefixes[CSV_GROUP_COUNT] = {
        [CSV_Y] = "y:", [CSV_Z] = "z:", [CSV_NEAREST] = "nearest:", [CSV_ERROR] = "se:"};
    if (group != CSV_X)
        return prefixes[group] ? prefixes[group] : "";
    return strchr(name, ':') || is_fixed_heading(plan, name) ? "x:" : "";
}

void put_csv_header(Buffer *out, const CsvPlan *plan) {
    for (const char *const *heading = fixed_headings(plan); *heading; heading++)
        put_csv_text(out, *heading);
    for (const char *const *heading = certificate_headings; plan->certified && *heading; heading++)
        put_csv_text(out, *heading);
    for (CsvGroup group = 0; group < CSV_GROUP_COUNT; group++)
        for (int i = 0; i < plan->groups[group].count; i++) {
            const char *const name = plan->groups[group].items[i];
            put_csv_text(out,
                         arena_format(out->arena, "%s%s", heading_prefix(plan, group, name), name));
        }
    end_row(out);
}

/* The part of a row that lies under the planned columns. */
typedef struct {
    const CsvPlan *plan;
    const Value **cells[CSV_GROUP_COUNT];
} Row;

static Row new_row(Arena *arena, const CsvPlan *plan) {
    Row row = {.plan = plan};
    for (CsvGroup group = 0; group < CSV_GROUP_COUNT; group++)
        row.cells[group] = NEW(arena, const Value *, plan->groups[group].count);
    return row;
}

static void set_cell(Row *row, CsvGroup group, const char *name, const Value *value) {
    const int index = index_of(row->plan, group, name);
    if (index != NO_NAME)
        row->cells[group][index] = value;
}

static void put_cells(Buffer *out, const Row *row, int digits) {
    for (CsvGroup group = 0; group < CSV_GROUP_COUNT; group++)
        for (int i = 0; i < row->plan->groups[group].count; i++)
            if (row->cells[group][i])
                put_number(out, *row->cells[group][i], digits);
            else
                put(out, ",");
    end_row(out);
}

static void put_certificate(Buffer *out, const CsvPlan *plan, Certificate certificate) {
    if (!plan->certified)
        return;
    put_csv_text(out, certificate.radius ? "true" : certificate.reason ? "false" : NULL);
    put_csv_text(out, certificate.radius);
    put_csv_text(out, certificate.reason);
}

static void put_iteration(Buffer *out, const CsvPlan *plan, const Model *model,
                          const Result *result, int index) {
    const TraceRow *const iteration = &result->trace[index];
    const int digits = result->printed_digits;
    put_csv_text(out, model->name);
    put_csv_text(out, iteration->method->name);
    put_csv_text(out, index == result->trace_count - 1 ? status_name(result->status) : NULL);
    put_format(out, "%ld,", iteration->iteration);
    put_number(out, iteration->objective, digits);
    put_number(out, iteration->merit, digits);
    put_number(out, iteration->stationarity, digits);
    put_number(out, iteration->feasibility, digits);
    put_certificate(out, plan,
                    index == result->trace_count - 1 ? result->certificate : (Certificate){0});
    Row row = new_row(out->arena, plan);
    for (int k = 0; k < iteration->method->column_count; k++)
        set_cell(&row, CSV_METHOD, iteration->method->columns[k].key, &iteration->columns[k]);
    for (int j = 0; j < model->variable_count; j++)
        set_cell(&row, CSV_X, model->variables[j].name, &iteration->x[j]);
    put_cells(out, &row, digits);
}

/* A sweep plans for the ends of its ranges, and a size between them may have other names. */
static int count_unplanned(const CsvPlan *plan, const Model *model) {
    int count = 0;
    for (int j = 0; plan->swept && j < model->variable_count; j++)
        count += index_of(plan, CSV_X, model->variables[j].name) == NO_NAME;
    for (int i = 0; plan->swept && i < model->constraint_count; i++)
        count += index_of(plan, CSV_Y, model->constraints[i].name) == NO_NAME;
    return count;
}

/* Figures and notes share a field, as no plan can foresee them. */
static const char *remarks(Arena *arena, const Result *result, int unplanned) {
    Buffer text = {.arena = arena};
    for (int i = 0; i < result->figure_count; i++)
        put_format(&text, "%s%s=%s", text.length ? "; " : "", result->figures[i].key,
                   value_text(arena, result->figures[i].value, result->printed_digits));
    put_optima_remarks(&text, result);
    for (int i = 0; i < result->note_count; i++)
        put_format(&text, "%s%s", text.length ? "; " : "", result->notes[i]);
    if (unplanned > 0)
        put_format(&text, "%sno column for %d of the variables and multipliers: see --format json",
                   text.length ? "; " : "", unplanned);
    return text.bytes;
}

static void set_derivatives(Arena *arena, Row *row, const Model *model, const Derivatives *by) {
    set_cell(row, CSV_DERIVATIVE, derivative_heading(arena, NULL, by->name), &by->objective);
    for (int j = 0; j < model->variable_count; j++)
        set_cell(row, CSV_DERIVATIVE, derivative_heading(arena, model->variables[j].name, by->name),
                 &by->x[j]);
}

static void put_outcome(Buffer *out, const CsvPlan *plan, const Model *model,
                        const Result *result) {
    const int digits = result->printed_digits;
    put_csv_text(out, model->name);
    put_csv_text(out, result->method->name);
    put_format(out, "%d,%s,", result->bits, status_name(result->status));
    put_number(out, result->objective, digits);
    put_number(out, result->stationarity, digits);
    put_number(out, result->feasibility, digits);
    put_number(out, result->complementarity, digits);
    put_csv_text(out, curvature_name(result->curvature));
    put_format(out, "%ld,%ld,", result->iterations, result->evaluations);
    put_number(out, (Value){.nearest = result->seconds}, 0);
    put_csv_text(out, result->message);
    put_csv_text(out, remarks(out->arena, result, count_unplanned(plan, model)));
    put_certificate(out, plan, result->certificate);
    Row row = new_row(out->arena, plan);
    for (int j = 0; j < model->variable_count; j++) {
        set_cell(&row, CSV_X, model->variables[j].name, &result->variables[j].value);
        set_cell(&row, CSV_Z, model->variables[j].name, &result->variables[j].multiplier);
        if (result->nearest)
            set_cell(&row, CSV_NEAREST, model->variables[j].name, &result->nearest->x[j]);
        if (result->standard_errors)
            set_cell(&row, CSV_ERROR, model->variables[j].name, &result->standard_errors[j]);
    }
    if (result->nearest)
        set_cell(&row, CSV_METHOD, "distance", &result->nearest->distance);
    for (int i = 0; i < model->constraint_count; i++)
        set_cell(&row, CSV_Y, model->constraints[i].name, &result->constraints[i].multiplier);
    for (int p = 0; result->sensitivity && p < result->sensitivity->count; p++)
        if (result->sensitivity->by[p].x)
            set_derivatives(out->arena, &row, model, &result->sensitivity->by[p]);
    put_cells(out, &row, digits);
}

void put_csv_result(Buffer *out, const CsvPlan *plan, const Model *model, const Result *result) {
    if (!plan->trace) {
        put_outcome(out, plan, model, result);
        return;
    }
    for (int i = 0; i < result->trace_count; i++)
        put_iteration(out, plan, model, result, i);
    if (result->trace_count == 0) { /* a run that failed at its start still has its row */
        put_csv_text(out, model->name);
        put_csv_text(out, result->method->name);
        put_format(out, "%s,,,,,,", status_name(result->status));
        put_certificate(out, plan, result->certificate);
        const Row empty = new_row(out->arena, plan);
        put_cells(out, &empty, 0);
    }
}
