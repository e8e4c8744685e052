/* A picture in gnuplot's language. */
#ifndef KKT_CLI_PLOT_SCRIPT_H
#define KKT_CLI_PLOT_SCRIPT_H

#include "cli/plot/picture.h"
#include "cli/print/buffer.h"

typedef enum { MEDIUM_SVG, MEDIUM_PNG, MEDIUM_PDF, MEDIUM_TERMINAL } Medium;

/* The script names no file: it draws on gnuplot's standard output. `columns` is the width of a
 * terminal. Returns false if the picture has not one dot to show. */
bool put_script(Buffer *out, const Picture *picture, Medium medium, int columns);

#endif
