/* The files of names that may lie beside an .nl file: one name a line, in the same order. */
#include "read/nl/nl.h"

#include "model/listed.h"

#include <string.h>
#include <sys/stat.h>

size_t nl_stub_length(const char *path) {
    const char *const dot = strrchr(path, '.');
    return dot && strcmp(dot, ".nl") == 0 ? (size_t)(dot - path) : strlen(path);
}

static bool is_file(const char *path) {
    struct stat about;
    return stat(path, &about) == 0 && S_ISREG(about.st_mode);
}

/* More names may follow: those of objectives, or of defined variables. */
static bool read_labels(Arena *scratch, const char *path, Model *model, bool of_variables,
                        Error *error) {
    const int count = listed_count(model, of_variables);
    if (!is_file(path))
        return true;
    Bytes bytes;
    const char *line =
        load_bytes(scratch, path, &bytes, error) ? decode_text(scratch, path, bytes, error) : NULL;
    if (!line)
        return false;
    if (!line[strspn(line, "\r\n")]) /* Pyomo writes an empty file when it has no names */
        return true;
    for (int k = 0; k < count; k++) {
        const size_t length = strcspn(line, "\r\n");
        if (length == 0)
            return refuse_at(error, path, k + 1,
                             "a name is missing, of the %d that %s needs; write both files again, "
                             "or remove this one",
                             count, model->file);
        *(of_variables ? &model->variables[k].name : &model->constraints[k].name) =
            arena_copy_text(model->graph.arena, line, length);
        line += length + (line[length] == '\r');
        line += *line == '\n';
    }
    return true;
}

bool nl_read_names(Arena *scratch, const char *path, Model *model, Error *error) {
    const int stub = (int)nl_stub_length(path);
    return !path[stub] || (read_labels(scratch, arena_format(scratch, "%.*s.col", stub, path),
                                       model, true, error) &&
                           read_labels(scratch, arena_format(scratch, "%.*s.row", stub, path),
                                       model, false, error));
}
