/* The picture of a solution's families, each against its index. */
#ifndef KKT_CLI_PLOT_FAMILIES_H
#define KKT_CLI_PLOT_FAMILIES_H

#include "cli/plot/picture.h"
#include "model/model.h"
#include "record/result.h"

/* NULL if no variables form a family. */
const Picture *families_picture(Arena *arena, const Model *model, const Result *result);

#endif
