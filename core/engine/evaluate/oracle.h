/* The values of what is differenced: a hook's outputs, or with --derivatives finite the problem's
 * own functions. It remembers its answers, so that no point is asked twice. */
#ifndef KKT_EVALUATE_ORACLE_H
#define KKT_EVALUATE_ORACLE_H

#include "engine/evaluate/machine.h"
#include "hook/hook.h"

typedef struct Memo Memo;

typedef struct {
    Arena *arena;
    const Model *model;
    int n, count;
    NodeId *nodes; /* that the `count` values stand for; NO_NODE for an output that is not used */
    long calls;
    int digits; /* the most that an answer of the hook has had; 0 if they are not text */
    HookOutcome outcome;
    Error error; /* for HOOK_BROKEN */

    /* Its own. */
    Hook *hook;
    Answer *answers;
    real *hook_outputs;
    Machine *functions; /* NULL where the values are the hook's outputs */
    real *exact_slopes;
    Memo *memo;
} Oracle;

/* `hook` may be NULL. With `whole_functions`, the values are those of the objective, or else of the
 * residuals, and of the constraints, leaving out the linear ones. */
Oracle *oracle_new(Arena *arena, const Model *model, const real *parameters, Hook *hook,
                   bool whole_functions);

/* Once the hook has failed to answer, every new point gives NaN. */
void oracle_ask(Oracle *oracle, const real *x, real *values);

/* The values' exact Jacobian, in the oracle's memory; NULL if they come from a hook. */
const real *oracle_exact_slopes(Oracle *oracle, const real *x);

#endif
