/* The filter line search of the interior method: Wächter and Biegler's sections 2.3 and 2.4. */
#ifndef KKT_METHODS_INTERIOR_LINE_SEARCH_H
#define KKT_METHODS_INTERIOR_LINE_SEARCH_H

#include "engine/methods/interior/direction.h"

/* What refused a trial that was better than the point itself. */
typedef enum { BAR_NONE, BAR_ENTRY, BAR_CEILING } Bar;

typedef struct {
    Barrier *barrier;
    Direction *direction;
    Filter filter;
    Pair here;            /* where the last search began */
    real last_alpha;      /* that was accepted; 1 at a beginning */
    bool has_backtracked; /* in the last search */
    int idle_steps;       /* in a row, that gained no more than rounding */

    /* Its own. */
    Pair rounding;   /* what it may do to θ and φ */
    real theta_min;  /* of (19) */
    Bar bar;         /* the last, in this search */
    int short_steps; /* in a row, that met one */
} LineSearch;

LineSearch line_search_new(Direction *direction);

/* At a point that no step led to. The run's merit becomes its θ. */
void line_search_begin(LineSearch *self);

/* Empties the filter, and leaves room for θ to double. */
void line_search_forget(LineSearch *self);

/* Step A-5. Returns α, with the run's trial point there; or 0 if none is acceptable. */
real line_search_find(LineSearch *self);

/* Moves there. */
void line_search_accept(LineSearch *self, real alpha);

#endif
