#include "cli/plot/trace.h"

#include <math.h>

enum { MOST_DOTS_MARKED = 60 };

/* Also of a number that no double holds. */
static double decades(Value value) {
    if (!value.exact || !mpfr_regular_p(value.exact))
        return log10(fabs(value.nearest));
    long exponent;
    const double fraction = mpfr_get_d_2exp(&exponent, value.exact, MPFR_RNDN);
    return log10(fabs(fraction)) + (double)exponent * log10(2);
}

static Series residual_series(Arena *arena, const Result *result, bool of_feasibility) {
    const int count = result->trace_count;
    Dot *const dots = NEW(arena, Dot, count);
    for (int i = 0; i < count; i++) {
        const TraceRow *const row = &result->trace[i];
        dots[i] = (Dot){(double)row->iteration,
                        decades(of_feasibility ? row->feasibility : row->stationarity)};
    }
    return (Series){.name = of_feasibility ? "feasibility" : "stationarity",
                    .stroke = count > MOST_DOTS_MARKED ? STROKE_LINE : STROKE_DOTTED_LINE,
                    .colour = of_feasibility,
                    .dots = dots,
                    .dot_count = count};
}

/* A decade under every other dot. */
static double floor_of(const Panel *panel) {
    double least = INFINITY;
    for (int k = 0; k < panel->series_count; k++)
        for (int i = 0; i < panel->series[k].dot_count; i++)
            if (isfinite(panel->series[k].dots[i].y))
                least = fmin(least, panel->series[k].dots[i].y);
    return isfinite(least) ? floor(least) - 1 : log10(0x1p-53);
}

/* Zero has no logarithm, yet a step that lands on the solution is the one most worth seeing. */
static void mark_zeros(Arena *arena, Panel *panel) {
    const double level = floor_of(panel);
    for (int k = 0, count = panel->series_count; k < count; k++) {
        const Series series = panel->series[k];
        Series zeros = {.name = arena_format(arena, "%s is 0", series.name),
                        .stroke = STROKE_CROSSES,
                        .colour = series.colour};
        for (int i = 0; i < series.dot_count; i++)
            if (series.dots[i].y == -INFINITY)
                APPEND(arena, zeros.dots, zeros.dot_count, (Dot){series.dots[i].x, level});
        APPEND(arena, panel->series, panel->series_count, zeros);
    }
}

const Picture *trace_picture(Arena *arena, const Model *model, const Result *result) {
    Panel *const panel = NEW(arena, Panel, 1);
    panel->y = (PlotAxis){.label = "residual", .scale = SCALE_DECADES};
    if (model->goal != GOAL_FEASIBLE)
        APPEND(arena, panel->series, panel->series_count, residual_series(arena, result, false));
    if (model->goal == GOAL_FEASIBLE || model->constraint_count > 0)
        APPEND(arena, panel->series, panel->series_count, residual_series(arena, result, true));
    mark_zeros(arena, panel);
    Picture *const picture = NEW(arena, Picture, 1);
    *picture = (Picture){.title = arena_format(arena, "%s by %s: %s", model->name,
                                               result->method->name, status_name(result->status)),
                         .x = {.label = "iteration", .scale = SCALE_WHOLE},
                         .panels = panel,
                         .panel_count = 1};
    return picture;
}
