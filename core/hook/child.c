#include "hook/child.h"

#include "hook/descendants.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

enum { KEEPER_LIFELINE = STDERR_FILENO + 1, MILLISECONDS_TO_TERMINATE = 200 };

/* The keeper is a fork of a process with threads: it takes no lock, and allocates nothing. */

static void close_from(int first) {
    if (syscall(SYS_close_range, first, ~0U, 0) != 0)
        for (long fd = sysconf(_SC_OPEN_MAX) - 1; fd >= first; fd--)
            close((int)fd);
}

/* All else is closed: a copy of another solve's pipe would keep that from ever ending. */
static void place_descriptors(int input, int output, int lifeline) {
    /* Out of the way first, in case one has the number that another needs. */
    input = fcntl(input, F_DUPFD, KEEPER_LIFELINE + 1);
    output = fcntl(output, F_DUPFD, KEEPER_LIFELINE + 1);
    lifeline = fcntl(lifeline, F_DUPFD, KEEPER_LIFELINE + 1);
    if (dup2(input, STDIN_FILENO) < 0 || dup2(output, STDOUT_FILENO) < 0 ||
        dup3(lifeline, KEEPER_LIFELINE, O_CLOEXEC) < 0)
        _exit(1);
    close_from(KEEPER_LIFELINE + 1);
}

static void report(int number) {
    send(KEEPER_LIFELINE, &number, sizeof number, MSG_NOSIGNAL);
}

/* Reaps orphans, but not the leader, whose id must go on naming its group. */
static bool has_exited(pid_t leader) {
    for (;;) {
        siginfo_t info = {0};
        if (waitid(P_ALL, 0, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid == leader)
            return true;
        if (info.si_pid == 0)
            return false;
        waitpid(info.si_pid, NULL, 0);
    }
}

/* Until the leader exits; or, when the lifeline closes, until it has had a moment to tidy up. */
static void watch(pid_t leader) {
    sigset_t exits;
    sigemptyset(&exits);
    sigaddset(&exits, SIGCHLD);
    struct pollfd events[] = {{.fd = signalfd(-1, &exits, 0), .events = POLLIN},
                              {.fd = KEEPER_LIFELINE, .events = POLLIN}};
    while (!has_exited(leader) && poll(events, 2, -1) > 0) {
        if (events[1].revents) {
            kill(-leader, SIGTERM);
            poll(events, 1, MILLISECONDS_TO_TERMINATE);
            return;
        }
        struct signalfd_siginfo signal_taken;
        if (read(events[0].fd, &signal_taken, sizeof signal_taken) < 0)
            return;
    }
}

static bool kill_and_reap(pid_t process, void *count) {
    if (kill(process, SIGKILL) == 0 && waitpid(process, NULL, 0) == process)
        ++*(int *)count;
    return true;
}

/* Those that left the group become the keeper's children as their parents die. */
static int end_all(pid_t leader) {
    kill(-leader, SIGKILL);
    kill(leader, SIGKILL);
    int status = 0, reaped;
    waitpid(leader, &status, 0);
    do {
        reaped = 0;
        each_child("/proc/thread-self/children", kill_and_reap, &reaped);
    } while (reaped > 0);
    return status;
}

static _Noreturn void keep(const char *folder, Launch *launch, const void *context) {
    setpgid(0, 0);
    prctl(PR_SET_NAME, "hook-keeper");
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    signal(SIGCHLD, SIG_DFL);
    signal(SIGPIPE, SIG_DFL);
    signal(SIGTTOU, SIG_IGN); /* the child is in the background, but may write to the terminal */
    const pid_t leader = chdir(folder) == 0 ? launch(context) : -1;
    report(leader < 0 ? errno : 0);
    if (leader < 0)
        _exit(1);
    close(STDIN_FILENO);
    close(STDOUT_FILENO);
    watch(leader);
    report(end_all(leader));
    _exit(0);
}

/* The keeper blocks every signal for life, so that it is there to clear up after any. */
static pid_t fork_deaf(void) {
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    const pid_t process = fork();
    if (process != 0)
        pthread_sigmask(SIG_SETMASK, &before, NULL);
    return process;
}

static bool receive(const Child *child, int *number) {
    return TEMP_FAILURE_RETRY(recv(child->lifeline, number, sizeof *number, 0)) == sizeof *number;
}

static void close_if_open(int fd) {
    if (fd >= 0)
        close(fd);
}

bool child_start(Child *child, const char *folder, Launch *launch, const void *context) {
    int input[2] = {-1, -1}, output[2] = {-1, -1}, lifeline[2] = {-1, -1};
    const bool connected = pipe2(input, O_CLOEXEC) == 0 && pipe2(output, O_CLOEXEC) == 0 &&
                           socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, lifeline) == 0 &&
                           fcntl(input[1], F_SETFL, O_NONBLOCK) == 0;
    const pid_t keeper = connected ? fork_deaf() : -1;
    if (keeper == 0) {
        place_descriptors(input[0], output[1], lifeline[1]);
        keep(folder, launch, context);
    }
    int failure = keeper < 0 ? errno : 0;
    close_if_open(output[1]);
    close_if_open(lifeline[1]);
    *child = (Child){keeper, lifeline[0], input[1], output[0], input[0]};
    if (!failure && !receive(child, &failure))
        failure = EMFILE;
    if (failure)
        child_stop(child);
    errno = failure;
    return !failure;
}

void child_close_input(Child *child) {
    close_if_open(child->input);
    child->input = -1;
}

bool child_ended(const Child *child, int milliseconds, int *status) {
    struct pollfd end = {.fd = child->lifeline, .events = POLLIN};
    return TEMP_FAILURE_RETRY(poll(&end, 1, milliseconds)) > 0 && receive(child, status);
}

void child_stop(Child *child) {
    child_close_input(child);
    close_if_open(child->lifeline);
    if (child->keeper > 0)
        TEMP_FAILURE_RETRY(waitpid(child->keeper, NULL, 0));
    close_if_open(child->output);
    close_if_open(child->unread);
}
