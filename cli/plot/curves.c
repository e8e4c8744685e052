#include "cli/plot/curves.h"

#include <math.h>
#include <stdlib.h>

#include "cli/print/buffer.h"

enum { MOST_CURVES = 12, MOST_BINS = 600, MOST_NAMED_TICKS = 20, MOST_DOTS_MARKED = 60 };

/* Positive numbers that differ by more than this factor get a logarithmic axis. */
enum { WIDEST_LINEAR_X = 999, WIDEST_LINEAR_Y = 30 };

typedef struct {
    bool taken;
    long place;
    double x, y;
} Sample;

/* Neighbours along the x axis. Their extremes are kept, so that thinning loses no spike. */
typedef struct {
    Sample lowest, highest;
} Extremes;

typedef struct {
    Extremes solved, stopped;
    Sample other;
} Bin;

typedef struct {
    long origin; /* the index of its run at the first x */
    const char *name;
    Bin *bins;
} Curve;

struct Curves {
    Arena *arena;
    const Grid *grid;
    const Axis *along; /* the one on the x axis */
    long places_per_bin;
    bool of_objective;
    bool has_words; /* some x is no plain number, so places stand for them all */
    Curve curves[MOST_CURVES];
    int curve_count;
    bool left_out; /* some curve is */
};

Curves *curves_new(Arena *arena, const Grid *grid) {
    const Axis *along = grid->axes;
    for (int i = 1; i < grid->axis_count; i++)
        if (grid->axes[i].count > along->count)
            along = &grid->axes[i];
    Curves *const curves = NEW(arena, Curves, 1);
    *curves = (Curves){.arena = arena,
                       .grid = grid,
                       .along = along,
                       .places_per_bin = (along->count - 1) / MOST_BINS + 1,
                       .of_objective = !along->option && grid->model->goal != GOAL_FEASIBLE};
    return curves;
}

/* NULL if there is no room for another. */
static Curve *curve_from(Curves *curves, long origin) {
    for (int k = 0; k < curves->curve_count; k++)
        if (curves->curves[k].origin == origin)
            return &curves->curves[k];
    if (curves->curve_count == MOST_CURVES)
        return NULL;
    const Grid *const grid = curves->grid;
    const char *const *const values = grid_values(curves->arena, grid, origin);
    Buffer name = {.arena = curves->arena};
    for (int i = 0; i < grid->axis_count; i++)
        if (grid->axes[i].leader != curves->along->leader)
            put_format(&name, "%s%s = %s", name.length ? ", " : "", grid->axes[i].name, values[i]);
    Curve *const curve = &curves->curves[curves->curve_count++];
    *curve = (Curve){origin, name.bytes, NEW(curves->arena, Bin, MOST_BINS)};
    return curve;
}

/* NaN for what is no plain number. */
static double x_at(const Curves *curves, long place) {
    const Arena mark = *curves->arena;
    char *end;
    const double x = strtod(axis_value(curves->arena, curves->along, place), &end);
    const bool is_number = *end == '\0';
    arena_rewind(curves->arena, mark);
    return is_number ? x : NAN;
}

static void stretch_to(Extremes *extremes, Sample sample) {
    if (!extremes->lowest.taken || sample.y < extremes->lowest.y)
        extremes->lowest = sample;
    if (!extremes->highest.taken || sample.y > extremes->highest.y)
        extremes->highest = sample;
}

void curves_add(Curves *curves, long index, Outcome outcome) {
    const long place = index / curves->along->stride % curves->along->count;
    Curve *const curve = curve_from(curves, index - place * curves->along->stride);
    if (!curve) {
        curves->left_out = true;
        return;
    }
    const Sample sample = {true, place, x_at(curves, place),
                           curves->of_objective ? outcome.objective : (double)outcome.iterations};
    curves->has_words |= !isfinite(sample.x);
    Bin *const bin = &curve->bins[place / curves->places_per_bin];
    if (status_is_success(outcome.status))
        stretch_to(&bin->solved, sample);
    else if (outcome.status == STATUS_STOPPED)
        stretch_to(&bin->stopped, sample);
    else
        bin->other = sample;
}

static void add_dot(const Curves *curves, Series *series, Sample sample, double y) {
    const Dot dot = {curves->has_words ? (double)sample.place : sample.x, y};
    if (sample.taken)
        APPEND(curves->arena, series->dots, series->dot_count, dot);
}

static int by_x(const void *a, const void *b) {
    const double left = ((const Dot *)a)->x, right = ((const Dot *)b)->x;
    return (left > right) - (left < right);
}

static void add_extremes(const Curves *curves, Series *series, const Extremes *extremes) {
    add_dot(curves, series, extremes->lowest, extremes->lowest.y);
    if (extremes->highest.place != extremes->lowest.place)
        add_dot(curves, series, extremes->highest, extremes->highest.y);
}

