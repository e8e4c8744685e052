#include "cli/process.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "cli/print/unicode.h"

/* timeout(1) and its like signal a process and then its group, which is one request, not two. */
enum { ECHO_MILLISECONDS = 100, LONGEST_COMPLAINT = 2048 };

static int status_width; /* of the status line now shown */

void show_status_line(const char *text) {
    fprintf(stderr, "\r%-*s", status_width, text);
    status_width = (int)strlen(text);
}

void erase_status_line(void) {
    enum { ECHOED_CTRL_C = 2 };
    if (status_width > 0)
        fprintf(stderr, "\r%*s\r", status_width + ECHOED_CTRL_C, "");
    status_width = 0;
}

bool write_all(int descriptor, const Buffer *out) {
    if (status_width > 0 && out->length > 0 && isatty(STDOUT_FILENO))
        erase_status_line();
    for (size_t done = 0; done < out->length;) {
        const ssize_t written = write(descriptor, out->bytes + done, out->length - done);
        if (written >= 0) {
            done += (size_t)written;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = descriptor, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            return false;
        }
    }
    return true;
}

bool write_output(const Buffer *out) {
    const bool written = write_all(STDOUT_FILENO, out);
    if (!written && errno != EPIPE)
        complain("cannot write the output: %s", strerror(errno));
    return written;
}

typedef struct {
    Arena arena;
    char message[LONGEST_COMPLAINT];
} Complaint;

/* A message goes on in indented lines. Any other break comes from a name, and is spelt out. */
static void print_complaint(void *context) {
    Complaint *const complaint = context;
    Buffer text = {.arena = &complaint->arena};
    for (char *line = complaint->message; line;) {
        char *const end = strstr(line, "\n    ");
        if (end)
            *end = '\0';
        put_format(&text, "%s\n", printable(text.arena, line));
        line = end ? end + 1 : NULL;
    }
    fprintf(stderr, "kkt: %s", text.bytes);
}

void complain(const char *format, ...) {
    Complaint complaint = {0};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(complaint.message, sizeof complaint.message, format, arguments);
    va_end(arguments);
    erase_status_line();
    if (!arena_guard(print_complaint, &complaint))
        fputs("kkt: out of memory\n", stderr);
    arena_release(&complaint.arena);
}

ExitStatus reject(const Error *error) {
    complain("%s", error->message);
    return EXIT_TROUBLE;
}

static atomic_int interrupted;
static atomic_long interrupted_at;
static atomic_bool came_from_terminal;
static int catches; /* they nest, on the main thread */
static struct sigaction interrupt_before, terminate_before;

static void on_interrupt(int signal_number, siginfo_t *about, void *context) {
    (void)context;
    if (signal_number == SIGINT && about->si_code == SI_KERNEL)
        came_from_terminal = true;
    struct timespec clock;
    clock_gettime(CLOCK_MONOTONIC, &clock);
    const long now = clock.tv_sec * 1000 + clock.tv_nsec / 1000000;
    if (!interrupted) {
        interrupted_at = now;
        interrupted = 1;
    } else if (now - interrupted_at > ECHO_MILLISECONDS) {
        signal(signal_number, SIG_DFL);
        raise(signal_number);
    }
}

const atomic_int *catch_interrupt(void) {
    if (catches++ > 0)
        return &interrupted;
    const struct sigaction action = {.sa_sigaction = on_interrupt,
                                     .sa_flags = SA_SIGINFO | SA_RESTART};
    sigaction(SIGINT, &action, &interrupt_before);
    sigaction(SIGTERM, &action, &terminate_before);
    return &interrupted;
}

void release_interrupt(void) {
    if (--catches > 0 || interrupted)
        return;
    sigaction(SIGINT, &interrupt_before, NULL);
    sigaction(SIGTERM, &terminate_before, NULL);
}

void die_if_interrupted_at_terminal(void) {
    if (!came_from_terminal)
        return;
    fflush(NULL);
    signal(SIGINT, SIG_DFL);
    raise(SIGINT);
}
