#include "cli/print/text.h"

#include "cli/print/family_tables.h"
#include "cli/print/layout.h"
#include "cli/print/optima.h"
#include "cli/print/sensitivity.h"
#include "cli/print/unicode.h"
#include "model/loss.h"

enum { MOST_SINGLES_IN_FULL = 1000, MOST_FAMILIES = 40, WIDEST_NEAREST = 60, RESIDUAL_DIGITS = 2 };

/* The variables or the constraints, as the text lays them out. */
typedef struct {
    Quantities list;
    Grouping grouping;
    bool singles_are_cut;
} Section;

static const char *counted(Arena *arena, long count, const char *noun) {
    return arena_format(arena, "%ld %s%s", count, noun, count == 1 ? "" : "s");
}

static void put_field(Buffer *out, const char *label, const char *text) {
    put_entry(out, label, LABEL_WIDTH, text, PAGE_WIDTH);
}

static const char *goal_text(Arena *arena, const Model *model) {
    static const char *const goals[] = {[GOAL_FEASIBLE] = "find a feasible point",
                                        [GOAL_MINIMIZE] = "minimize",
                                        [GOAL_MAXIMIZE] = "maximize",
                                        [GOAL_RESIDUALS] = "least squares"};
    if (model->statistics.loss != LOSS_LINEAR)
        return arena_format(arena, "robust fit by the %s loss", loss_names[model->statistics.loss]);
    return model->statistics.is_likelihood ? "maximum likelihood" : goals[model->goal];
}

static void put_heading(Buffer *out, const Model *model) {
    Arena *const arena = out->arena;
    put_format(out, "%s: %s, %s", printable(arena, model->name), goal_text(arena, model),
               counted(arena, model->variable_count, "variable"));
    if (model->goal == GOAL_RESIDUALS && model->data.row_count == 0)
        put_format(out, ", %s", counted(arena, model->residual_count, "residual"));
    if (model->data.row_count > 0)
        put_format(out, ", %s of data", counted(arena, model->data.row_count, "row"));
    if (model->constraint_count > 0)
        put_format(out, ", %s", counted(arena, model->constraint_count, "constraint"));
    put(out, "\n\n");
}

/* A flowsheet's hundreds of families would make hundreds of tables, and so are taken singly. */
static Section section_of(Arena *arena, Quantities list) {
    const Grouping grouping = group_in_families(arena, list.model, list.are_variables);
    return (Section){.list = list,
                     .grouping = grouping.family_count <= MOST_FAMILIES
                                     ? grouping
                                     : (Grouping){.singles = select_all(arena, list.count)}};
}

static void mark_rows(bool *marks, Selection among, const Quantity *items, bool is_cut) {
    if (!is_cut || among.count <= MOST_FAMILY_ROWS) {
        mark_all(marks, among);
        return;
    }
    mark_ends(marks, among);
    mark_notable(marks, among, items);
}

/* The families, and then in detail the singles and the notable members. Returns whether it left
 * any out. */
static bool put_section(Buffer *out, const Section *section) {
    Arena *const arena = out->arena;
    const Quantities list = section->list;
    const Grouping grouping = section->grouping;
    const bool families_are_cut = put_family_tables(out, list, grouping);
    if (section->singles_are_cut && grouping.singles.count > 0) {
        put_entry(out, list.are_variables ? "variables" : "constraints", LABEL_WIDTH + 1,
                  summary_text(arena, grouping.singles, list.items), PAGE_WIDTH);
        end_line(out);
    }
    bool *const marks = NEW(arena, bool, list.count);
    mark_rows(marks, grouping.singles, list.items, section->singles_are_cut);
    for (int f = 0; f < grouping.family_count; f++)
        if (!are_equations_met(list, &grouping.families[f]))
            mark_notable(marks, grouping.families[f].members, list.items);
    put_quantities(out, list, select_marked(arena, marks, list.count));
    return families_are_cut || section->singles_are_cut;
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

/* The variable with the fewest right digits is always among them. */
static Selection nearest_rows(Arena *arena, const Section *variables, const Nearest *nearest) {
    const Quantities list = variables->list;
    const Grouping grouping = variables->grouping;
    bool *const marks = NEW(arena, bool, list.count);
    mark_rows(marks, grouping.singles, list.items, variables->singles_are_cut);
    for (int f = 0; f < grouping.family_count; f++)
        mark_rows(marks, grouping.families[f].members, list.items, true);
    int worst = 0;
    for (int j = 0; j < list.count; j++)
        worst = nearest->right_digits[j] < nearest->right_digits[worst] ? j : worst;
    marks[worst] = true;
    return select_marked(arena, marks, list.count);
}

static void put_nearest(Buffer *out, const Section *variables, const Result *result) {
    const Model *const model = variables->list.model;
    Arena *const arena = out->arena;
    const Nearest *const nearest = result->nearest;
    const int digits = result->digits < WIDEST_NEAREST ? result->digits : WIDEST_NEAREST;
    const char *const curvature = curvature_name(nearest->curvature);
    const Selection shown = nearest_rows(arena, variables, nearest);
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
        put_field(out, "objective",
                  arena_format(out->arena, "%s%s",
                               value_text(out->arena, result->objective, result->digits),
                               model->statistics.is_likelihood ? " (the log-likelihood)" : ""));
    end_line(out);
    Section variables =
        section_of(out->arena, (Quantities){model, true, result->variables, model->variable_count,
                                            result->standard_errors, result->digits});
    Section constraints =
        section_of(out->arena, (Quantities){model, false, result->constraints,
                                            model->constraint_count, NULL, result->digits});
    variables.singles_are_cut = constraints.singles_are_cut =
        variables.grouping.singles.count + constraints.grouping.singles.count >
        MOST_SINGLES_IN_FULL;
    const bool variables_are_cut = put_section(out, &variables);
    const bool constraints_are_cut = put_section(out, &constraints);
    put_account(out, result);
    if (variables_are_cut || constraints_are_cut)
        put_field(out, "note",
                  "--format json or csv prints every value and multiplier; the tables above have "
                  "only their ends, the worst violations and the largest multipliers");
    put_certificate(out, model, result);
    put_text_optima(out, model, result);
    put_text_sensitivity(out, model, result);
    if (result->nearest)
        put_nearest(out, &variables, result);
}
