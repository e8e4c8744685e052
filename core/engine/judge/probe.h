/* Looks for a lower feasible point near one where derivatives cannot tell: along flat directions,
 * across a kink, or beyond a ledge. It compares values, beyond their rounding. */
#ifndef KKT_JUDGE_PROBE_H
#define KKT_JUDGE_PROBE_H

#include "engine/judge/probe_line.h"

/* Each returns whether it found a lower point. They try: */

/* the flat directions, singly and together; */
bool probe_flat_directions(Probe *self);

/* short moves in all directions; */
bool probe_all_round(Probe *self);

/* each variable that no equality ties, alone, over many magnitudes about its value here and at the
 * start. */
bool probe_magnitudes(Probe *self, const real *start);

#endif
