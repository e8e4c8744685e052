#include "cli/replace.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/process.h"

/* With its last slash. */
static const char *folder_of(Arena *arena, const char *path) {
    const char *const slash = strrchr(path, '/');
    return slash ? arena_copy_text(arena, path, (size_t)(slash + 1 - path)) : "./";
}

/* It is a link's target that is replaced, not the link, even if there is no target yet. NULL, with
 * errno set, if the links have no end. */
static const char *followed(Arena *arena, const char *path) {
    enum { MOST_LINKS = 40 };
    for (int links = 0; links <= MOST_LINKS; links++) {
        char target[PATH_MAX];
        const ssize_t length = readlink(path, target, sizeof target);
        if (length <= 0)
            return path;
        path = arena_format(arena, "%s%.*s", target[0] == '/' ? "" : folder_of(arena, path),
                            (int)length, target);
    }
    errno = ELOOP;
    return NULL;
}

const char *obstacle_to_writing(Arena *arena, const char *name) {
    const char *const path = followed(arena, name);
    if (!path)
        return strerror(errno);
    struct stat old;
    if (stat(path, &old) == 0 && !S_ISREG(old.st_mode))
        return "it is not a regular file";
    if ((access(path, W_OK) != 0 && errno != ENOENT) || access(folder_of(arena, path), W_OK) != 0)
        return strerror(errno);
    return NULL;
}

/* Those of the file that is replaced, or of any new one. */
static mode_t permissions_for(const char *path) {
    struct stat old;
    if (stat(path, &old) == 0)
        return old.st_mode & ACCESSPERMS;
    const mode_t mask = umask(0);
    umask(mask);
    return DEFFILEMODE & ~mask;
}

bool replace_file(const char *path, const Buffer *content, Error *error) {
    const char *const target = followed(content->arena, path);
    if (!target)
        return refuse(error, "cannot write '%s': %s", path, strerror(errno));
    char *const draft =
        arena_format(content->arena, "%s.kkt-XXXXXX", folder_of(content->arena, target));
    const int descriptor = mkstemp(draft);
    if (descriptor < 0)
        return refuse(error, "cannot write '%s': %s", path, strerror(errno));
    fchmod(descriptor, permissions_for(target)); /* not every file system has them */
    const bool replaced =
        write_all(descriptor, content) && fsync(descriptor) == 0 && rename(draft, target) == 0;
    if (!replaced) {
        refuse(error, "cannot write '%s': %s", path, strerror(errno));
        unlink(draft);
    }
    close(descriptor);
    return replaced;
}
