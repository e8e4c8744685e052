/* What --sensitivity found. Each prints nothing unless that was asked for. */
#ifndef KKT_CLI_PRINT_SENSITIVITY_H
#define KKT_CLI_PRINT_SENSITIVITY_H

#include "cli/print/buffer.h"
#include "record/derivatives.h"
#include "record/result.h"

void put_json_sensitivity(Buffer *out, const Model *model, const Result *result);
void put_text_sensitivity(Buffer *out, const Model *model, const Result *result);

/* The heading of a derivative in a table of results, such as d(r)/d(volume). A variable of NULL is
 * the objective. */
const char *derivative_heading(Arena *arena, const char *variable, const char *parameter);

/* NULL if the result has none by a parameter of that name. */
const Derivatives *derivatives_named(const Result *result, const char *parameter);

#endif
