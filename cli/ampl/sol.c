#include "cli/ampl/sol.h"

#include <math.h>
#include <string.h>

#include "read/number.h"

enum { REAL_SUFFIX_OF_VARIABLES = 4, OBJECTIVE_DIGITS = 15 };

static SolCode code_of(const Result *result) {
    static const SolCode codes[] = {
        [STATUS_OPTIMAL] = SOL_OPTIMAL,       [STATUS_FEASIBLE] = SOL_FEASIBLE,
        [STATUS_STOPPED] = SOL_STOPPED,       [STATUS_STALLED] = SOL_STALLED,
        [STATUS_INFEASIBLE] = SOL_INFEASIBLE, [STATUS_UNBOUNDED] = SOL_UNBOUNDED,
        [STATUS_LIMIT] = SOL_LIMIT,           [STATUS_FAILED] = SOL_FAILED};
    if (!status_is_success(result->status))
        return codes[result->status];
    return !result_is_success(result)   ? SOL_UNPROVED
           : result->is_only_acceptable ? SOL_ACCEPTABLE
                                        : codes[result->status];
}

#define IPOPT_INFEASIBLE "Problem may be infeasible."
#define NO_SOLUTION "No solution is claimed."

/* Pyomo's APPSI reads no code, but looks for these words of Ipopt's in the second line. */
static const char *verdict_of(const Result *result) {
    if (result_is_success(result))
        return result->is_only_acceptable ? "Solved To Acceptable Level."
                                          : "Optimal Solution Found";
    if (result->status == STATUS_INFEASIBLE)
        return "Converged to a locally infeasible point. " IPOPT_INFEASIBLE;
    if (result->status == STATUS_UNBOUNDED)
        return "Iterates diverging; problem might be unbounded.";
    if (result_limit(result) == LIMIT_ITERATIONS)
        return "Maximum Number of Iterations Exceeded.";
    if (result_limit(result) == LIMIT_TIME)
        return "Maximum CPU Time Exceeded, as the wall clock measures it.";
    return NO_SOLUTION;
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

/* Turns a multiplier into a dual, and back. */
static double dual_sign(const Model *model) {
    return model->goal == GOAL_MAXIMIZE ? 1 : -1;
}

double dual_of(const Model *model, const Quantity *quantity) {
    return dual_sign(model) * quantity->multiplier.nearest + 0.0; /* never -0 */
}

/* Either list may be NULL. */
static NumberList multipliers_from(Arena *arena, const Model *model, const double *some,
                                   const double *others, int count) {
    Number *const numbers = NEW(arena, Number, count);
    for (int k = 0; k < count; k++) {
        const double y = dual_sign(model) * ((some ? some[k] : 0) + (others ? others[k] : 0));
        numbers[k] = value_number(arena, (Value){y, NULL});
    }
    return (NumberList){numbers, count};
}

void start_from_duals(Arena *arena, const Model *model, Settings *settings) {
    const Suffixes *const given = &model->suffixes;
    if (given->duals) {
        settings->start_multipliers =
            multipliers_from(arena, model, given->duals, NULL, model->constraint_count);
        settings->start_is_computed = true;
    }
    if (given->lower_duals || given->upper_duals) {
        settings->start_bound_multipliers = multipliers_from(
            arena, model, given->lower_duals, given->upper_duals, model->variable_count);
        settings->start_is_computed = true;
    }
}

/* `side` is the sign that a multiplier has at such a bound. Scripts expect an entry for every
 * bound, and APPSI expects the suffix even if it has none. */
static void put_bound_duals(Buffer *out, const Model *model, const Result *result,
                            const char *suffix, int side) {
    Buffer entries = {.arena = out->arena};
    int count = 0;
    for (int j = 0; j < model->variable_count; j++) {
        const Quantity *const x = &result->variables[j];
        if (!isfinite(side > 0 ? x->upper.nearest : x->lower.nearest))
            continue;
        put_format(&entries, "%d ", j);
        put_number(&entries, side * x->multiplier.nearest > 0 ? dual_of(model, x) : 0);
        count++;
    }
    put_format(out, "suffix %d %d %zu 0 0\n%s\n%s", REAL_SUFFIX_OF_VARIABLES, count,
               strlen(suffix) + 1, suffix, count ? entries.bytes : "");
}

const char *relaxation_remark(Arena *arena, const Model *model) {
    const int count = model->suffixes.relaxed_integers;
    return count == 0 ? NULL
                      : arena_format(arena, "relaxed %d integer variable%s to continuous", count,
                                     count == 1 ? "" : "s");
}

Answer answer_of(Arena *arena, const Model *model, const Result *result) {
    Buffer out = {.arena = arena};
    put_format(&out, "kkt " KKT_VERSION ": %s", status_name(result->status));
    if (model->goal != GOAL_FEASIBLE)
        put_remark(&out, "objective ", value_text(arena, result->objective, OBJECTIVE_DIGITS));
    put_remark(&out, "", relaxation_remark(arena, model));
    put_remark(&out, "", result->message);
    put_remark(&out, "proved to within ", result->certificate.radius);
    put_remark(&out, "not proved: ", result->certificate.reason);
    put_format(&out, "\n%s", verdict_of(result));
    return (Answer){code_of(result), out.bytes, model, result};
}

Answer answer_without_point(Arena *arena, SolCode code, const char *reason) {
    Buffer out = {.arena = arena};
    put_format(&out, "kkt " KKT_VERSION ": %s", code == SOL_INFEASIBLE ? "infeasible" : "refused");
    put_remark(&out, "", reason);
    put_format(&out, "\n%s", code == SOL_INFEASIBLE ? IPOPT_INFEASIBLE : NO_SOLUTION);
    return (Answer){.code = code, .message = out.bytes};
}

/* APPSI counts lines, so the message has two and the suffixes come in this order. */
void put_sol(Buffer *out, const NlOutline *outline, int objective, const Answer *answer) {
    const Model *const model = answer->model;
    const int m = model ? model->constraint_count : 0, n = model ? model->variable_count : 0;
    put(out, answer->message);
    put_sizes(out, outline, m, n);
    for (int i = 0; i < m; i++)
        put_number(out, dual_of(model, &answer->result->constraints[i]));
    for (int j = 0; j < n; j++)
        put_number(out, answer->result->variables[j].value.nearest);
    put_format(out, "objno %d %d\n", objective, (int)answer->code);
    if (!model)
        return;
    put_bound_duals(out, model, answer->result, "ipopt_zU_out", 1);
    put_bound_duals(out, model, answer->result, "ipopt_zL_out", -1);
}
