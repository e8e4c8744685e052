/* A hook that is a function in a shared library: see include/kkt_hook.h.
 *
 * It is served by a forked process, which can crash or be stopped without harm. That first sends an
 * Error, empty if the library is loaded; then, for each n doubles, the m outputs and the result. */
#include "hook/kind.h"
#include "include/kkt_hook.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <stdio_ext.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef __typeof__(kkt_hook) Function;

static Function *load(const char *library, Error *error) {
    char *path;
    if (asprintf(&path, "%s%s", strchr(library, '/') ? "" : "./", library) < 0)
        _exit(1);
    void *const handle = dlopen(path, RTLD_NOW);
    free(path);
    Function *function = NULL;
    if (!handle)
        refuse(error, "%s", dlerror());
    else if (!(*(void **)&function = dlsym(handle, "kkt_hook")))
        refuse(error, "it has no function kkt_hook (in C++, include kkt_hook.h)");
    return function;
}

/* Moves a standard descriptor out of the library's reach. */
static FILE *set_aside(int fd, const char *mode, int replacement) {
    FILE *const stream = fdopen(fcntl(fd, F_DUPFD_CLOEXEC, 0), mode);
    if (!stream || dup2(replacement, fd) < 0)
        _exit(1);
    return stream;
}

static bool send_all(FILE *stream, const void *bytes, size_t size) {
    return fwrite(bytes, size, 1, stream) == 1 && fflush(stream) == 0;
}

static _Noreturn void serve(const Model *model) {
    __fpurge(stdout); /* what the solver had yet to print is not for this process to print */
    FILE *const requests = set_aside(STDIN_FILENO, "r", open("/dev/null", O_RDONLY | O_CLOEXEC));
    FILE *const replies = set_aside(STDOUT_FILENO, "w", STDERR_FILENO);
    Error greeting = {""};
    Function *const function = load(model->hook.library, &greeting);
    const int n = model->variable_count, m = model->hook.output_count;
    double *const x = calloc((size_t)n, sizeof *x), *const reply = calloc((size_t)m + 1, sizeof *x);
    bool serving = x && reply && send_all(replies, &greeting, sizeof greeting) && function;
    while (serving && fread(x, (size_t)n * sizeof *x, 1, requests) == 1) {
        for (int k = 0; k < m; k++)
            reply[k] = NAN;
        reply[m] = function(n, x, m, reply);
        fflush(stdout);
        serving = send_all(replies, reply, ((size_t)m + 1) * sizeof *reply);
    }
    fflush(NULL);
    _exit(0);
}

static pid_t launch(const void *model) {
    const pid_t process = fork();
    if (process == 0) {
        setpgid(0, 0);
        signal(SIGTERM, SIG_DFL); /* the program may catch it, and this is a fork */
        sigset_t none;
        sigemptyset(&none);
        pthread_sigmask(SIG_SETMASK, &none, NULL);
        serve(model);
    }
    return process;
}

static const char *explain(Hook *hook, Exchange outcome) {
    return outcome == EXCHANGE_ENDED
               ? describe_end(hook)
               : arena_format(&hook->scratch, "timed out: no answer in %g s (--hook-timeout)",
                              hook->patience.timeout);
}

static const char *greet(Hook *hook) {
    const Exchange outcome = exchange(hook, "", 0, sizeof(Error));
    if (outcome != EXCHANGE_REPLIED)
        return arena_format(&hook->scratch, "it %s", explain(hook, outcome));
    return hook->reply[0] ? hook->reply : NULL;
}

static HookOutcome call(Hook *hook, const Value *x, Answer *answers, const char **fault) {
    const int n = hook->model->variable_count, m = hook->model->hook.output_count;
    double *const point = NEW(&hook->scratch, double, n);
    double *const reply = NEW(&hook->scratch, double, m + 1);
    for (int j = 0; j < n; j++)
        point[j] = x[j].nearest;
    const size_t wanted = ((size_t)m + 1) * sizeof *reply;
    const Exchange outcome = exchange(hook, point, (size_t)n * sizeof *point, wanted);
    if (outcome == EXCHANGE_CUT_SHORT)
        return HOOK_CUT_SHORT;
    if (outcome != EXCHANGE_REPLIED) {
        *fault = explain(hook, outcome);
        return HOOK_BROKEN;
    }
    memcpy(reply, hook->reply, wanted);
    if (reply[m] != 0) {
        *fault = arena_format(&hook->scratch, "returned %d", (int)reply[m]);
        return HOOK_BROKEN;
    }
    for (int k = 0; k < m; k++)
        answers[k] = (Answer){isfinite(reply[k]) ? reply[k] : NAN, NULL};
    return HOOK_ANSWERED;
}

const HookKind library_hook = {.launch = launch, .greet = greet, .call = call};
