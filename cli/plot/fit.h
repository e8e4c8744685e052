/* The picture of a fit to data. */
#ifndef KKT_CLI_PLOT_FIT_H
#define KKT_CLI_PLOT_FIT_H

#include "cli/plot/picture.h"
#include "solve/solve.h"

/* Data, curve and residuals if the model has one predictor and a response; else the residuals by
 * row. NULL for a problem without data, or with a hook. */
const Picture *fit_picture(Arena *arena, const Model *model, const Settings *settings,
                           const Result *result);

#endif
