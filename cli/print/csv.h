/* Results as one table: a row for each result, or for each iteration of each. The problems may
 * differ, so the columns are planned first, and a row leaves empty those that are not its own. */
#ifndef KKT_CLI_PRINT_CSV_H
#define KKT_CLI_PRINT_CSV_H

#include "cli/print/buffer.h"
#include "read/names.h"
#include "record/result.h"

/* The groups of columns that follow the fixed ones, in order. */
typedef enum {
    CSV_METHOD,
    CSV_X,
    CSV_Y,
    CSV_Z,
    CSV_NEAREST,
    CSV_ERROR,
    CSV_DERIVATIVE,
    CSV_GROUP_COUNT
} CsvGroup;

/* Start with `{.arena = arena, .trace = ...}`. */
typedef struct {
    Arena *arena;
    bool trace;
    bool swept;     /* the caller puts a column "index" first */
    bool certified; /* there are columns for a certificate */
    Names groups[CSV_GROUP_COUNT];
} CsvPlan;

void csv_plan_model(CsvPlan *plan, const Model *model);
void csv_plan_nearest(CsvPlan *plan, const Model *model);
void csv_plan_sensitivity(CsvPlan *plan, const Model *model);
void csv_plan_method(CsvPlan *plan, const MethodInfo *method);

bool csv_has_heading(const CsvPlan *plan, const char *name);

/* A field of text, which may be NULL, and its comma. */
void put_csv_text(Buffer *out, const char *text);

void put_csv_header(Buffer *out, const CsvPlan *plan);

/* The methods of a trace must be in the plan. A remark counts the variables that are not. */
void put_csv_result(Buffer *out, const CsvPlan *plan, const Model *model, const Result *result);

#endif
