/* One attempt at a proof: at one precision, and for one guess of the active set. Variables and
 * constraints are numbered together, as in enclose.h. */
#ifndef KKT_CERTIFY_PROOF_H
#define KKT_CERTIFY_PROOF_H

#include "certify/enclose.h"

typedef enum {
    FINDING_PROVED,
    FINDING_NOT_SMOOTH,
    FINDING_DEPENDENT, /* the active gradients */
    FINDING_SINGULAR,  /* Krawczyk's test failed for another cause */
    FINDING_VIOLATED,  /* this and the next three are about one limit */
    FINDING_TOUCHED,
    FINDING_WRONG_SIGN,
    FINDING_ZERO_MULTIPLIER,
    FINDING_NOT_POSITIVE /* the curvature */
} Finding;

typedef struct {
    Finding finding;
    int culprit; /* the variable or constraint of that limit */
    Op fault;    /* what is not smooth */
} Outcome;

typedef struct {
    Space fine, coarse;
    int given_bits;               /* of x and the multipliers */
    const Value *x, *multipliers; /* where the search starts: n, and n + m */
    const Interval *lower, *upper;
    Hold *sides;
    Enclosure enclosure;
} Proof;

/* Whether the whole box in enclosure.value is feasible. */
bool box_is_feasible(Proof *proof);

/* After a success, enclosure.value is a box that holds a strict local minimum or, if there is no
 * objective, a feasible point. If the fault lay with limits, `sides` becomes a better guess. */
Outcome attempt_proof(Proof *proof);

#endif
