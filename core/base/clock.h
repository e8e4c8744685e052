#ifndef KKT_BASE_CLOCK_H
#define KKT_BASE_CLOCK_H

#include <stdatomic.h>
#include <stdbool.h>
#include <time.h>

static inline double seconds_by(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* Seconds from some fixed moment, on a clock that never steps back. */
static inline double clock_seconds(void) {
    return seconds_by(CLOCK_MONOTONIC);
}

/* The coarse clock lags by a tick or so, but is far quicker to read. */
static inline bool clock_is_past(double moment) {
    const double ample_lag = 0.1;
    return seconds_by(CLOCK_MONOTONIC_COARSE) + ample_lag > moment && clock_seconds() > moment;
}

static const char out_of_time[] = "out of time; see --time-limit";

/* Why work must end now, or NULL. `interrupted` may be NULL, and a deadline of 0 is none. */
static inline const char *time_is_up(const atomic_int *interrupted, double deadline) {
    if (interrupted && atomic_load(interrupted))
        return "interrupted";
    return deadline > 0 && clock_is_past(deadline) ? out_of_time : NULL;
}

#endif
