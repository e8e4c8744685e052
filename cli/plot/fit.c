#include "cli/plot/fit.h"

#include <math.h>

#include "cli/plot/response.h"
#include "cli/print/buffer.h"
#include "solve/engines.h"

enum {
    CURVE_DOTS = 400,
    MOST_UNTHINNED = 2000,
    CELLS_ACROSS = 200,
    CELLS_UP = 60,
    MOST_SERIES = 12
};

typedef struct {
    Arena *arena;
    const Model *model;
    const Settings *settings;
    const Result *result;
} Fit;

/* A formula's value in each row of some data, at the point reached; or NULL. */
static const double *values_of(const Fit *fit, NodeId formula, Data data) {
    if (fit->model->graph.nodes[formula].op == OP_COLUMN)
        return data.columns[fit->model->graph.nodes[formula].a].nearest;
    Model copy = *fit->model;
    copy.residuals = &formula;
    copy.residual_count = 1;
    copy.data = data;
    int count;
    return residuals_at(fit->arena, &copy, fit->settings, fit->result, &count);
}

/* Without `x`, rows count from 1. */
static Dot dot_at(const double *x, const double *y, int row) {
    return (Dot){x ? x[row] : row + 1, y[row]};
}

static void find_corners(const double *x, const double *y, int count, Dot *least, Dot *most) {
    *least = (Dot){INFINITY, INFINITY};
    *most = (Dot){-INFINITY, -INFINITY};
    for (int row = 0; row < count; row++) {
        const Dot dot = dot_at(x, y, row);
        if (!isfinite(dot.y))
            continue;
        *least = (Dot){fmin(least->x, dot.x), fmin(least->y, dot.y)};
        *most = (Dot){fmax(most->x, dot.x), fmax(most->y, dot.y)};
    }
}

static int cell_of(double value, double least, double most, int cells) {
    const double share = (value - least) / (most - least);
    return share > 0 ? (int)fmin(share * cells, cells - 1) : 0;
}

/* Of many dots, one is kept in each cell of a grid, so that no outlier is lost. */
static Series scatter(Arena *arena, const double *x, const double *y, int count) {
    Series series = {.stroke = STROKE_DOTS};
    Dot least, most;
    find_corners(x, y, count, &least, &most);
    bool *const taken = NEW(arena, bool, CELLS_ACROSS *CELLS_UP);
    for (int row = 0; row < count; row++) {
        const Dot dot = dot_at(x, y, row);
        bool *const cell = &taken[CELLS_UP * cell_of(dot.x, least.x, most.x, CELLS_ACROSS) +
                                  cell_of(dot.y, least.y, most.y, CELLS_UP)];
        if (!isfinite(dot.y) || (*cell && count > MOST_UNTHINNED))
            continue;
        *cell = true;
        APPEND(arena, series.dots, series.dot_count, dot);
    }
    return series;
}

static DataColumn even_column(Arena *arena, double first, double last) {
    double *const nearest = NEW(arena, double, CURVE_DOTS);
    Buffer texts = {.arena = arena};
    for (int i = 0; i < CURVE_DOTS; i++) {
        const double share = (double)i / (CURVE_DOTS - 1);
        nearest[i] = first == last ? first : (1 - share) * first + share * last;
        put_format(&texts, "%.17g", nearest[i]);
        put_bytes(&texts, "", 1);
    }
    return (DataColumn){"", nearest, texts.bytes};
}

/* f(x) is what remains of the difference without the observation. The smallest of those is put in,
 * since it is in the formula's domain, and cancels the fewest digits. */
