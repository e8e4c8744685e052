/* Runs gnuplot, with no shell and without the user's start-up file. */
#ifndef KKT_CLI_PLOT_GNUPLOT_H
#define KKT_CLI_PLOT_GNUPLOT_H

#include "base/error.h"
#include "cli/print/buffer.h"

/* Puts in `drawing` what the script prints. */
bool run_gnuplot(const Buffer *script, Buffer *drawing, Error *error);

#endif
