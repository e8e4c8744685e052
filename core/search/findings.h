/* The distinct optima that the runs of a search have reached. */
#ifndef KKT_SEARCH_FINDINGS_H
#define KKT_SEARCH_FINDINGS_H

#include "record/result.h"

/* One point; or, if it is flat, all the flat ones that share its objective, since a valley has too
 * many to list. */
typedef struct {
    double objective;
    double *x;
    double *size; /* for each variable, as in Quantity */
    bool is_flat;
    int count; /* of the runs that ended here */
} Optimum;

struct Findings {
    Optimum *optima; /* the best first */
    int optimum_count;
    int unlisted; /* runs that ended at optima too poor for a full list */
    int asked, ran;
    int endings[STATUS_FAILED + 1]; /* how many runs ended with each status */
    long seed;
    long iterations, evaluations; /* of all the runs */
    double least_gain; /* of any run, from its start to an optimum; 0 while there is none */
};

/* Whether objective a is better than b by more than rounding. */
bool objective_beats(const Model *model, double a, double b);

/* Enters a success, whose objective is `gain` from that of its start. Returns whether it now heads
 * the list. Of equals, the earlier stays ahead. */
bool findings_add(Arena *arena, Findings *findings, const Model *model, const Result *result,
                  double gain);

#endif
