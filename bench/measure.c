#include "bench/measure.h"

#include <fcntl.h>
#include <math.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/clock.h"
#include "read/read.h"

enum { ROUNDS = 20 };

/* A turn lasts long enough for a quick contender to warm the caches. */
static const double TURN_SECONDS = 1e-3;

void race(Contender *contenders, int count, double budget) {
    for (int round = 0; round < ROUNDS; round++)
        for (Contender *c = contenders; c < contenders + count; c++) {
            const double until = fmin(c->spent + TURN_SECONDS, budget);
            while (c->spent < until) {
                const double seconds = c->run(c->context);
                c->least = c->spent > 0 ? fmin(c->least, seconds) : seconds;
                c->spent += seconds;
            }
        }
}

void case_load(Case *c, const char *path, const char *text, const Assignment *options) {
    Error error;
    int count = 0;
    while (options[count].name)
        count++;
    *c = (Case){0};
    c->model = text ? read_problem_text(&c->arena, path, text, strlen(text), &error)
                    : read_problem(&c->arena, path, &error);
    if (!c->model || !settings_resolve(&c->arena, c->model, options, count, &c->settings, &error))
        give_up("%s", error.message);
}

double case_solve(void *context) {
    Case *const c = context;
    Error error;
    arena_release(&c->result_arena);
    if (!solve(&c->result_arena, c->model, &c->settings, &c->result, &error))
        give_up("%s", error.message);
    return c->result.seconds;
}

void case_release(Case *c) {
    arena_release(&c->result_arena);
    arena_release(&c->arena);
}

void ratios_add(Ratios *ratios, const char *name, double ratio) {
    ratios->count++;
    ratios->log_sum += log(ratio);
    if (ratio > ratios->worst) {
        ratios->worst = ratio;
        snprintf(ratios->worst_name, sizeof ratios->worst_name, "%s", name);
    }
}

void ratios_print(const Ratios *ratios, const char *label) {
    if (ratios->count > 0)
        printf("%s: geometric mean %.3g on the %d that both solve; worst %.3g, %s\n", label,
               exp(ratios->log_sum / ratios->count), ratios->count, ratios->worst,
               ratios->worst_name);
}

double wait_for(pid_t child) {
    int status;
    struct rusage usage;
    if (child < 0 || wait4(child, &status, 0, &usage) != child || status != 0)
        give_up("a child process failed");
    return (double)usage.ru_maxrss * 1024 / 1e6;
}

void give_up(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("bench: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    exit(2);
}

double run_command(void *context) {
    char **const words = context;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    pid_t child;
    const double begun = clock_seconds();
    if (posix_spawn(&child, words[0], &actions, NULL, words, environ) != 0)
        give_up("cannot run %s", words[0]);
    wait_for(child);
    const double seconds = clock_seconds() - begun;
    posix_spawn_file_actions_destroy(&actions);
    return seconds;
}
