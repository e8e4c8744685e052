#include "cli/plot/script.h"

#include <math.h>
#include <string.h>

#include "cli/print/unicode.h"

enum { LONGEST_TEXT = 72, MOST_TICKS = 8, SHORT_KEY = 4, PIXELS_PER_INCH = 96, LINE_HEIGHT = 16 };
enum { WIDTH = 720, PANEL_HEIGHT = 240, FRAME_HEIGHT = 140, PANEL_LINES = 16, FRAME_LINES = 8 };

/* Okabe and Ito's, which the colour-blind can tell apart. */
static const char *const colours[] = {"0072b2", "d55e00", "009e73", "cc79a7",
                                      "e69f00", "56b4e9", "000000"};
/* gnuplot's disc, square, triangle, diamond and inverted triangle */
static const int shapes[] = {7, 5, 9, 13, 11};
static const int hollow_shapes[] = {6, 4, 8, 12, 10};
static const char letters[] = "*o#@%&=$ABCD", hollow_letters[] = "sczvnu";

/* A string constant. gnuplot runs what stands in backquotes and expands @name before it reads
 * escapes, so these go in octal. A tick's label is also a format, in which % is doubled. */
static void put_string(Buffer *out, const char *text, bool is_format) {
    text = printable(out->arena, text);
    put(out, "\"");
    for (int shown = 0; *text && shown < LONGEST_TEXT; shown++) {
        const size_t length = (size_t)first_character(text).length;
        if (strchr("\\`@", *text))
            put_format(out, "\\%o", (unsigned)*text);
        else if (*text == '"')
            put(out, "\\\"");
        else if (*text == '%' && is_format)
            put(out, "%%");
        else
            put_bytes(out, text, length);
        text += length;
    }
    put(out, *text ? "...\"" : "\"");
}

static void put_setting(Buffer *out, const char *name, const char *text) {
    put_format(out, "set %s ", name);
    put_string(out, text ? text : "", false);
    put(out, "\n");
}

typedef struct {
    double least, most;
} Extent;

static const Extent empty_extent = {INFINITY, -INFINITY};

static bool is_shown(Dot dot) {
    return isfinite(dot.x) && isfinite(dot.y);
}

static void widen(Extent *extent, double value) {
    *extent = (Extent){fmin(extent->least, value), fmax(extent->most, value)};
}

/* Returns whether the series has a dot to show. */
static bool cover(const Series *series, Extent *x, Extent *y) {
    bool any = false;
    for (int i = 0; i < series->dot_count; i++)
        if (is_shown(series->dots[i])) {
            widen(x, series->dots[i].x);
            widen(y, series->dots[i].y);
            any = true;
        }
    return any;
}

/* The least of 1, 2, 5, 10, 20, ... that needs at most MOST_TICKS steps. */
static double whole_step(Extent extent) {
    const double least = fmax(1, (extent.most - extent.least) / MOST_TICKS);
    const double unit = pow(10, floor(log10(least)));
    return unit * (least <= unit ? 1 : least <= 2 * unit ? 2 : least <= 5 * unit ? 5 : 10);
}

static void put_names(Buffer *out, char letter, const PlotAxis *axis) {
    put_format(out, "set %crange [-0.5:%d.5]\nset %ctics (", letter, axis->name_count - 1, letter);
    for (int i = 0; i < axis->name_count; i++) {
        put(out, i > 0 ? ", " : "");
        put_string(out, axis->names[i], true);
        put_format(out, " %d", i);
    }
    put(out, ")\n");
}

static void put_whole_ticks(Buffer *out, char letter, Extent extent, const char *format) {
    const double step = whole_step(extent);
    const double first = step * floor(extent.least / step), last = step * ceil(extent.most / step);
    put_format(out, "set %crange [%.17g:%.17g]\nset %ctics %.17g\nset format %c '%s'\n", letter,
               first, last > first ? last : first + step, letter, step, letter, format);
}

/* The range has a margin, so that no dot sits on the frame and a constant has room. */
static void put_free_ticks(Buffer *out, char letter, Extent extent, bool logarithmic) {
    const double size = fmax(fabs(extent.least), fabs(extent.most));
    const double width = extent.most - extent.least;
    const double margin = width > 1e-7 * size ? width / 25 : size > 0 ? size / 100 : 1;
    if (logarithmic)
        put_format(out, "set %crange [%.17g:%.17g]\nset logscale %c\n", letter, extent.least / 1.5,
                   extent.most * 1.5, letter);
    else
        put_format(out, "set %crange [%.17g:%.17g]\n", letter, extent.least - margin,
                   extent.most + margin);
    put_format(out, "set %ctics autofreq\nset format %c '%%.9g'\n", letter, letter);
}

static void put_axis(Buffer *out, char letter, const PlotAxis *axis, Extent extent) {
    put_format(out, "unset logscale %c\n", letter);
    switch (axis->scale) {
    case SCALE_LINEAR: put_free_ticks(out, letter, extent, false); break;
    case SCALE_LOG: put_free_ticks(out, letter, extent, true); break;
    case SCALE_WHOLE: put_whole_ticks(out, letter, extent, "%.0f"); break;
    case SCALE_DECADES: put_whole_ticks(out, letter, extent, "1e%.0f"); break;
    case SCALE_NAMES: put_names(out, letter, axis); break;
    }
}