static const char *name_with(const Curves *curves, int k, const char *ending) {
    const char *const name = curves->curves[k].name;
    return name ? arena_format(curves->arena, "%s: %s", name, ending) : ending;
}

/* A run that is not solved leaves a gap. */
static Series solved_series(const Curves *curves, int k) {
    Series series = {.name = curves->curves[k].name, .colour = k};
    for (int i = 0; i < MOST_BINS; i++) {
        const Bin *const bin = &curves->curves[k].bins[i];
        add_extremes(curves, &series, &bin->solved);
        if (!bin->solved.lowest.taken)
            add_dot(curves, &series, bin->other.taken ? bin->other : bin->stopped.lowest, NAN);
    }
    if (series.dot_count > 0)
        qsort(series.dots, (size_t)series.dot_count, sizeof(Dot), by_x);
    series.stroke = curves->has_words                     ? STROKE_DOTS
                    : series.dot_count > MOST_DOTS_MARKED ? STROKE_LINE
                                                          : STROKE_DOTTED_LINE;
    return series;
}

static Series stopped_series(const Curves *curves, int k) {
    Series series = {
        .name = name_with(curves, k, "stopped, not solved"), .stroke = STROKE_RINGS, .colour = k};
    for (int i = 0; i < MOST_BINS; i++)
        add_extremes(curves, &series, &curves->curves[k].bins[i].stopped);
    return series;
}

/* What such a run ended with means little and may be huge, so its cross stands at `top`. */
static Series unconverged_series(const Curves *curves, int k, double top) {
    const Curve *const curve = &curves->curves[k];
    Series series = {
        .name = name_with(curves, k, "not converged"), .stroke = STROKE_CROSSES, .colour = k};
    for (int i = 0; i < MOST_BINS; i++) {
        const Sample sample = curve->bins[i].other;
        add_dot(curves, &series, sample, isfinite(top) ? top : sample.y);
    }
    return series;
}

/* Such as 1e-2, 1e-4, 1e-6, but not 0.001, 0.002, ..., 1. */
static bool is_geometric(const Series *series) {
    if (series->dot_count < 3)
        return false;
    const double least = series->dots[0].x, most = series->dots[series->dot_count - 1].x;
    return least > 0 && most > WIDEST_LINEAR_X * least &&
           series->dots[(series->dot_count - 1) / 2].x < most / 5;
}

static PlotAxis x_axis(const Curves *curves, const Panel *panel) {
    const Axis *const along = curves->along;
    if (!curves->has_words)
        return (PlotAxis){.label = along->name,
                          .scale = panel->series_count > 0 && is_geometric(panel->series)
                                       ? SCALE_LOG
                                       : SCALE_LINEAR};
    if (along->count > MOST_NAMED_TICKS)
        return (PlotAxis){.label = arena_format(curves->arena, "%s, by place from 0", along->name),
                          .scale = SCALE_WHOLE};
    const char **const names = NEW(curves->arena, const char *, along->count);
    for (long k = 0; k < along->count; k++)
        names[k] = axis_value(curves->arena, along, k);
    return (PlotAxis){along->name, SCALE_NAMES, names, (int)along->count};
}

const Picture *curves_picture(const Curves *curves) {
    const char *const title = curves->grid->model->name;
    Arena *const arena = curves->arena;
    Panel *const panel = NEW(arena, Panel, 1);
    double least = NAN, most = NAN;
    for (int k = 0; k < curves->curve_count; k++) {
        APPEND(arena, panel->series, panel->series_count, solved_series(curves, k));
        APPEND(arena, panel->series, panel->series_count, stopped_series(curves, k));
    }
    for (int s = 0; s < panel->series_count; s++)
        for (int i = 0; i < panel->series[s].dot_count; i++) {
            least = fmin(least, panel->series[s].dots[i].y);
            most = fmax(most, panel->series[s].dots[i].y);
        }
    if (curves->of_objective)
        panel->y = (PlotAxis){.label = "objective", .scale = SCALE_LINEAR};
    else
        panel->y = (PlotAxis){.label = "iterations",
                              .scale = least > 0 && most > WIDEST_LINEAR_Y * least ? SCALE_LOG
                                                                                   : SCALE_WHOLE};
    const double top = panel->y.scale == SCALE_LOG ? 2 * most : most + (most - least) / 10;
    for (int k = 0; k < curves->curve_count; k++)
        APPEND(arena, panel->series, panel->series_count, unconverged_series(curves, k, top));
    Picture *const picture = NEW(arena, Picture, 1);
    *picture =
        (Picture){.title = curves->left_out ? arena_format(arena, "the first %d curves of %s",
                                                           MOST_CURVES, title)
                                            : title,
                  .x = x_axis(curves, panel),
                  .panels = panel,
                  .panel_count = 1};
    return picture;
}
