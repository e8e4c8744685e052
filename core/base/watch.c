#include "base/watch.h"

#include "base/arena.h"
#include "base/clock.h"

/* A look costs as much as a hundred or so. */
enum { OPERATIONS_BETWEEN_LOOKS = 1 << 16 };

/* For the job to end by itself, with a full report. */
static const double grace_seconds = 0.25;

struct Watch {
    const atomic_int *interrupted;
    double deadline;
    _Atomic double end_of_grace;  /* 0 until time is seen to be up */
    _Atomic(const char *) reason; /* set on abandoning */
};

_Thread_local ptrdiff_t watch_allowance;
static _Thread_local Watch *innermost_watch;

Watch *watch_present(void) {
    return innermost_watch;
}

Watch *watch_exchange(Watch *watch) {
    Watch *const before = innermost_watch;
    innermost_watch = watch;
    return before;
}

void watch_look(void) {
    Watch *const watch = innermost_watch;
    watch_allowance = OPERATIONS_BETWEEN_LOOKS;
    const char *const reason = watch ? time_is_up(watch->interrupted, watch->deadline) : NULL;
    if (!reason)
        return;
    if (watch->end_of_grace == 0)
        watch->end_of_grace = clock_seconds() + grace_seconds;
    if (clock_seconds() > watch->end_of_grace) {
        watch->reason = reason;
        arena_abandon();
    }
}

const char *watch_over(void (*job)(void *context), void *context, const atomic_int *interrupted,
                       double deadline) {
    Watch watch = {.interrupted = interrupted, .deadline = deadline};
    Watch *const outer = watch_exchange(&watch);
    const bool finished = arena_guard(job, context);
    innermost_watch = outer;
    if (!finished && !watch.reason) /* memory ran out, which is for the next guard */
        arena_abandon();
    return watch.reason;
}
