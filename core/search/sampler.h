/* Where the runs of a search begin. Some starts cover the whole range of the variables, and the
 * others hop from the best points so far. */
#ifndef KKT_SEARCH_SAMPLER_H
#define KKT_SEARCH_SAMPLER_H

#include "record/settings.h"
#include "search/findings.h"

typedef struct Sampler Sampler;

Sampler *sampler_new(Arena *arena, const Model *model, const Settings *settings);

/* Start number `index`, from 1. While no optimum is known, `nearest` stands in for one unless it is
 * NULL. Gives also a `refuge`: a point at which the functions are likely to be defined. */
void draw_start(Sampler *sampler, int index, const Findings *findings, const Result *nearest,
                double *x, double *refuge);

/* Replaces a start at which the functions are undefined with one nearer to its refuge. */
void retreat(int n, double *x, const double *refuge);

#endif
