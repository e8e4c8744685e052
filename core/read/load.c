#include "read/load.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

/* The limit ends an endless stream, and lets an int count anything in a file. */
enum { FIRST_CAPACITY = 16 * 1024, MOST_MEGABYTES = 512 };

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

static void load_stream(void *context) {
    Loading *const loading = context;
    Bytes *const bytes = &loading->bytes;
    for (size_t capacity = FIRST_CAPACITY; capacity <= (size_t)MOST_MEGABYTES << 20;
         capacity *= 2) {
        char *const data = memcpy(NEW(loading->arena, char, capacity), bytes->data, bytes->length);
        bytes->data = data;
        bytes->length += fread(data + bytes->length, 1, capacity - bytes->length, loading->stream);
        if (bytes->length < capacity) {
            loading->failure = ferror(loading->stream) ? errno : 0;
            return;
        }
    }
    loading->failure = EFBIG;
}

static bool refuse_file(Error *error, const char *path, int failure) {
    if (failure == EFBIG)
        return refuse_at(error, file_label(path), 0, "the file is too large: the limit is %d MB",
                         MOST_MEGABYTES);
    char reason[128];
    return refuse_at(error, file_label(path), 0, "cannot read: %s",
                     strerror_r(failure, reason, sizeof reason));
}

bool load_bytes(Arena *arena, const char *path, Bytes *bytes, Error *error) {
    Loading loading = {arena, is_standard_input(path) ? stdin : fopen(path, "rbe"), {"", 0}, 0};
    if (!loading.stream)
        return refuse_file(error, path, errno);
    if (!arena_guard(load_stream, &loading))
        loading.failure = ENOMEM;
    if (loading.stream != stdin)
        fclose(loading.stream);
    *bytes = loading.bytes;
    return !loading.failure || refuse_file(error, path, loading.failure);
}

const char *decode_text(Arena *arena, const char *file, Bytes bytes, Error *error) {
    if (bytes.length >= 3 && memcmp(bytes.data, "\xEF\xBB\xBF", 3) == 0)
        bytes = (Bytes){bytes.data + 3, bytes.length - 3};
    const char *const nul = memchr(bytes.data, '\0', bytes.length);
    if (!nul)
        return arena_copy_text(arena, bytes.data, bytes.length);
    int line = 1;
    for (const char *c = bytes.data; c < nul; c++)
        line += *c == '\n';
    refuse_at(error, file, line, "a NUL byte: this is not UTF-8 text");
    return NULL;
}
