/* The text of a .sol file, the answer to an .nl file. */
#ifndef KKT_CLI_AMPL_SOL_H
#define KKT_CLI_AMPL_SOL_H

#include "cli/print/buffer.h"
#include "read/nl/nl.h"
#include "record/result.h"
#include "record/settings.h"

/* AMPL's solve_result_num. Clients go by the hundreds, and take any code below 200 for a success.
 */
typedef enum {
    SOL_OPTIMAL = 0,
    SOL_FEASIBLE = 1,
    SOL_ACCEPTABLE = 1,
    SOL_INFEASIBLE = 200,
    SOL_UNBOUNDED = 300,
    SOL_LIMIT = 400,
    SOL_FAILED = 500,
    SOL_STALLED = 501,
    SOL_STOPPED = 502,
    SOL_REFUSED = 510,
    SOL_UNPROVED = 520
} SolCode;

typedef struct {
    SolCode code;
    const char *message; /* two lines, without the last newline */
    const Model *model;  /* these two are NULL if there is no point */
    const Result *result;
} Answer;

/* NULL if the file has no integer variables. */
const char *relaxation_remark(Arena *arena, const Model *model);

Answer answer_of(Arena *arena, const Model *model, const Result *result);

/* `code` is SOL_INFEASIBLE or SOL_REFUSED. */
Answer answer_without_point(Arena *arena, SolCode code, const char *reason);

/* `objective` counts from 0. */
void put_sol(Buffer *out, const NlOutline *outline, int objective, const Answer *answer);

/* The slope of the objective, as written, by the limit. */
double dual_of(const Model *model, const Quantity *quantity);

/* Takes the model's suffixes, which have the signs of a .sol file, for the first multipliers. */
void start_from_duals(Arena *arena, const Model *model, Settings *settings);

#endif
