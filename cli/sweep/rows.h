/* A sweep's output, in any format. A row depends on no other, so any thread can make it. */
#ifndef KKT_CLI_SWEEP_ROWS_H
#define KKT_CLI_SWEEP_ROWS_H

#include "cli/print/csv.h"
#include "cli/sweep/grid.h"

typedef struct {
    const Grid *grid;
    Format format;
    CsvPlan plan;
    bool has_sensitivity;
    int digits;  /* the most that a run asks for; 0 if all are in double */
    int *widths; /* of each axis in text */
} Sheet;

/* False for a size or a list that the problem does not take. */
bool plan_sheet(Arena *arena, const Grid *grid, Sheet *sheet, Error *error);
void put_sheet_header(Buffer *out, const Sheet *sheet);

/* `values` and `model` are the grid's at that index. */
void put_sheet_row(Buffer *out, const Sheet *sheet, long index, const char *const *values,
                   const Model *model, const Result *result);

#endif
