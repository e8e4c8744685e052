/* How a solution moves with the parameters: what --sensitivity asks of an engine, and reports. */
#ifndef KKT_RECORD_DERIVATIVES_H
#define KKT_RECORD_DERIVATIVES_H

#include "model/varied.h"
#include "record/job.h"

/* The derivatives by one parameter. The lists are NULL if there are none. */
typedef struct {
    const char *name;
    Value value; /* of the parameter itself */
    Value objective;
    const Value *x, *multipliers, *bound_multipliers;
} Derivatives;

struct Sensitivity {
    const Derivatives *by; /* each continuous parameter; NULL if a note says why there are none */
    int count;
};

/* One attempt, at one precision, on the solution in a job's result. */
struct Derivation {
    const Varied *varied;    /* from the job's model */
    const bool *varies;      /* for each parameter */
    int written_constraints; /* those after them tie the variables of a lifting */
    Arena *arena;            /* for what follows */

    /* The first of these three that is set is the outcome. */
    const char **faults;  /* NULL, or for each parameter, NULL or why it must not vary */
    const char *obstacle; /* why there are no derivatives at all */
    const Value *
        *slopes;         /* by each parameter that varies: of x, z, y and the objective, in a row */
    const char *remark;  /* on those of the slopes that are NaN, or NULL */
    const Value *values; /* of the parameters */
};

#endif
