/* Numbered tasks, performed on several threads and delivered in order on the caller's. */
#ifndef KKT_CLI_WORKERS_H
#define KKT_CLI_WORKERS_H

#include <stdatomic.h>
#include <stdbool.h>

typedef struct {
    long first, count;
} Span;

typedef struct {
    Span tasks;
    int jobs;
    /* No task begins before the one this many places earlier is delivered, so an outcome can wait
     * in place `task % window` of an array. */
    int window;
    const char *noun; /* for tasks, in the line of progress; NULL shows none */
    void *context;

    /* On any thread, under no arena_guard. It should end soon once `*cut` is set. */
    void (*perform)(void *context, long task, const atomic_int *cut);
    /* Either ends the work by returning false. `flush` follows deliveries, and may be NULL. */
    bool (*deliver)(void *context, long task);
    bool (*flush)(void *context);
} Work;

enum { WORK_FAILED = -1 };

/* Ctrl-C begins no more tasks, and cuts short those that do not end within a moment; all that were
 * begun are delivered. Returns how many it left, or WORK_FAILED if a delivery did. */
long run_work(const Work *work);

#endif
