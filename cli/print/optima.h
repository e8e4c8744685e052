/* What --starts found, in each format. Without it, these put nothing. */
#ifndef KKT_CLI_PRINT_OPTIMA_H
#define KKT_CLI_PRINT_OPTIMA_H

#include "cli/print/buffer.h"
#include "record/result.h"

void put_json_optima(Buffer *out, const Model *model, const Result *result);
void put_text_optima(Buffer *out, const Model *model, const Result *result);

/* For the remarks of a row of CSV. */
void put_optima_remarks(Buffer *out, const Result *result);

#endif
