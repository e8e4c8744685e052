#include "cli/progress.h"

#include <math.h>
#include <stdio.h>
#include <unistd.h>

#include "base/clock.h"

enum { MINUTE = 60, HOUR = 3600, LONGEST_LINE = 128 };
static const double seconds_between = 0.2;

Progress start_progress(const char *noun, long total) {
    const double now = clock_seconds();
    return (Progress){isatty(STDERR_FILENO) ? noun : NULL, total, now, now};
}

void show_progress(Progress *progress, long done) {
    const double now = clock_seconds();
    if (!progress->noun || now - progress->shown_at < seconds_between)
        return;
    progress->shown_at = now;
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
