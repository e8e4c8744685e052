/* Refuses a problem that is too large, before any memory is taken for it. Each check returns false
 * with the error set. */
#ifndef KKT_SOLVE_SIZE_H
#define KKT_SOLVE_SIZE_H

#include "record/job.h"
#include "tape/census.h"

/* Whether the method, or the kind of problem, allows only dense matrices. */
bool stays_dense(const Job *job);

/* Keeps the census_bound of the latest model, which several stages want. Start with its arena. */
typedef struct {
    Arena *arena;
    const Model *model;
    Census bound;
} Gauge;

const Census *gauge_census(Gauge *gauge, const Model *model);
void gauge_release(Gauge *gauge);

/* These two are against limits that are the same on every machine. */
bool check_matrices(const Job *job);
bool check_derivatives(const Job *job, Gauge *gauge);

/* Against the memory that there is, for a job that has passed both. */
bool check_memory(const Job *job, Gauge *gauge);

#endif
