/* The numerical code, built for one kind of `real`. Each build exports only its Engine. */
#ifndef KKT_SOLVE_ENGINE_H
#define KKT_SOLVE_ENGINE_H

#include "hook/hook.h"
#include "solve/result.h"
#include "solve/settings.h"

typedef struct {
    const Model *model;
    const Settings *settings;
    int bits;
    double deadline; /* on clock_seconds; 0 for none */
    Hook *hook;      /* NULL if the model has none */
    Arena *workspace, *result_arena;
    Result *result;
    Error *error;
} Job;

typedef struct {
    int most_bits;
    bool (*run)(const Job *job);
    const double *(*residuals)(const Job *job, int *count); /* at the result's point */
    const MethodInfo *(*method_info)(int index);
    double (*estimate)(Arena *arena, const Number *number, const Number *parameters, int count);
} Engine;

/* By the limbs that a number has room for, as the Makefile lists them; 0 is hardware double. */
extern const Engine engine_0, engine_2, engine_8, engine_64, engine_640;

#endif
