/* What Linux shows, under /proc, of the processes below one. */
#ifndef KKT_HOOK_DESCENDANTS_H
#define KKT_HOOK_DESCENDANTS_H

#include <stdbool.h>
#include <sys/types.h>

/* Visits the processes in a thread's `children` file while `visit` returns true. False if it did
 * not, or if the file cannot be read. Safe after a fork. */
bool each_child(const char *path, bool (*visit)(pid_t process, void *context), void *context);

/* The bytes that have been written to a pipe and not yet read. */
size_t pipe_backlog(int pipe);

/* Whether one of the descendants is reading the empty pipe, and the rest only wait for one another,
 * so that nothing can happen until more is written. False where that cannot be seen. */
bool descendants_starve(pid_t ancestor, int pipe);

#endif
