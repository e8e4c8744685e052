/* Requests to a hook's process and its replies, under a clock. */
#ifndef KKT_HOOK_EXCHANGE_H
#define KKT_HOOK_EXCHANGE_H

#include "hook/child.h"
#include "hook/hook.h"

struct Hook {
    const Model *model;
    HookPatience patience;
    Child child;
    long calls;
    bool failed;
    Arena scratch; /* for one call */
    char *reply;   /* `length` bytes and a NUL, in room for `room` and the NUL */
    size_t length, room;
};

typedef enum {
    EXCHANGE_REPLIED,
    EXCHANGE_CUT_SHORT,
    EXCHANGE_ENDED,   /* the child, or just its output */
    EXCHANGE_STARVED, /* it has taken the request, and waits for more */
    EXCHANGE_TIMED_OUT,
    EXCHANGE_OVERFLOWED
} Exchange;

enum { ONE_LINE = 0 };

/* Sends the request, and reads on until the reply has `wanted` bytes, or a whole line. */
Exchange exchange(Hook *hook, const void *request, size_t size, size_t wanted);

/* Adds to the reply what arrives within the time. False if nothing does. */
bool read_more(Hook *hook, int milliseconds);

/* After EXCHANGE_ENDED, how: "exited with status 3". */
const char *describe_end(Hook *hook);

#endif