static Series curve(const Fit *fit, Response response, const double *observed) {
    const Data *const data = &fit->model->data;
    int smallest = 0;
    for (int row = 1; row < data->row_count; row++)
        if (fabs(observed[row]) < fabs(observed[smallest]))
            smallest = row;
    Dot least, most;
    find_corners(NULL, data->columns[response.x].nearest, data->row_count, &least, &most);
    const Data grid = {.columns = NEW(fit->arena, DataColumn, data->column_count),
                       .column_count = data->column_count,
                       .row_count = CURVE_DOTS};
    for (int k = 0; k < grid.column_count; k++) {
        const double value = data->columns[k].nearest[smallest];
        grid.columns[k] = k == response.x ? even_column(fit->arena, least.y, most.y)
                                          : even_column(fit->arena, value, value);
    }
    Series series = {.name = status_is_success(fit->result->status) ? "fit" : "fit: not converged",
                     .stroke = STROKE_LINE,
                     .colour = 1};
    const double *const differences = values_of(fit, response.difference, grid);
    for (int i = 0; differences && i < CURVE_DOTS; i++)
        APPEND(fit->arena, series.dots, series.dot_count,
               (Dot){grid.columns[response.x].nearest[i],
                     observed[smallest] - response.sign * differences[i]});
    return series;
}

static Panel *add_panel(const Fit *fit, Picture *picture, const char *label) {
    APPEND(fit->arena, picture->panels, picture->panel_count, (Panel){.y.label = label});
    return &picture->panels[picture->panel_count - 1];
}

static bool draw_curve(const Fit *fit, NodeId residual, Response response, Picture *picture) {
    const Data data = fit->model->data;
    const double *const x = data.columns[response.x].nearest;
    const double *const observed = values_of(fit, response.observed, data);
    const double *const residuals = values_of(fit, residual, data);
    if (!observed || !residuals)
        return false;
    const char *const name = data.columns[response.y].name;
    const char *const function = op_name(fit->model->graph.nodes[response.observed].op);
    picture->x.label = data.columns[response.x].name;
    Panel *panel = add_panel(fit, picture,
                             function ? arena_format(fit->arena, "%s(%s)", function, name) : name);
    /* The later is drawn on top: a curve would hide a few dots, and many dots a curve. */
    const bool few = data.row_count <= CELLS_ACROSS;
    panel->series_count = 2;
    panel->series = NEW(fit->arena, Series, panel->series_count);
    panel->series[few] = scatter(fit->arena, x, observed, data.row_count);
    panel->series[few].name = "data";
    panel->series[!few] = curve(fit, response, observed);
    panel = add_panel(fit, picture, "residual");
    APPEND(fit->arena, panel->series, panel->series_count,
           scatter(fit->arena, x, residuals, data.row_count));
    return true;
}

static bool draw_by_row(const Fit *fit, int formula_count, Picture *picture) {
    const Model *const model = fit->model;
    picture->x = (PlotAxis){.label = "row", .scale = SCALE_WHOLE};
    if (formula_count > MOST_SERIES)
        picture->title =
            arena_format(fit->arena, "the first %d residuals of %s", MOST_SERIES, model->name);
    Panel *const panel = add_panel(fit, picture, "residual");
    const NodeId *const formulas = model->statistics.standardized;
    for (int i = 0; i < model->residual_count && panel->series_count < MOST_SERIES; i++) {
        if (!model->graph.nodes[formulas[i]].by_row)
            continue;
        const double *const residuals = values_of(fit, formulas[i], model->data);
        if (!residuals)
            return false;
        Series series = scatter(fit->arena, NULL, residuals, model->data.row_count);
        series.name = formula_count > 1 ? arena_format(fit->arena, "residual %d", i + 1) : NULL;
        series.colour = panel->series_count;
        APPEND(fit->arena, panel->series, panel->series_count, series);
    }
    return true;
}

const Picture *fit_picture(Arena *arena, const Model *model, const Settings *settings,
                           const Result *result) {
    NodeId residual = NO_NODE;
    int formula_count = 0;
    for (int i = 0; i < model->residual_count; i++)
        if (model->graph.nodes[model->residuals[i]].by_row) {
            residual = model->statistics.standardized[i];
            formula_count++;
        }
    if (formula_count == 0)
        return NULL;
    const Fit fit = {arena, model, settings, result};
    Picture *const picture = NEW(arena, Picture, 1);
    picture->title = model->name;
    Response response;
    const bool drawn =
        formula_count == 1 && find_response(arena, &model->graph, residual, &response)
            ? draw_curve(&fit, residual, response, picture)
            : draw_by_row(&fit, formula_count, picture);
    return drawn ? picture : NULL;
}
