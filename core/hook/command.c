/* A hook that reads each point as a line of text, and answers with another. */
#include "hook/answer.h"
#include "hook/descendants.h"
#include "hook/kind.h"

#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MILLISECONDS_TO_FLUSH = 500 };

static const char surplus[] = "printed more than one line for a point";

/* Where the locale has a decimal comma, awk would read 0.5 as 0, and answer 0,5. LC_ALL overrides
 * LC_NUMERIC, so it is first spread over the other categories. */
static void use_decimal_point(void) {
    static const char *const others[] = {"LC_COLLATE", "LC_CTYPE", "LC_MESSAGES", "LC_MONETARY",
                                         "LC_TIME"};
    const char *const all = getenv("LC_ALL");
    for (size_t i = 0; all && *all && i < sizeof others / sizeof *others; i++)
        setenv(others[i], all, 1);
    unsetenv("LC_ALL");
    setenv("LC_NUMERIC", "C", 1);
}

/* Unlike execvp, posix_spawnp does not hand a file that it cannot run to a shell. */
static pid_t launch(const void *model) {
    char *const *const words = (char *const *)((const Model *)model)->hook.command;
    use_decimal_point(); /* this is the keeper's process, which has one thread */
    sigset_t none;
    sigemptyset(&none);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK);
    pid_t process;
    const int failure = posix_spawnp(&process, words[0], NULL, &attributes, words, environ);
    posix_spawnattr_destroy(&attributes);
    errno = failure;
    return failure ? -1 : process;
}

static const char *point_line(Arena *arena, const Value *x, int n) {
    const char **const texts = NEW(arena, const char *, n);
    size_t size = 1;
    for (int j = 0; j < n; j++) {
        texts[j] = value_text(arena, x[j], 0);
        size += strlen(texts[j]) + 1;
    }
    char *const line = NEW(arena, char, size), *end = line;
    for (int j = 0; j < n; j++)
        end = stpcpy(stpcpy(end, texts[j]), j + 1 < n ? " " : "\n");
    return line;
}

/* The fault, and after it what the command has printed. */
static const char *with_reply(Hook *hook, const char *fault) {
    size_t length = hook->length;
    if (length == 0)
        return fault;
    length -= hook->reply[length - 1] == '\n';
    return arena_format(&hook->scratch, "%s; its output was %s", fault,
                        quote_output(&hook->scratch, hook->reply, length));
}

/* An answer that was held in a buffer comes out when the input ends. */
static const char *explain_silence(Hook *hook, bool starved) {
    const bool unfinished = hook->length > 0;
    child_close_input(&hook->child);
    const bool held = !unfinished && read_more(hook, MILLISECONDS_TO_FLUSH);
    if (starved && held)
        return "did not flush its answer, which came only when its input was closed: flush after "
               "each line, and read one line at a time (mawk needs -W interactive)";
    if (starved)
        return unfinished ? "did not end its answer with a newline and flush it"
                          : "read the point and waits for more, but printed no answer";
    return arena_format(&hook->scratch, "timed out: no answer in %g s (--hook-timeout); %s",
                        hook->patience.timeout,
                        unfinished ? "its line has no end"
                        : held     ? "one came once its input was closed, so it is slow or does "
                                     "not flush"
                                   : "it hangs, or needs longer");
}

static const char *explain_end(Hook *hook) {
    const char *const end = describe_end(hook);
    return arena_format(&hook->scratch, "%s before it answered%s", end,
                        hook->calls == 2 ? " (it is started once, and must answer every line)"
                                         : "");
}

static const char *read_reply(Hook *hook, size_t request_size, Answer *answers) {
    /* A late second line for one point must not pass for the answer to the next. */
    if (hook->calls > 1 && pipe_backlog(hook->child.unread) >= request_size)
        return surplus;
    const size_t length = (size_t)((char *)memchr(hook->reply, '\n', hook->length) - hook->reply);
    const char *const fault =
        read_answers(&hook->scratch, hook->reply, length, answers, hook->model->hook.output_count);
    if (fault || length + 1 == hook->length)
        return fault;
    return surplus;
}

static HookOutcome call(Hook *hook, const Value *x, Answer *answers, const char **fault) {
    if (hook->calls > 1 && read_more(hook, 0)) {
        *fault = with_reply(hook, surplus);
        return HOOK_BROKEN;
    }
    const char *const line = point_line(&hook->scratch, x, hook->model->variable_count);
    switch (exchange(hook, line, strlen(line), ONE_LINE)) {
    case EXCHANGE_CUT_SHORT: return HOOK_CUT_SHORT;
    case EXCHANGE_REPLIED: *fault = read_reply(hook, strlen(line), answers); break;
    case EXCHANGE_ENDED: *fault = explain_end(hook); break;
    case EXCHANGE_STARVED: *fault = explain_silence(hook, true); break;
    case EXCHANGE_TIMED_OUT: *fault = explain_silence(hook, false); break;
    case EXCHANGE_OVERFLOWED: *fault = "printed a line without end"; break;
    }
    if (!*fault)
        return HOOK_ANSWERED;
    *fault = with_reply(hook, *fault);
    return HOOK_BROKEN;
}

const HookKind command_hook = {.launch = launch, .call = call};
