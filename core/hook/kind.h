/* What differs between a command and a library. */
#ifndef KKT_HOOK_KIND_H
#define KKT_HOOK_KIND_H

#include "hook/exchange.h"

typedef struct {
    Launch *launch; /* given the Model */
    /* Why the process, once started, cannot serve; else NULL. May itself be NULL. */
    const char *(*greet)(Hook *hook);
    /* With HOOK_BROKEN, `*fault` says what happened, in words that follow "the hook". */
    HookOutcome (*call)(Hook *hook, const Value *x, Answer *answers, const char **fault);
} HookKind;

extern const HookKind command_hook, library_hook;

#endif
