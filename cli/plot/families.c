#include "cli/plot/families.h"

#include <math.h>

#include "cli/print/families.h"

enum { MOST_PANELS = 6, MOST_CURVES = 7, MOST_BINS = 1000, MOST_DOTS_MARKED = 60 };

static Dot dot_of(const Result *result, Member member) {
    return (Dot){member.index, result->variables[member.number].value.nearest};
}

/* Of neighbours, the least and the greatest are kept, so that thinning loses no spike. */
static void add_extremes(Arena *arena, Series *series, const Result *result, const Member *members,
                         int count) {
    Dot least = dot_of(result, members[0]), most = least;
    for (int i = 1; i < count; i++) {
        const Dot dot = dot_of(result, members[i]);
        least = dot.y < least.y ? dot : least;
        most = dot.y >= most.y ? dot : most;
    }
    APPEND(arena, series->dots, series->dot_count, least.x < most.x ? least : most);
    if (least.x != most.x)
        APPEND(arena, series->dots, series->dot_count, least.x < most.x ? most : least);
}

static Series curve_of(Arena *arena, const Result *result, const Strand *strand) {
    Series series = {.stroke = strand->count > MOST_DOTS_MARKED ? STROKE_LINE : STROKE_DOTTED_LINE};
    const int width = (strand->count - 1) / MOST_BINS + 1;
    for (int first = 0; first < strand->count; first += width)
        add_extremes(arena, &series, result, strand->members + first,
                     strand->count - first < width ? strand->count - first : width);
    return series;
}

/* Of many strands, some at even steps from the first to the last. */
static Panel panel_of(Arena *arena, const Result *result, const Family *family) {
    const int all = family->strand_count, count = all < MOST_CURVES ? all : MOST_CURVES;
    Panel panel = {{.label = family->name}, NEW(arena, Series, count), count};
    for (int k = 0; k < count; k++) {
        const Strand *const strand = &family->strands[k ? (long)k * (all - 1) / (count - 1) : 0];
        panel.series[k] = curve_of(arena, result, strand);
        panel.series[k].name = all > 1 ? strand->name : NULL;
        panel.series[k].colour = k;
    }
    return panel;
}

static bool has_whole_indices(const Panel *panel) {
    for (int k = 0; k < panel->series_count; k++)
        for (int i = 0; i < panel->series[k].dot_count; i++)
            if (panel->series[k].dots[i].x != round(panel->series[k].dots[i].x))
                return false;
    return true;
}

const Picture *families_picture(Arena *arena, const Model *model, const Result *result) {
    const Grouping grouping = group_in_families(arena, model, true);
    if (grouping.family_count == 0)
        return NULL;
    Picture *const picture = NEW(arena, Picture, 1);
    picture->title = arena_format(arena, "%s: %s", model->name, status_name(result->status));
    if (grouping.family_count > MOST_PANELS)
        picture->title = arena_format(arena, "the first %d of %d families of %s", MOST_PANELS,
                                      grouping.family_count, picture->title);
    picture->x = (PlotAxis){.label = "index", .scale = SCALE_WHOLE};
    for (int f = 0; f < grouping.family_count && f < MOST_PANELS; f++) {
        const Panel panel = panel_of(arena, result, &grouping.families[f]);
        if (!has_whole_indices(&panel))
            picture->x.scale = SCALE_LINEAR;
        APPEND(arena, picture->panels, picture->panel_count, panel);
    }
    return picture;
}