static void put_stroke(Buffer *out, const Series *series, Medium medium) {
    static const char *const styles[] = {[STROKE_LINE] = "lines",
                                         [STROKE_DOTS] = "points",
                                         [STROKE_DOTTED_LINE] = "linespoints",
                                         [STROKE_RINGS] = "points",
                                         [STROKE_CROSSES] = "points"};
    const size_t colour = (size_t)series->colour;
    const bool crosses = series->stroke == STROKE_CROSSES, rings = series->stroke == STROKE_RINGS;
    if (medium == MEDIUM_TERMINAL) { /* where lines of letters would hide the dots */
        put_format(out, "with points pointtype '%c'",
                   crosses ? 'x'
                   : rings ? hollow_letters[colour % strlen(hollow_letters)]
                           : letters[colour % strlen(letters)]);
        return;
    }
    put_format(out, "with %s linewidth 1.5 linecolor rgb '#%s'", styles[series->stroke],
               colours[colour % (sizeof colours / sizeof *colours)]);
    if (series->stroke != STROKE_LINE)
        put_format(
            out, " pointtype %d pointsize %s",
            crosses ? 2
                    : (rings ? hollow_shapes : shapes)[colour % (sizeof shapes / sizeof *shapes)],
            crosses || rings ? "1" : "0.6");
}

static void put_dots(Buffer *out, const Series *series) {
    for (int i = 0; i < series->dot_count; i++)
        if (is_shown(series->dots[i]))
            put_format(out, "%.17g %.17g\n", series->dots[i].x, series->dots[i].y);
        else if (i > 0 && is_shown(series->dots[i - 1]))
            put(out, "\n");
    put(out, "e\n");
}

static void put_panel(Buffer *out, const Panel *panel, Medium medium) {
    Buffer plots = {.arena = out->arena}, data = {.arena = out->arena};
    Extent x = empty_extent, y = empty_extent;
    for (int i = 0; i < panel->series_count; i++) {
        const Series *const series = &panel->series[i];
        if (!cover(series, &x, &y))
            continue;
        put(&plots, plots.length ? ", '-' title " : "plot '-' title ");
        put_string(&plots, series->name ? series->name : "", false);
        put(&plots, " ");
        put_stroke(&plots, series, medium);
        put_dots(&data, series);
    }
    if (!plots.length)
        return;
    put_axis(out, 'y', &panel->y, y);
    put_format(out, "%s\n%s", plots.bytes, data.bytes);
}

static void put_medium(Buffer *out, Medium medium, int panel_count, int key_lines, int columns) {
    const int height = FRAME_HEIGHT + PANEL_HEIGHT * panel_count + LINE_HEIGHT * key_lines;
    put(out, "set encoding utf8\nset terminal ");
    switch (medium) {
    case MEDIUM_SVG:
        put_format(out, "svg size %d,%d font 'sans-serif,13' background 'white'", WIDTH, height);
        break;
    case MEDIUM_PNG: put_format(out, "pngcairo size %d,%d font 'sans,10'", WIDTH, height); break;
    case MEDIUM_PDF:
        put_format(out, "pdfcairo size %g,%g font 'sans,13'", (double)WIDTH / PIXELS_PER_INCH,
                   (double)height / PIXELS_PER_INCH);
        break;
    case MEDIUM_TERMINAL:
        put_format(out, "dumb nofeed size %d,%d", columns,
                   FRAME_LINES + PANEL_LINES * panel_count + key_lines);
        break;
    }
    put(out, " noenhanced\nset tics nomirror scale 1,0\nset key below Left reverse samplen 2 "
             "height 1\n");
    put(out, medium == MEDIUM_TERMINAL ? "set border back\nset tics scale 0\n"
                                       : "set border 3\nset grid linetype 1 linecolor '#e0e0e0'\n");
}

bool put_script(Buffer *out, const Picture *picture, Medium medium, int columns) {
    Extent x = empty_extent, y = empty_extent;
    const int count = picture->panel_count;
    int keyed = 0;
    for (const Panel *panel = picture->panels; panel < picture->panels + count; panel++)
        for (int i = 0; i < panel->series_count; i++)
            keyed += cover(&panel->series[i], &x, &y) && panel->series[i].name;
    if (x.least > x.most)
        return false;
    /* A long key may have one column, and must not squeeze the panels. */
    put_medium(out, medium, count, keyed > SHORT_KEY ? keyed - SHORT_KEY : 0, columns);
    put_axis(out, 'x', &picture->x, x);
    if (count > 1)
        put_format(out, "set lmargin 14\nset multiplot layout %d,1\n", count);
    for (int i = 0; i < count; i++) {
        const char *const label = picture->panels[i].y.label;
        const char *title = i == 0 ? picture->title : NULL;
        if (medium == MEDIUM_TERMINAL) /* which cannot turn a label on its side */
            title = title ? arena_format(out->arena, "%s, %s", label, title) : label;
        else
            put_setting(out, "ylabel", label);
        put_setting(out, "title", title);
        put_setting(out, "xlabel", i == count - 1 ? picture->x.label : NULL);
        put_panel(out, &picture->panels[i], medium);
    }
    put(out, count > 1 ? "unset multiplot\n" : "");
    return true;
}
