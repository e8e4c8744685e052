/* What the benchmarks share: timing contenders in turn, and loading a problem. */
#ifndef KKT_BENCH_MEASURE_H
#define KKT_BENCH_MEASURE_H

#include <sys/types.h>

#include "solve/solve.h"

typedef struct {
    double (*run)(void *context); /* returns the seconds that it took */
    void *context;
    double least, spent;
} Contender;

/* Runs the contenders in turn, round after round, so that a busy spell falls on all alike, and
 * keeps the least time of each. One that has spent its `budget` of seconds sits out the rest. */
void race(Contender *contenders, int count, double budget);

/* A problem for `solve`, and the result of its last run. */
typedef struct {
    Arena arena, result_arena;
    const Model *model;
    Settings settings;
    Result result;
} Case;

/* Reads the file, or `text` unless that is NULL. The options end with one that has no name. This
 * and `case_solve` end the program if the input is refused. */
void case_load(Case *c, const char *path, const char *text, const Assignment *options);
double case_solve(void *c);
void case_release(Case *c);

/* A series of ratios. Zeroed, it is empty. */
typedef struct {
    int count;
    double log_sum, worst;
    char worst_name[64];
} Ratios;

void ratios_add(Ratios *ratios, const char *name, double ratio);

/* A line with the geometric mean and the worst, unless the series is empty. */
void ratios_print(const Ratios *ratios, const char *label);

/* Returns a child's peak resident memory in MB, or ends the program if the child fails. */
double wait_for(pid_t child);

_Noreturn void give_up(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* A Contender's `run` for a whole process. The context is its words, and then NULL. */
double run_command(void *context);

#endif
