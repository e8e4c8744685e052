/* Tries along one line from a point, of which the searches of probe.h are made. */
#ifndef KKT_ENGINE_JUDGE_PROBE_LINE_H
#define KKT_ENGINE_JUDGE_PROBE_LINE_H

#include "base/random.h"
#include "engine/judge/newton.h"

enum {
    MOST_SINGLE_DIRECTIONS = 8,
    MIXED_DIRECTIONS = 6, /* each both ways: all miss a quarter of the sphere once in 60 times */
    SPARE_DIGITS = 100    /* beyond twice the tolerance's, as the arbiter has */
};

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

/* Tries one direction, both ways. Returns whether it found a lower point. */
bool probe_direction(Probe *self, const real *direction, bool at_all_lengths);

/* The rest is for probe.c and probe_flat.c. */

typedef enum { FOUND_LOWER, FOUND_LEVEL, FOUND_HIGHER } Finding;

static inline real *direction_at(const Probe *self, int k) {
    return ROW(self->directions, k, self->newton->problem->n + self->newton->problem->m);
}

/* Before any try. Its corrections leave the coordinates of so many flat directions alone. */
void factor_for_corrections(Probe *self, int basis_count);

/* Leaves the point that was tried, after its corrections, in `lower`. */
Finding try_length(Probe *self, const real *direction, real t);

/* Short beside the variables' scales, and beside the room between their bounds. */
real first_length(const Probe *self, const real *direction);

/* Both ways, at all lengths. Returns whether a lower point was found. */
bool search_line(Probe *self, const real *direction);

/* The rounding error in the change from the point to the probe. */
real noise_of_change(const Probe *self);

/* The largest violation, in units of its rounding; 0 if the probe is feasible to rounding, or as
 * nearly as the point itself. */
real probe_violation(const Probe *self);

/* At random, in the variables that are free. */
void draw_direction(const Newton *newton, Random *random, real *direction);

#endif
