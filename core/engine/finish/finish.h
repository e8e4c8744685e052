/* Newton's steps on the active set, from near a KKT point until rounding stops them. They put
 * variables exactly on their bounds, and give the judge the evidence that it needs. They leave the
 * point that they start from as it is. */
#ifndef KKT_FINISH_FINISH_H
#define KKT_FINISH_FINISH_H

#include "engine/judge/judge.h"

typedef struct {
    Judge *judge;
    bool is_brief;       /* the caller wants it to give up at the first setback */
    bool takes_saddles;  /* the caller wants the nearest KKT point, of whatever kind */
    real most_violation; /* if not 0, the steps go on through rounding until this is met */
    Point *point;        /* where it stands */
    real *z;
    Judgement judgement; /* of that, to the first order */
    real travel;         /* since the beginning, each variable against its scale */
    bool was_slow;       /* the steps shrank by a steady ratio, as at a degenerate point */
    real *last_step;

    /* Its own. */
    Point *spare[2];
    real *next_z, *ratio, *leap;
    bool has_ended; /* the steps have ceased to help */
    int steps, setbacks, next_leap;
    real last_length, last_excess;
} Finish;

Finish finish_new(Judge *judge);

void finish_begin(Finish *self, Point *point, const real *z);

/* False, and no move, if the point is as good as it will get or the steps do not converge. */
bool finish_step(Finish *self);

/* The whole judgement of the point reached. One that was cut short while its steps still
 * mattered does not pass. */
Judgement finish_end(Finish *self);

/* Makes the point reached the caller's, in exchange for the one that it began from. */
void finish_hand_over(Finish *self, Point **point, real *z);

/* Evaluates and differentiates `to` at the end of a step from `from`. */
bool take_newton_step(const Newton *newton, const Point *from, const real *step, Point *to);

#endif
