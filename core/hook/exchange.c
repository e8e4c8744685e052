#include "hook/exchange.h"

#include "base/clock.h"
#include "hook/descendants.h"

#include <poll.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* Processes are seen one after another, so one look could miss work passing between them. */
enum { LOOK_MILLISECONDS = 25, LOOKS_TO_BE_SURE = 10, MILLISECONDS_TO_EXIT = 1000 };

static bool take_output(Hook *hook) {
    const ssize_t count =
        read(hook->child.output, hook->reply + hook->length, hook->room - hook->length);
    if (count <= 0)
        return false;
    hook->length += (size_t)count;
    hook->reply[hook->length] = '\0';
    return true;
}

bool read_more(Hook *hook, int milliseconds) {
    struct pollfd output = {.fd = hook->child.output, .events = POLLIN};
    return poll(&output, 1, milliseconds) > 0 && take_output(hook);
}

static bool is_whole(const Hook *hook, size_t wanted) {
    return wanted == ONE_LINE ? memchr(hook->reply, '\n', hook->length) != NULL
                              : hook->length >= wanted;
}

static size_t send_some(const Child *child, const char *bytes, size_t size) {
    const ssize_t count = size > 0 ? write(child->input, bytes, size) : 0;
    return count > 0 ? (size_t)count : 0;
}

Exchange exchange(Hook *hook, const void *request, size_t size, size_t wanted) {
    const Child *const child = &hook->child;
    const double begun = clock_seconds(), timeout = hook->patience.timeout;
    size_t sent = 0;
    for (int looks = 0; looks < LOOKS_TO_BE_SURE;) {
        sent += send_some(child, (const char *)request + sent, size - sent);
        struct pollfd events[] = {{.fd = child->output, .events = POLLIN},
                                  {.fd = child->lifeline, .events = POLLIN},
                                  {.fd = sent < size ? child->input : -1, .events = POLLOUT}};
        const bool quiet = poll(events, 3, LOOK_MILLISECONDS) == 0;
        if (events[0].revents ? !take_output(hook) : events[1].revents && !read_more(hook, 0))
            return EXCHANGE_ENDED;
        if (sent == size && is_whole(hook, wanted))
            return EXCHANGE_REPLIED;
        if (hook->length == hook->room)
            return EXCHANGE_OVERFLOWED;
        if (time_is_up(hook->patience.interrupted, hook->patience.deadline))
            return EXCHANGE_CUT_SHORT;
        if (timeout > 0 && clock_seconds() - begun > timeout)
            return EXCHANGE_TIMED_OUT;
        looks = quiet && descendants_starve(child->keeper, child->unread) ? looks + 1 : 0;
    }
    return EXCHANGE_STARVED;
}

const char *describe_end(Hook *hook) {
    int status;
    if (!child_ended(&hook->child, MILLISECONDS_TO_EXIT, &status))
        return "closed its output";
    if (WIFSIGNALED(status))
        return arena_format(&hook->scratch, "died of signal %d (%s)", WTERMSIG(status),
                            strsignal(WTERMSIG(status)));
    return arena_format(&hook->scratch, "exited with status %d", WEXITSTATUS(status));
}
