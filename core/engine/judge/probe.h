/* Looks for a lower feasible point near one where derivatives cannot tell: along flat directions,
 * across a kink, or beyond a ledge. It compares values, beyond their rounding. */
#ifndef KKT_JUDGE_PROBE_H
#define KKT_JUDGE_PROBE_H

#include "engine/judge/newton.h"

typedef struct {
    Newton *newton; /* has the point's step */
    Point *lower;   /* what was found */
    real change; /* in the Lagrangian, the least at the last try; infinite if that was undefined */
    int *pivots, basis_count; /* see find_flat_basis */
    real *directions, *step, *right_side;
    bool has_spare_digits;
    bool is_barely_flat; /* along some flat direction H is not 0, but cancels or is faint */
} Probe;

Probe *probe_new(Newton *newton, real tol);

/* Each returns whether it found a lower point. They try: */

/* the flat directions, singly and together; */
bool probe_flat_directions(Probe *self);

/* short moves in all directions; */
bool probe_all_round(Probe *self);

/* one direction, both ways; */
bool probe_direction(Probe *self, const real *direction, bool at_all_lengths);

/* each variable that no equality ties, alone, over many magnitudes about its value here and at the
 * start. */
bool probe_magnitudes(Probe *self, const real *start);

#endif
