#include "hook/descendants.h"

#include "base/ascii.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { PATH_ROOM = 96, TEXT_ROOM = 4096, CALL_ARGUMENTS = 4, FUTEX_TIMEOUT_ARGUMENT = 3 };

static bool read_text(const char *path, char text[TEXT_ROOM]) {
    const int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return false;
    const ssize_t length = read(fd, text, TEXT_ROOM - 1);
    close(fd);
    text[length > 0 ? length : 0] = '\0';
    return length >= 0;
}

bool each_child(const char *path, bool (*visit)(pid_t process, void *context), void *context) {
    char text[TEXT_ROOM];
    if (!read_text(path, text))
        return false;
    /* A blank follows each id, unless a long list was cut there. */
    for (char *next = text, *end;; next = end) {
        const long process = strtol(next, &end, 10);
        if (end == next || *end != ' ')
            return true;
        if (process > 0 && !visit((pid_t)process, context))
            return false;
    }
}

typedef struct {
    char pipe[PATH_ROOM]; /* as the links in /proc/PID/fd name it */
    bool has_reader;
} Survey;

static bool is_unnamed_pipe(long thread, unsigned long fd, Survey *survey) {
    char path[PATH_ROOM], target[PATH_ROOM] = "";
    snprintf(path, sizeof path, "/proc/%ld/fd/%lu", thread, fd);
    if (readlink(path, target, sizeof target - 1) < 0)
        return false;
    survey->has_reader |= strcmp(target, survey->pipe) == 0;
    return begins_with(target, "pipe:");
}

/* In a system call that neither time nor the outside world will end. */
static bool thread_waits(long thread, Survey *survey) {
    char path[PATH_ROOM], text[TEXT_ROOM], *end;
    snprintf(path, sizeof path, "/proc/%ld/syscall", thread);
    if (!read_text(path, text))
        return false;
    const long call = strtol(text, &end, 10);
    if (end == text)
        return false; /* "running" */
    unsigned long arguments[CALL_ARGUMENTS];
    for (int k = 0; k < CALL_ARGUMENTS; k++)
        arguments[k] = strtoul(end, &end, 0);
    switch (call) {
    case SYS_read:
    case SYS_readv: return is_unnamed_pipe(thread, arguments[0], survey);
    case SYS_futex: return arguments[FUTEX_TIMEOUT_ARGUMENT] == 0;
    case SYS_wait4:
    case SYS_waitid: return true;
    default: return false;
    }
}

static bool process_waits(pid_t process, void *survey);

static bool children_wait(long thread, Survey *survey) {
    char path[PATH_ROOM];
    snprintf(path, sizeof path, "/proc/%ld/task/%ld/children", thread, thread);
    return each_child(path, process_waits, survey);
}

static bool process_waits(pid_t process, void *survey) {
    char path[PATH_ROOM];
    snprintf(path, sizeof path, "/proc/%d/task", process);
    DIR *const threads = opendir(path);
    if (!threads)
        return false;
    bool waits = true;
    for (const struct dirent *entry; waits && (entry = readdir(threads));) {
        const long thread = strtol(entry->d_name, NULL, 10);
        waits = thread == 0 || (thread_waits(thread, survey) && children_wait(thread, survey));
    }
    closedir(threads);
    return waits;
}

size_t pipe_backlog(int pipe) {
    int unread;
    return ioctl(pipe, FIONREAD, &unread) == 0 ? (size_t)unread : 0;
}

bool descendants_starve(pid_t ancestor, int pipe) {
    struct stat status;
    if (pipe_backlog(pipe) > 0 || fstat(pipe, &status) != 0)
        return false;
    Survey survey = {0};
    snprintf(survey.pipe, sizeof survey.pipe, "pipe:[%lu]", (unsigned long)status.st_ino);
    return children_wait(ancestor, &survey) && survey.has_reader;
}
