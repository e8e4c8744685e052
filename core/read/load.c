#include "read/load.h"

#include "base/ascii.h"
#include "base/spelling.h"
#include "model/limits.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

enum { FIRST_CAPACITY = 16 * 1024, GROWTH = 4, MOST_BYTES = MOST_FILE_MEGABYTES << 20 };
enum { MOST_NEIGHBOURS = 2000 }; /* that are searched for a missing file's name */

static bool is_standard_input(const char *path) {
    return strcmp(path, "-") == 0;
}

const char *file_label(const char *path) {
    return is_standard_input(path) ? "<stdin>" : path;
}

typedef struct {
    Arena *arena;
    FILE *stream;
    Bytes bytes;
    int failure; /* an errno, or 0 */
} Loading;

/* The size of a regular file; a guess for a pipe or a device. */
static size_t expected_size(FILE *stream) {
    struct stat status;
    const bool known = fstat(fileno(stream), &status) == 0 && S_ISREG(status.st_mode);
    return known ? (size_t)status.st_size : FIRST_CAPACITY;
}

/* Room that is never filled costs nothing, so a stream's grows in few, large steps. */
static size_t next_size(size_t size) {
    if (size == MOST_BYTES)
        return size + 1;
    return size < MOST_BYTES / GROWTH ? (size + 1) * GROWTH : MOST_BYTES;
}

bool begins_as_nl(Bytes bytes) {
    return bytes.length >= 2 && (bytes.data[0] == 'g' || bytes.data[0] == 'b') &&
           is_digit(bytes.data[1]);
}

/* No encoding has so many zeros in a row, so decode_text will refuse what has been read. */
static bool begins_as_binary(Bytes bytes) {
    static const char zeros[8] = "";
    return memmem(bytes.data, bytes.length < FIRST_CAPACITY ? bytes.length : FIRST_CAPACITY, zeros,
                  sizeof zeros);
}

static void load_stream(void *context) {
    Loading *const loading = context;
    Bytes *const bytes = &loading->bytes;
    for (size_t size = expected_size(loading->stream); size <= MOST_BYTES; size = next_size(size)) {
        char *const data = memcpy(NEW(loading->arena, char, size + 1), bytes->data, bytes->length);
        bytes->data = data;
        bytes->length += fread(data + bytes->length, 1, size + 1 - bytes->length, loading->stream);
        if (bytes->length <= size) {
            loading->failure = ferror(loading->stream) ? errno : 0;
            return;
        }
        if (begins_as_binary(*bytes) && !begins_as_nl(*bytes)) {
            data[--bytes->length] = '\0';
            return;
        }
    }
    loading->failure = EFBIG;
}

/* The end of a message: the file in the same folder that a path may mean, or "". */
static const char *nearest_file(Arena *arena, const char *path) {
    const char *const slash = strrchr(path, '/'), *const name = slash ? slash + 1 : path;
    const char *const folder = arena_copy_text(arena, path, (size_t)(name - path));
    DIR *const listing = opendir(slash ? folder : ".");
    if (!listing)
        return "";
    char nearest[NAME_MAX + 1] = "";
    Spelling spelling = {.typed = name};
    const struct dirent *entry;
    for (int i = 0; i < MOST_NEIGHBOURS && (entry = readdir(listing)); i++) {
        if (entry->d_name[0] == '.' || strcmp(entry->d_name, name) == 0)
            continue;
        spelling_offer(&spelling, entry->d_name);
        if (spelling.nearest == entry->d_name)
            spelling.nearest = memcpy(nearest, entry->d_name, strlen(entry->d_name) + 1);
    }
    closedir(listing);
    return *nearest ? arena_format(arena, "; did you mean '%s%s'?", folder, nearest) : "";
}

static bool refuse_file(Arena *arena, Error *error, const char *path, int failure) {
    if (failure == EFBIG)
        return refuse_at(error, file_label(path), 0, "the file is too large: the limit is %d MB",
                         MOST_FILE_MEGABYTES);
    char reason[128];
    return refuse_at(error, file_label(path), 0, "cannot read: %s%s",
                     strerror_r(failure, reason, sizeof reason),
                     failure == ENOENT ? nearest_file(arena, path) : "");
}

bool load_bytes(Arena *arena, const char *path, Bytes *bytes, Error *error) {
    Loading loading = {
        arena, is_standard_input(path) ? stdin : fopen(path, "rbe"), {"", 0, true}, 0};
    if (!loading.stream)
        return refuse_file(arena, error, path, errno);
    if (!arena_guard(load_stream, &loading))
        loading.failure = ENOMEM;
    if (loading.stream != stdin)
        fclose(loading.stream);
    *bytes = loading.bytes;
    return !loading.failure || refuse_file(arena, error, path, loading.failure);
}
