#include "cli/plot/gnuplot.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* Returns 0 or an errno. */
static int start(pid_t *child, int input, int output, int messages) {
    char program[] = "gnuplot", flag[] = "--default-settings";
    char *const words[] = {program, flag, NULL};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, messages, STDERR_FILENO);
    const int fault = posix_spawnp(child, program, &actions, NULL, words, environ);
    posix_spawn_file_actions_destroy(&actions);
    return fault;
}

static void put_all_of(Buffer *out, int descriptor) {
    char bytes[BUFSIZ];
    for (ssize_t count; (count = read(descriptor, bytes, sizeof bytes)) != 0;)
        if (count > 0)
            put_bytes(out, bytes, (size_t)count);
        else if (errno != EINTR)
            return;
}

/* gnuplot echoes the line at fault, and ends with the cause. */
static const char *last_line(Arena *arena, int descriptor) {
    Buffer text = {.arena = arena};
    lseek(descriptor, 0, SEEK_SET);
    put_all_of(&text, descriptor);
    while (text.length > 0 && text.bytes[text.length - 1] == '\n')
        text.bytes[--text.length] = '\0';
    if (text.length == 0)
        return "it gave no reason";
    const char *line = strrchr(text.bytes, '\n');
    line = line ? line + 1 : text.bytes;
    return line + strspn(line, " ");
}

static bool converse(int input, int messages, Buffer *drawing, Error *error) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return refuse(error, "cannot start gnuplot: %s", strerror(errno));
    pid_t child;
    const int fault = start(&child, input, ends[1], messages);
    close(ends[1]);
    if (!fault)
        put_all_of(drawing, ends[0]);
    close(ends[0]);
    if (fault == ENOENT)
        return refuse(error, "gnuplot is not installed, or not on the PATH; on Debian or Ubuntu "
                             "the package is gnuplot-nox");
    if (fault)
        return refuse(error, "cannot start gnuplot: %s", strerror(fault));
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    if (WIFSIGNALED(status))
        return refuse(error, "gnuplot was killed: %s", strsignal(WTERMSIG(status)));
    if (status != 0 || drawing->length == 0)
        return refuse(error, "gnuplot failed: %s", last_line(drawing->arena, messages));
    return true;
}

/* The script and the messages go through files: with one pipe only, neither side can block the
 * other, and a gnuplot that ends early raises no SIGPIPE. */
bool run_gnuplot(const Buffer *script, Buffer *drawing, Error *error) {
    FILE *const input = tmpfile(), *const messages = tmpfile();
    const bool ready = input && messages && fputs(script->bytes, input) != EOF &&
                       fflush(input) == 0 && lseek(fileno(input), 0, SEEK_SET) == 0;
    const bool drawn = ready ? converse(fileno(input), fileno(messages), drawing, error)
                             : refuse(error, "cannot write a temporary file: %s", strerror(errno));
    if (input)
        fclose(input);
    if (messages)
        fclose(messages);
    return drawn;
}
