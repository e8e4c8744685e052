#include "read/read.h"

#include "read/load.h"
#include "read/nl/nl.h"
#include "read/problem_file.h"

#include <string.h>

typedef struct {
    Arena *arena;
    Arena scratch;
    Source problem, data;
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

static bool read_json(Job *job, Model *model, const char *text) {
    const Json *const problem = json_parse(&job->scratch, model->file, text, job->error);
    Reader reader = {job->arena, &job->scratch, model, {.names.arena = &job->scratch},
                     job->error, job->data};
    return problem && read_problem_object(&reader, problem);
}

static bool read_nl(Job *job, Model *model, Bytes bytes) {
    if (job->data.path)
        return refuse_at(job->error, model->file, 0, "an .nl file takes no data file");
    const bool on_disk = !job->problem.text;
    return nl_read(&job->scratch, bytes, model, job->error) &&
           (!on_disk || nl_read_names(&job->scratch, job->problem.path, model, job->error));
}

static bool read_contents(Job *job, Model *model) {
    Bytes bytes = {job->problem.text, job->problem.length, false};
    if (!bytes.data && !load_bytes(&job->scratch, job->problem.path, &bytes, job->error))
        return false;
    if (nl_stub_length(job->problem.path) < strlen(job->problem.path) || begins_as_nl(bytes))
        return read_nl(job, model, bytes);
    const char *const text = decode_text(&job->scratch, model->file, bytes, job->error);
    return text && read_json(job, model, text);
}

static void read_sources(void *context) {
    Job *const job = context;
    Model *const model = NEW(job->arena, Model, 1);
    model->file = arena_format(job->arena, "%s", file_label(job->problem.path));
    model->name = stem(job->arena, job->problem.path);
    model->graph.arena = job->arena;
    if (read_contents(job, model))
        job->model = model;
}

const Model *read_problem_with_data(Arena *arena, Source problem, Source data, Error *error) {
    Job job = {.arena = arena, .problem = problem, .data = data, .error = error};
    if (!arena_guard(read_sources, &job))
        refuse_at(error, file_label(problem.path), 0, "out of memory");
    arena_release(&job.scratch);
    return job.model;
}

const Model *read_problem_text(Arena *arena, const char *path, const char *text, size_t length,
                               Error *error) {
    return read_problem_with_data(arena, (Source){path, text, length}, (Source){0}, error);
}

const Model *read_problem(Arena *arena, const char *path, Error *error) {
    return read_problem_text(arena, path, NULL, 0, error);
}
