#include "hook/hook.h"

#include "hook/kind.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum {
    LINE_ROOM = 1 << 20,
    OUTPUT_ROOM = 4 * MOST_DIGITS,
    MILLISECONDS_TO_FINISH = 2000, /* after the end of its input, to write its files */
    VARIABLES_SHOWN = 6,
    DIGITS_SHOWN = 17
};

static const HookKind *kind_of(const Model *model) {
    return model->hook.command ? &command_hook : &library_hook;
}

void hook_name(const HookSpec *spec, char name[HOOK_NAME_ROOM]) {
    snprintf(name, HOOK_NAME_ROOM, "%s", spec->command ? spec->command[0] : spec->library);
    for (int k = 1; spec->command && spec->command[k]; k++) {
        const size_t used = strlen(name);
        snprintf(name + used, HOOK_NAME_ROOM - used, " %s", spec->command[k]);
    }
    if (strlen(name) == HOOK_NAME_ROOM - 1)
        memcpy(name + HOOK_NAME_ROOM - sizeof "...", "...", sizeof "...");
}

static Hook *refuse_start(const Model *model, const char *cause, Error *error) {
    char name[HOOK_NAME_ROOM];
    hook_name(&model->hook, name);
    refuse_at(error, model->file, model->hook.line, "cannot start the hook \"%s\": %s", name,
              cause);
    return NULL;
}

static const char *start_failure(const HookSpec *spec, int number) {
    if (number == ENOEXEC)
        return "it is not a program; a script needs a #! line, or its interpreter before it";
    if (number == ENOENT && spec->command && strchr(spec->command[0], ' '))
        return "there is no such program; no shell splits a command, so list its words, as in "
               "[\"python3\", \"model.py\"]";
    if (number == ENOENT && spec->command && !strchr(spec->command[0], '/'))
        return "there is no such program on PATH; one beside the problem file begins with ./";
    return strerror(number);
}

typedef struct {
    const Model *model;
    char *const *environment;
} Order;

/* In the keeper's process, which has one thread and an environment of its own. */
static pid_t launch(const void *context) {
    const Order *const order = context;
    for (char *const *entry = order->environment; *entry; entry++)
        if (putenv(*entry) != 0)
            return -1;
    return kind_of(order->model)->launch(order->model);
}

Hook *hook_open(const Model *model, char *const *environment, HookPatience patience, Error *error) {
    const HookKind *const kind = kind_of(model);
    const size_t room = LINE_ROOM + (size_t)model->hook.output_count * OUTPUT_ROOM;
    Hook *const hook = malloc(sizeof *hook + room + 1);
    if (!hook)
        return refuse_start(model, "out of memory", error);
    /* The solve's limits apply from the first call, where they have a status. */
    *hook = (Hook){.model = model,
                   .patience.timeout = patience.timeout,
                   .reply = (char *)(hook + 1),
                   .room = room};
    if (!child_start(&hook->child, model->hook.folder, launch, &(Order){model, environment})) {
        refuse_start(model, start_failure(&model->hook, errno), error);
        free(hook);
        return NULL;
    }
    const char *const fault = kind->greet ? kind->greet(hook) : NULL;
    if (fault) {
        refuse_start(model, fault, error);
        hook->failed = true;
        hook_close(hook);
        return NULL;
    }
    hook->patience = patience;
    return hook;
}

static const char *point_text(Arena *arena, const Value *x, int n) {
    const char *text = "";
    for (int j = 0; j < n && j < VARIABLES_SHOWN; j++)
        text = arena_format(arena, "%s%s%s", text, j ? " " : "",
                            value_text(arena, x[j], x[j].exact ? DIGITS_SHOWN : 0));
    return n > VARIABLES_SHOWN ? arena_format(arena, "%s ...", text) : text;
}

HookOutcome hook_call(Hook *hook, const Value *x, Answer *answers, Error *error) {
    arena_release(&hook->scratch);
    hook->length = 0;
    hook->calls++;
    const char *fault = NULL;
    const HookOutcome outcome = kind_of(hook->model)->call(hook, x, answers, &fault);
    hook->failed = outcome != HOOK_ANSWERED;
    if (outcome == HOOK_BROKEN)
        refuse(error, "the hook %s (call %ld, at x = %s)", fault, hook->calls,
               point_text(&hook->scratch, x, hook->model->variable_count));
    return outcome;
}

void hook_close(Hook *hook) {
    if (!hook)
        return;
    child_close_input(&hook->child);
    int status;
    if (!hook->failed)
        child_ended(&hook->child, MILLISECONDS_TO_FINISH, &status);
    child_stop(&hook->child);
    arena_release(&hook->scratch);
    free(hook);
}
