/* The picture of a solve: its residuals against the iteration. */
#ifndef KKT_CLI_PLOT_TRACE_H
#define KKT_CLI_PLOT_TRACE_H

#include "cli/plot/picture.h"
#include "model/model.h"
#include "record/result.h"

const Picture *trace_picture(Arena *arena, const Model *model, const Result *result);

#endif
