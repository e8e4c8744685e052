#include "cli/ampl/sol.h"

#include <math.h>
#include <string.h>

enum { REAL_SUFFIX_OF_VARIABLES = 4, OBJECTIVE_DIGITS = 15 };

static SolCode code_of(const Result *result) {
    static const SolCode codes[] = {
        [STATUS_OPTIMAL] = SOL_OPTIMAL,       [STATUS_FEASIBLE] = SOL_FEASIBLE,
        [STATUS_STOPPED] = SOL_STOPPED,       [STATUS_STALLED] = SOL_STALLED,
        [STATUS_INFEASIBLE] = SOL_INFEASIBLE, [STATUS_UNBOUNDED] = SOL_UNBOUNDED,
        [STATUS_LIMIT] = SOL_LIMIT,           [STATUS_FAILED] = SOL_FAILED};
    const bool unproved = status_is_success(result->status) && !result_is_success(result);
    return unproved ? SOL_UNPROVED : codes[result->status];
}

/* It stays on one line: an empty one would end the message, and "Options" would mislead. */
static void put_remark(Buffer *out, const char *label, const char *text) {
    if (!text)
        return;
    put_format(out, "; %s", label);
    for (; *text; text++)
        put_bytes(out, (unsigned char)*text < ' ' ? " " : text, 1);
}

/* Ends the message, and says how many duals and values follow. */
static void put_sizes(Buffer *out, const NlOutline *outline, int duals, int values) {
    put(out, "\n\n");
    if (outline->option_count == 0)
        return;
    put_format(out, "Options\n%d\n", outline->option_count + (outline->bound_tolerance ? 2 : 0));
    for (int k = 0; k < outline->option_count; k++)
        put_format(out, "%d\n", outline->options[k]);
    put_format(out, "%d\n%d\n%d\n%d\n", outline->constraints, duals, outline->variables, values);
    if (outline->bound_tolerance)
        put_format(out, "%s\n", outline->bound_tolerance);
}

/* Clients hold doubles, whatever the precision of the solve. */
static void put_number(Buffer *out, double number) {
    put_value(out, (Value){isfinite(number) ? number : 0, NULL}, 0);
    put(out, "\n");
}

/* The slope of the objective, as written, by the limit. */
static double dual_of(const Model *model, const Quantity *quantity) {
    return model->goal == GOAL_MAXIMIZE ? quantity->multiplier.nearest
                                        : -quantity->multiplier.nearest;
}

/* `side` is the sign that a multiplier has at such a bound. */
static void put_bound_duals(Buffer *out, const Model *model, const Result *result,
                            const char *suffix, int side) {
    Buffer entries = {.arena = out->arena};
    int count = 0;
    for (int j = 0; j < model->variable_count; j++)
        if (side * result->variables[j].multiplier.nearest > 0) {
            put_format(&entries, "%d ", j);
            put_number(&entries, dual_of(model, &result->variables[j]));
            count++;
        }
    if (count > 0)
        put_format(out, "suffix %d %d %zu 0 0\n%s\n%s", REAL_SUFFIX_OF_VARIABLES, count,
                   strlen(suffix) + 1, suffix, entries.bytes);
}

static void put_message(Buffer *out, const Model *model, const Result *result) {
    put_format(out, "kkt " KKT_VERSION ": %s", status_name(result->status));
    if (model->goal != GOAL_FEASIBLE)
        put_remark(out, "objective ", value_text(out->arena, result->objective, OBJECTIVE_DIGITS));
    put_remark(out, "", result->message);
    put_remark(out, "proved to within ", result->certificate.radius);
    put_remark(out, "not proved: ", result->certificate.reason);
}

void put_sol(Buffer *out, const NlOutline *outline, const Model *model, const Result *result) {
    put_message(out, model, result);
    put_sizes(out, outline, model->constraint_count, model->variable_count);
    for (int i = 0; i < model->constraint_count; i++)
        put_number(out, dual_of(model, &result->constraints[i]));
    for (int j = 0; j < model->variable_count; j++)
        put_number(out, result->variables[j].value.nearest);
    put_format(out, "objno 0 %d\n", (int)code_of(result));
    put_bound_duals(out, model, result, "ipopt_zL_out", -1);
    put_bound_duals(out, model, result, "ipopt_zU_out", 1);
}

void put_sol_without_point(Buffer *out, const NlOutline *outline, SolCode code,
                           const char *message) {
    put_format(out, "kkt " KKT_VERSION ": %s", code == SOL_INFEASIBLE ? "infeasible" : "refused");
    put_remark(out, "", message);
    put_sizes(out, outline, 0, 0);
    put_format(out, "objno 0 %d\n", (int)code);
}
