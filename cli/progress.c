#include "cli/progress.h"

#include <math.h>
#include <stdio.h>
#include <unistd.h>

#include "base/clock.h"

enum { MINUTE = 60, HOUR = 3600, LONGEST_LINE = 128 };
static const double seconds_between = 0.2, seconds_before_iterations = 1;

Progress start_progress(const char *noun, long total) {
    const double now = clock_seconds();
    return (Progress){isatty(STDERR_FILENO) ? noun : NULL, total, now, now};
}

static bool is_due(Progress *progress, double now) {
    if (!progress->noun || now - progress->shown_at < seconds_between)
        return false;
    progress->shown_at = now;
    return true;
}

void show_progress(Progress *progress, long done) {
    const double now = clock_seconds();
    if (!is_due(progress, now))
        return;
    char line[LONGEST_LINE];
    const int length = snprintf(line, sizeof line, "%ld of %ld %s (%ld%%)", done, progress->total,
                                progress->noun, 100 * done / progress->total);
    if (done > 0) {
        const double left =
            (now - progress->begun) * (double)(progress->total - done) / (double)done;
        const int unit = left > 2 * HOUR ? HOUR : left > 2 * MINUTE ? MINUTE : 1;
        snprintf(line + length, sizeof line - (size_t)length, ", %.0f %s left", ceil(left / unit),
                 unit == HOUR     ? "h"
                 : unit == MINUTE ? "min"
                                  : "s");
    }
    show_status_line(line);
}

static void show_iteration(void *context, const TraceRow *row) {
    Progress *const progress = context;
    const double now = clock_seconds();
    if (now - progress->begun < seconds_before_iterations || !is_due(progress, now))
        return;
    char line[LONGEST_LINE];
    snprintf(line, sizeof line, "%s %ld: objective %.8e, violation %.1e, %.0f s", progress->noun,
             row->iteration, row->objective.nearest, row->feasibility.nearest,
             now - progress->begun);
    show_status_line(line);
}

Observer observe_progress(Progress *progress) {
    *progress = start_progress("iteration", 0);
    return (Observer){progress->noun ? show_iteration : NULL, progress};
}
