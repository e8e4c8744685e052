/* The first-order facts about a point: which limits hold it, how far each equation of the KKT
 * conditions is from being met, and how much of that rounding could explain. */
#ifndef KKT_JUDGE_BALANCE_H
#define KKT_JUDGE_BALANCE_H

#include "engine/evaluate/problem.h"

/* Arrays have an entry for each quantity, or where it says so for each variable. */
typedef struct {
    Problem *problem;
    const Point *point;
    long serial; /* that it had */
    Side *side;  /* the active set 𝒜: equalities, violated limits, and those with a multiplier */
    real *z;     /* the multipliers (z, y), with the right signs, and 0 outside 𝒜 */
    real *slope; /* ∇f + Jᵀy, for each variable */
    real *terms; /* |∇f| + |J|ᵀ|y|, for each variable */
    real *noise; /* the rounding error of that slope, or of a constraint's value */
    real f_noise; /* and of f + yᵀc */
    real *work;
} Balance;

Balance balance_new(Problem *problem);

/* A multiplier counts if it has the right sign and stands out from the rounding. That of a variable
 * on its bound is whatever the slope needs. */
void balance_find(Balance *self, const Point *point, const real *z);

/* Whether it was last found at this point, as that now stands. */
static inline bool balance_is_of(const Balance *self, const Point *point) {
    return self->point == point && self->serial == point->serial;
}

/* From quantity k to its limit in 𝒜; 0 outside 𝒜. */
static inline real balance_gap(const Balance *self, int k) {
    return self->side[k] ? sub(side_limit(self->problem, k, self->side[k]), self->point->x[k])
                         : ZERO;
}

#endif
