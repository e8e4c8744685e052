/* The KKT equations of a solution's active set, on a model whose parameters can move (varied.h).
 * The unknowns are the free variables and the multipliers of the active rows. Vectors are numbered
 * like the varied problem's quantities, with x first and y from problem.n. */
#ifndef KKT_SENSITIVITY_ACTIVE_SYSTEM_H
#define KKT_SENSITIVITY_ACTIVE_SYSTEM_H

#include "engine/judge/balance.h"
#include "record/derivatives.h"
#include "record/job.h"

typedef struct {
    const Job *job;
    Derivation *derivation;
    Problem problem;
    int n, m;      /* of the job's model: without the shifts, and the rows of limits */
    int count;     /* of the varied problem's quantities */
    Side *side;    /* the limit at which each is held */
    bool *idle;    /* a variable of a lifting, or its tie, that nothing active depends on */
    bool *doubled; /* a bound and an equation that say the same: only the equation is held */
    Point *point;
    real *z; /* the multipliers (z, y) */
    const Matrix *H;
    real *error;   /* what rounding may do to each unknown, and to a held variable */
    real *z_error; /* and to the multiplier of a bound */
    real *sample;  /* one such error of the unknowns, with its signs */
} ActiveSystem;

/* What is within so many times its error counts as 0. */
static inline real error_margin(void) {
    return reciprocal(root(root(epsilon())));
}

/* False for a shift, and for the row of a limit. */
static inline bool is_written(const ActiveSystem *self, int k) {
    return k < self->n || (k >= self->problem.n && k < self->problem.n + self->m);
}

static inline bool is_unknown(const ActiveSystem *self, int k) {
    return is_written(self, k) && !self->idle[k] && (k < self->n) == !self->side[k];
}

/* The row that stands for a limit of a written quantity, or NO_ROW. */
int limit_row(const ActiveSystem *self, int k, Side side);

/* At the result's point, with its active set. False if the limits are bad at this precision. */
bool active_system_start(ActiveSystem *self, const Job *job, Derivation *derivation);

/* After a change of sides: finds what is idle, and puts held variables on their bounds. */
void active_system_hold(ActiveSystem *self);

/* Takes Newton's steps until rounding stops them, and leaves the matrix factored. Returns whether
 * they have converged, to a point where that is regular and has the inertia of a minimum. */
bool active_system_converge(ActiveSystem *self);

/* Marks the unknowns along which the matrix is nearest to singular. It spoils the factors. */
const bool *active_system_loose_unknowns(ActiveSystem *self);

/* H·dx + Jᵀ·dy and then J·dx, for a move (dx, dy). */
void active_system_multiply(const ActiveSystem *self, const real *move, real *product);

/* The move of the unknowns whose product is `right`, which is spoilt. The rest of it is 0. */
void active_system_solve(ActiveSystem *self, real *right, real *move);

#endif
