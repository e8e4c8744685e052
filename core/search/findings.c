#include "search/findings.h"

#include <math.h>

/* The list is searched for each run, and printed. */
enum { MOST_OPTIMA = 1000, FEWEST_OPTIMA = 10, MOST_NUMBERS = 2000000 };

static const double rounding = 1e-12;

bool objective_beats(const Model *model, double a, double b) {
    const double gain = model->goal == GOAL_MAXIMIZE ? a - b : b - a;
    return model->goal != GOAL_FEASIBLE && gain > rounding * fmin(fabs(a), fabs(b));
}

/* With no objective, a point is pinned down only by as many equations as there are variables. */
static bool is_flat(const Model *model, const Result *result) {
    if (result->status == STATUS_OPTIMAL)
        return result->curvature == CURVATURE_FLAT;
    int equations = 0;
    for (int j = 0; j < model->variable_count; j++)
        equations += result->variables[j].standing == STANDING_FIXED;
    for (int i = 0; i < model->constraint_count; i++)
        equations += result->constraints[i].standing == STANDING_FIXED;
    return equations < model->variable_count;
}

/* Each variable is measured against itself, or near 0 against the size that its run gave it. Only
 * positive curvature makes a point as sharp as the tolerance. */
static bool is_same_point(const Optimum *optimum, const Model *model, const Result *result) {
    const double share = result->curvature == CURVATURE_POSITIVE ? 0.6 : 0.4;
    const double tolerance = pow(10, -share * result->digits);
    for (int j = 0; j < model->variable_count; j++) {
        const Quantity *const x = &result->variables[j];
        const double size = fmax(fmax(fabs(x->value.nearest), x->size.nearest), optimum->size[j]);
        if (fabs(x->value.nearest - optimum->x[j]) > tolerance * size)
            return false;
    }
    return true;
}

/* Objectives that have vanished have no size of their own, and are measured against the gain. */
static bool is_same_level(const Findings *findings, double level, const Result *result) {
    const double objective = result->objective.nearest;
    const double size = fmax(fabs(objective), fabs(level));
    return result->status == STATUS_FEASIBLE || size <= rounding * findings->least_gain ||
           fabs(objective - level) <= pow(10, -0.7 * result->digits) * size;
}

/* The count of the optima, if it is none of them. */
static int place_of(const Findings *findings, const Model *model, const Result *result) {
    const bool flat = is_flat(model, result);
    int k = 0;
    for (const Optimum *known = findings->optima; k < findings->optimum_count; k++, known++)
        if (is_same_point(known, model, result) ||
            (flat && known->is_flat && is_same_level(findings, known->objective, result)))
            break;
    return k;
}

static void take_point(Optimum *optimum, const Model *model, const Result *result) {
    optimum->objective = result->objective.nearest;
    optimum->is_flat = is_flat(model, result);
    for (int j = 0; j < model->variable_count; j++) {
        optimum->x[j] = result->variables[j].value.nearest;
        optimum->size[j] = result->variables[j].size.nearest;
    }
}

/* An empty entry at the end, in place of the worst if the list is full; or NULL if that is better.
 */
static Optimum *make_room(Arena *arena, Findings *findings, const Model *model, double objective) {
    const int n = model->variable_count, count = findings->optimum_count;
    if (count < FEWEST_OPTIMA || (count < MOST_OPTIMA && (double)count * n < MOST_NUMBERS)) {
        APPEND(arena, findings->optima, findings->optimum_count,
               (Optimum){.x = NEW(arena, double, n), .size = NEW(arena, double, n)});
        return &findings->optima[count];
    }
    Optimum *const worst = &findings->optima[count - 1];
    if (!objective_beats(model, objective, worst->objective)) {
        findings->unlisted++;
        return NULL;
    }
    findings->unlisted += worst->count;
    worst->count = 0;
    return worst;
}

bool findings_add(Arena *arena, Findings *findings, const Model *model, const Result *result,
                  double gain) {
    const double objective = result->objective.nearest;
    if (gain > 0 && (findings->least_gain == 0 || gain < findings->least_gain))
        findings->least_gain = gain;
    const int place = place_of(findings, model, result);
    Optimum *entry = place < findings->optimum_count ? &findings->optima[place]
                                                     : make_room(arena, findings, model, objective);
    if (!entry || (entry->count++ > 0 && !objective_beats(model, objective, entry->objective)))
        return false;
    take_point(entry, model, result);
    const Optimum risen = *entry;
    for (; entry > findings->optima && objective_beats(model, objective, entry[-1].objective);
         entry--)
        *entry = entry[-1];
    *entry = risen;
    return entry == findings->optima;
}
