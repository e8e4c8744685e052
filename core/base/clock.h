#ifndef KKT_BASE_CLOCK_H
#define KKT_BASE_CLOCK_H

#include <stdatomic.h>
#include <time.h>

/* Seconds from some fixed moment, on a clock that never steps back. */
static inline double clock_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static const char out_of_time[] = "out of time; see --time-limit";

/* Why work must end now, or NULL. `interrupted` may be NULL, and a deadline of 0 is none. */
static inline const char *time_is_up(const atomic_int *interrupted, double deadline) {
    if (interrupted && atomic_load(interrupted))
        return "interrupted";
    return deadline > 0 && clock_seconds() > deadline ? out_of_time : NULL;
}

#endif
