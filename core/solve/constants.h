/* The values of a model's constant formulas, for the code around the engine. */
#ifndef KKT_SOLVE_CONSTANTS_H
#define KKT_SOLVE_CONSTANTS_H

#include "record/job.h"

typedef struct {
    Arena *arena; /* for the values */
    const Engine *engine;
    int bits;
    const Value *parameters;
} Constants;

/* Each works out the parameters, once: at the job's precision, or in double. */
Constants constants_of_job(Arena *arena, const Job *job);
Constants constants_in_double(Arena *arena, const Number *parameters, int parameter_count);

/* For each node. It is NaN for one that depends on a variable or on the row of the data. */
const Value *constants_of_graph(const Constants *constants, const Graph *graph);

/* The nearest double to a number, or `absent`. */
double constant_estimate(const Constants *constants, const Number *number, double absent);

/* The same in double, for a number that is not one of many. */
double number_estimate(const Number *number, const Number *parameters, int parameter_count);

#endif
