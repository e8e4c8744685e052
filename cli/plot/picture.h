/* What a plot shows, with no word on how it is drawn. Its texts may hold any bytes. */
#ifndef KKT_CLI_PLOT_PICTURE_H
#define KKT_CLI_PLOT_PICTURE_H

#include <stdbool.h>

/* One that is not finite is left out, and breaks its line. */
typedef struct {
    double x, y;
} Dot;

typedef enum { STROKE_LINE, STROKE_DOTS, STROKE_DOTTED_LINE, STROKE_RINGS, STROKE_CROSSES } Stroke;

typedef struct {
    const char *name; /* in the key; may be NULL */
    Stroke stroke;
    int colour; /* from 0 */
    Dot *dots;
    int dot_count;
} Series;

typedef enum {
    SCALE_LINEAR,
    SCALE_WHOLE,   /* ticks only at whole numbers */
    SCALE_LOG,     /* of positive numbers */
    SCALE_DECADES, /* the coordinates are logarithms already, as of numbers beyond a double */
    SCALE_NAMES    /* coordinate i stands for names[i] */
} Scale;

typedef struct {
    const char *label;
    Scale scale;
    const char **names;
    int name_count;
} PlotAxis;

typedef struct {
    PlotAxis y;
    Series *series;
    int series_count;
} Panel;

/* Panels stand one above another, and share the x axis. */
typedef struct {
    const char *title;
    PlotAxis x;
    Panel *panels;
    int panel_count;
} Picture;

#endif
