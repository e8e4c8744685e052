/* One run of a search: a solve in double, with nothing that only the winner needs. */
#ifndef KKT_SEARCH_TRIAL_H
#define KKT_SEARCH_TRIAL_H

#include "record/result.h"
#include "record/settings.h"

/* What all the runs of a search share. */
typedef struct {
    const Model *model;
    const Settings *settings; /* the user's */
    double deadline;          /* on clock_seconds; 0 for none */
} Quest;

typedef struct {
    Arena arena;        /* holds all below */
    int index;          /* 0 for the given start */
    double *x, *refuge; /* see draw_start; NULL for the given start */
    long patience;      /* in iterations; 0 for that of a plain solve */

    bool has_begun, is_refused;
    bool is_cut; /* by the time limit or an interrupt */
    Result result;
    double first_objective;
} Trial;

/* On any thread, under no arena_guard. Does nothing once the time is up. */
void run_trial(const Quest *quest, Trial *trial, const atomic_int *interrupted);

/* The user's settings, from the trial's start and with the time that is left. */
Settings settings_from_start_of(Arena *arena, const Quest *quest, const Trial *trial);

/* Whether the user asks for more than a trial gives. */
bool wants_finish(const Settings *settings);

#endif
