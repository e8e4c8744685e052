/* Results for programs: one JSON object a line. */
#ifndef KKT_CLI_PRINT_JSON_H
#define KKT_CLI_PRINT_JSON_H

#include "cli/print/buffer.h"
#include "record/result.h"

void put_json_result(Buffer *out, const Model *model, const Result *result);

/* The same, inside an object that the caller opens and closes. */
void put_json_members(Buffer *out, const Model *model, const Result *result);

/* The member "certificate", if one was asked for. */
void put_json_certificate(Buffer *out, Certificate certificate);

#endif
