/* Results for a person at a terminal. */
#ifndef KKT_CLI_PRINT_TEXT_H
#define KKT_CLI_PRINT_TEXT_H

#include "cli/print/buffer.h"
#include "record/result.h"

void put_text_result(Buffer *out, const Model *model, const Result *result);

/* The part of that which shows the iterations: a table for each method that ran. */
void put_text_trace(Buffer *out, const Model *model, const Result *result);

/* Whether that may have room for the variables. */
bool text_trace_shows_x(const Model *model);

#endif
