/* How far a long job has come, and the time left, if standard error is a terminal. */
#ifndef KKT_CLI_PROGRESS_H
#define KKT_CLI_PROGRESS_H

#include "cli/process.h"
#include "record/settings.h"

typedef struct {
    const char *noun; /* NULL shows nothing */
    long total;
    double begun, shown_at;
} Progress;

Progress start_progress(const char *noun, long total);

/* May be called often. erase_status_line removes what it shows. */
void show_progress(Progress *progress, long done);

/* Shows the iterations of a solve that has run for a second. It must be the only one running. */
Observer observe_progress(Progress *progress);

#endif
