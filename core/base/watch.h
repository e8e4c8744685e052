/* The backstop of --time-limit and Ctrl-C. A run looks at the time between its steps, and ends in
 * good order. But one step can take minutes, so the kernels that all long loops are built on count
 * their work, and a job that is still going a moment after its time is abandoned where it stands.
 * Nothing half computed is ever returned to a caller, so nothing can be claimed from it. */
#ifndef KKT_BASE_WATCH_H
#define KKT_BASE_WATCH_H

#include <stdatomic.h>
#include <stddef.h>

/* Runs a job that holds nothing but arenas. Returns why it was abandoned, or NULL if it finished.
 * `interrupted` and `deadline` are as for time_is_up. Watches nest. */
const char *watch_over(void (*job)(void *context), void *context, const atomic_int *interrupted,
                       double deadline);

/* For a thread that does part of another's job: the innermost watch, which may be NULL, and a way
 * to work under it that returns the one before. */
typedef struct Watch Watch;
Watch *watch_present(void);
Watch *watch_exchange(Watch *watch);

/* What this thread may yet do before it looks at the clock. */
extern _Thread_local ptrdiff_t watch_allowance;

void watch_look(void);

/* Counts about so many operations in double. Under a watch, it may not return. */
static inline void watch_count(size_t operations) {
    watch_allowance -= (ptrdiff_t)operations;
    if (watch_allowance < 0)
        watch_look();
}

#endif
