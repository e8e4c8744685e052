#include "cli/print/optima.h"

#include "cli/print/json_writer.h"
#include "cli/print/layout.h"
#include "cli/print/quantities.h"
#include "search/findings.h"

enum { MOST_ROWS = 10, MOST_VARIABLES_SHOWN = 5, OBJECTIVE_DIGITS = 10, X_DIGITS = 6 };

static void put_json_optimum(Buffer *out, const Optimum *optimum, int n) {
    json_item(out);
    put(out, "{");
    json_number_member(out, "objective", (Value){.nearest = optimum->objective}, 0);
    json_open_member(out, "x", "[");
    for (int j = 0; j < n; j++)
        json_number(out, (Value){.nearest = optimum->x[j]}, 0);
    put(out, "]");
    json_count_member(out, "count", optimum->count);
    if (optimum->is_flat)
        json_flag_member(out, "flat", true);
    put(out, "}");
}

void put_json_optima(Buffer *out, const Model *model, const Result *result) {
    const Findings *const findings = result->findings;
    if (!findings)
        return;
    json_open_member(out, "optima", "[");
    for (int k = 0; k < findings->optimum_count; k++)
        put_json_optimum(out, &findings->optima[k], model->variable_count);
    put(out, "]");
    json_open_member(out, "search", "{");
    json_count_member(out, "starts", findings->ran);
    json_count_member(out, "seed", findings->seed);
    json_count_member(out, "iterations", findings->iterations);
    json_count_member(out, "evaluations", findings->evaluations);
    json_count_member(out, "unlisted", findings->unlisted);
    json_open_member(out, "statuses", "{");
    for (Status status = 0; status <= STATUS_FAILED; status++)
        if (findings->endings[status] > 0)
            json_count_member(out, status_name(status), findings->endings[status]);
    put(out, "}}");
}

static const char *summary_of(Arena *arena, const Model *model, const Findings *findings) {
    const int count = findings->optimum_count;
    Buffer text = {.arena = arena};
    put_format(&text, "%s%d %s from %d start%s", findings->unlisted ? "more than " : "", count,
               model->goal == GOAL_FEASIBLE
                   ? (count == 1 ? "solution" : "distinct solutions")
                   : (count == 1 ? "local optimum" : "distinct local optima"),
               findings->ran, findings->ran == 1 ? "" : "s");
    const char *joint = "; runs that found none:";
    for (Status status = 0; status <= STATUS_FAILED; status++)
        if (findings->endings[status] > 0 && !status_is_success(status)) {
            put_format(&text, "%s %d %s", joint, findings->endings[status], status_name(status));
            joint = ",";
        }
    if (count > MOST_ROWS)
        put_format(&text, ". These are the first %d, and --format json lists %d", MOST_ROWS, count);
    return text.bytes;
}

static void put_optima_table(Buffer *out, const Model *model, const Findings *findings) {
    Arena *const arena = out->arena;
    const Optimum *const optima = findings->optima;
    const int rows = findings->optimum_count < MOST_ROWS ? findings->optimum_count : MOST_ROWS;
    Table table = {.arena = arena, .row_count = rows};
    table_add_column(&table, "runs", ALIGN_RIGHT);
    for (int k = 0; k < rows; k++)
        table_set(&table, k, arena_format(arena, "%d", optima[k].count));
    table_add_column(&table, "objective", ALIGN_POINT);
    for (int k = 0; k < rows && model->goal != GOAL_FEASIBLE; k++)
        table_set(&table, k,
                  value_text(arena, (Value){.nearest = optima[k].objective}, OBJECTIVE_DIGITS));
    for (int j = 0; j < model->variable_count && model->variable_count <= MOST_VARIABLES_SHOWN;
         j++) {
        table_add_column(&table, model->variables[j].name, ALIGN_POINT);
        for (int k = 0; k < rows; k++)
            table_set(&table, k,
                      value_text_beside(arena, (Value){.nearest = optima[k].x[j]}, X_DIGITS,
                                        (Value){.nearest = optima[k].size[j]}));
    }
    table_add_column(&table, "", ALIGN_LEFT);
    for (int k = 0; k < rows; k++)
        if (optima[k].is_flat)
            table_set(&table, k, "flat: x may be one of many");
    put_table(out, &table);
}

void put_text_optima(Buffer *out, const Model *model, const Result *result) {
    const Findings *const findings = result->findings;
    if (!findings)
        return;
    end_line(out);
    put_entry(out, "search", LABEL_WIDTH, summary_of(out->arena, model, findings), PAGE_WIDTH);
    if (findings->optimum_count == 0)
        return;
    end_line(out);
    put_optima_table(out, model, findings);
}

void put_optima_remarks(Buffer *out, const Result *result) {
    const Findings *const findings = result->findings;
    if (findings)
        put_format(out, "%sstarts=%d; optima=%d; runs_at_best=%d", out->length ? "; " : "",
                   findings->ran, findings->optimum_count,
                   findings->optimum_count ? findings->optima[0].count : 0);
}
