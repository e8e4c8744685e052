/* A process on two pipes, none of whose descendants outlives its use.
 *
 * Between it and this process stands a keeper, which adopts orphans and ends them all when the
 * child exits or the lifeline closes. The kernel closes that however this process dies. */
#ifndef KKT_HOOK_CHILD_H
#define KKT_HOOK_CHILD_H

#include <stdbool.h>
#include <sys/types.h>

typedef struct {
    pid_t keeper;
    int lifeline;      /* readable once the child has ended */
    int input, output; /* the ends of its standard input and output; `input` does not block */
    int unread;        /* its own end of `input`, held so that no write raises SIGPIPE */
} Child;

/* Starts a process in a group of its own, with no signal blocked, and returns its id; or -1, with
 * errno set. It is called in the keeper, after a fork. */
typedef pid_t Launch(const void *context);

/* False, with errno set, if the child cannot be started. */
bool child_start(Child *child, const char *folder, Launch *launch, const void *context);

void child_close_input(Child *child);

/* Whether it ends within the time, and if so its status as from wait(2). True only once. */
bool child_ended(const Child *child, int milliseconds, int *status);

/* Returns when it and all its descendants are gone. */
void child_stop(Child *child);

#endif
