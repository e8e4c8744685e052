/* A black-box model, as a command or a shared library: given a point, it answers with its outputs.
 */
#ifndef KKT_HOOK_HOOK_H
#define KKT_HOOK_HOOK_H

#include <stdatomic.h>

#include "base/error.h"
#include "base/value.h"
#include "model/model.h"

typedef struct Hook Hook;

typedef struct {
    double timeout;                /* for one answer, in seconds */
    double deadline;               /* of the solve, on clock_seconds; 0 for none */
    const atomic_int *interrupted; /* may be NULL */
} HookPatience;

typedef enum {
    HOOK_ANSWERED,
    HOOK_CUT_SHORT, /* by the deadline or an interrupt */
    HOOK_BROKEN     /* the error says how */
} HookOutcome;

typedef struct {
    double nearest; /* NaN where the model is undefined */
    const char
        *text; /* a finite literal as printed (see Literal), until the next call; else NULL */
} Answer;

enum { HOOK_NAME_ROOM = 300 };

/* For messages: the words of the command, or the library. */
void hook_name(const HookSpec *spec, char name[HOOK_NAME_ROOM]);

/* Starts the model's hook for one solve, with NAME=VALUE entries, ended by NULL, added to its
 * environment. NULL, with the error set, if it cannot be started. */
Hook *hook_open(const Model *model, char *const *environment, HookPatience patience, Error *error);

/* Takes a value for each variable, and gives an answer for each output. After any outcome but the
 * first, the hook may only be closed. */
HookOutcome hook_call(Hook *hook, const Value *x, Answer *answers, Error *error);

/* Leaves no process behind. `hook` may be NULL. */
void hook_close(Hook *hook);

#endif
