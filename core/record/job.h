/* The numerical code, built for one kind of `real`. Each build exports only its Engine. */
#ifndef KKT_RECORD_JOB_H
#define KKT_RECORD_JOB_H

#include "hook/hook.h"
#include "record/result.h"
#include "record/settings.h"

/* A point and its multipliers (z, y), on their way from one precision to the next. */
typedef struct {
    const Value *x, *z;
} Iterate;

typedef enum { RUNG_FAILED, RUNG_CLIMBED, RUNG_FINISHED } RungOutcome;

/* Newton steps at one precision: see digits.c. Only one that finishes rewrites the result. */
typedef struct {
    bool is_first;   /* so it starts from the point in the result */
    bool may_finish; /* if it proves to have the digits asked for */
    bool may_be_singular;

    RungOutcome outcome;
    Iterate reached;
    int digits_before;    /* from the first rung: those that are right in the result, */
    const bool *vanishes; /* and which of its variables cannot be told from 0 */
    bool is_isolated, has_unique_multipliers;
} Rung;

/* The functions at one point. */
typedef struct {
    const Value *x;   /* NULL for the start */
    double *rounding; /* room for a bound on each constraint's error, if that is wanted */

    bool is_defined;
    Value objective, feasibility;
    const Value *constraints;
} Reading;

/* A job adds its work, trace and notes to those that the result has already. */
typedef struct {
    const Model *model;
    const Settings *settings;
    int bits;
    double deadline; /* on clock_seconds; 0 for none */
    Iterate from;    /* in place of the start, unless it is empty */
    Rung *rung;      /* in place of the method, unless it is NULL */
    bool is_arbiter; /* it settles a doubt of a run in double, and keeps that one's tolerance */
    int written_variables; /* if the model is lifted, the count of those that are not new; else 0 */
    long most_evaluations; /* 0 for no limit */
    Hook *hook;            /* NULL if the model has none */
    Arena *workspace, *result_arena;
    Arena *scratch; /* for one function, which rewinds it */
    Arena *inner;   /* for a subproblem, which releases it */
    Result *result;
    Error *error;
} Job;

typedef struct Derivation Derivation; /* see sensitivity.h */

typedef struct {
    int most_bits;
    bool (*run)(const Job *job);
    int (*surviving_bits)(const Job *job);
    const double *(*residuals)(const Job *job, int *count); /* at the result's point */
    bool (*read)(const Job *job, Reading *readings, int count);
    void (*derive)(const Job *job, Derivation *derivation);
    const MethodInfo *(*method_info)(int index);
    const Value *(*constants)(Arena *arena, int bits, const Graph *graph,
                              const Value *parameters); /* see solve/constants.h */
} Engine;

/* By the limbs that a number has room for, as the Makefile lists them; 0 is hardware double. */
extern const Engine engine_0, engine_8, engine_64, engine_640;

#endif
