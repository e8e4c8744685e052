/* The text of a .sol file, the answer to an .nl file. */
#ifndef KKT_CLI_AMPL_SOL_H
#define KKT_CLI_AMPL_SOL_H

#include "cli/print/buffer.h"
#include "read/nl/nl.h"
#include "record/result.h"

/* AMPL's solve_result_num. Clients go by the hundreds. */
typedef enum {
    SOL_OPTIMAL = 0,
    SOL_FEASIBLE = 1,
    SOL_UNPROVED = 100,
    SOL_INFEASIBLE = 200,
    SOL_UNBOUNDED = 300,
    SOL_LIMIT = 400,
    SOL_FAILED = 500,
    SOL_STALLED = 501,
    SOL_STOPPED = 502,
    SOL_REFUSED = 510
} SolCode;

void put_sol(Buffer *out, const NlOutline *outline, const Model *model, const Result *result);
void put_sol_without_point(Buffer *out, const NlOutline *outline, SolCode code,
                           const char *message);

#endif
