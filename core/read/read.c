#include "read/read.h"

#include "read/load.h"
#include "read/problem.h"

#include <string.h>

typedef struct {
    Arena *arena;
    Arena scratch;
    const char *path;
    Bytes bytes;
    Error *error;
    const Model *model; /* NULL unless it is accepted */
} Job;

static const char *stem(Arena *arena, const char *path) {
    if (strcmp(path, "-") == 0)
        return "stdin";
    const char *const slash = strrchr(path, '/');
    const char *const base = slash ? slash + 1 : path;
    const char *const dot = strrchr(base, '.');
    return arena_copy_text(arena, base, dot && dot > base ? (size_t)(dot - base) : strlen(base));
}

static void read_bytes(void *context) {
    Job *const job = context;
    Model *const model = NEW(job->arena, Model, 1);
    model->file = arena_format(job->arena, "%s", file_label(job->path));
    model->name = stem(job->arena, job->path);
    model->graph.arena = job->arena;
    const char *const text = decode_text(&job->scratch, model->file, job->bytes, job->error);
    const Json *const problem =
        text ? json_parse(&job->scratch, model->file, text, job->error) : NULL;
    Reader reader = {job->arena, &job->scratch, model, {.names.arena = &job->scratch}, job->error};
    if (problem && read_problem_object(&reader, problem))
        job->model = model;
}

const Model *read_problem_text(Arena *arena, const char *path, const char *text, size_t length,
                               Error *error) {
    Job job = {.arena = arena, .path = path, .bytes = {text, length, false}, .error = error};
    if (!arena_guard(read_bytes, &job))
        refuse_at(error, file_label(path), 0, "out of memory");
    arena_release(&job.scratch);
    return job.model;
}

const Model *read_problem(Arena *arena, const char *path, Error *error) {
    Arena contents = {0};
    Bytes bytes;
    const Model *const model = load_bytes(&contents, path, &bytes, error)
                                   ? read_problem_text(arena, path, bytes.data, bytes.length, error)
                                   : NULL;
    arena_release(&contents);
    return model;
}
