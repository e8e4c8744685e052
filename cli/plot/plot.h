/* The --plot flag: where a picture goes, and getting it there. */
#ifndef KKT_CLI_PLOT_PLOT_H
#define KKT_CLI_PLOT_PLOT_H

#include "cli/command.h"
#include "cli/plot/script.h"

typedef struct {
    const char *path; /* NULL if no plot is asked for */
    Medium medium;
    bool among_results; /* a terminal's picture follows text; other formats leave it stderr */
} Plot;

/* Complains of what can be seen to be wrong before anything is solved. */
bool plot_prepare(Arena *arena, const Arguments *arguments, Plot *plot);

/* Replaces the file whole, or complains and leaves it as it was. */
bool plot_draw(Arena *arena, const Plot *plot, const Picture *picture);

#endif
