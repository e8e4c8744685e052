#include "read/read.h"

#include "read/load.h"
#include "read/nl/nl.h"
#include "read/problem_file.h"

#include <string.h>

typedef struct {
    Arena *arena;
    Arena scratch, transient;
    Input input;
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
    Expander expander;
    Reader reader = {.arena = job->arena,
                     .scratch = &job->scratch,
                     .model = model,
                     .scope.names.arena = &job->scratch,
                     .error = job->error,
                     .input = job->input,
                     .expander = &expander};
    expander = expander_start(model, &reader.scope, &job->scratch, &job->transient, job->error);
    return problem && read_problem_object(&reader, problem);
}

static bool read_nl(Job *job, Model *model, Bytes bytes) {
    if (job->input.data.path)
        return refuse_at(job->error, model->file, 0, "an .nl file takes no data file");
    const bool on_disk = !job->input.problem.text;
    return nl_read(&job->scratch, bytes, job->input.nl, model, job->error) &&
           (!on_disk || nl_read_names(&job->scratch, job->input.problem.path, model, job->error));
}

/* By its name, or else by a second line of numbers; but a problem may have any name. */
static bool is_table(const char *path, const char *text) {
    if (strchr(text, '{'))
        return false;
    const char *const dot = strrchr(path, '.'), *second = text + strcspn(text, "\r\n");
    if (dot && (strcasecmp(dot, ".csv") == 0 || strcasecmp(dot, ".tsv") == 0))
        return true;
    second += strspn(second, "\r\n");
    const size_t length = strcspn(second, "\r\n");
    return *text != '[' && strcspn(second, "0123456789") < length &&
           strspn(second, "0123456789+-.eE,;\t ") == length;
}

static bool read_contents(Job *job, Model *model) {
    Bytes bytes = {job->input.problem.text, job->input.problem.length, false};
    if (!bytes.data && !load_bytes(&job->scratch, job->input.problem.path, &bytes, job->error))
        return false;
    if (nl_stub_length(job->input.problem.path) < strlen(job->input.problem.path) ||
        begins_as_nl(bytes))
        return read_nl(job, model, bytes);
    const char *const text = decode_text(&job->scratch, model->file, bytes, job->error);
    if (text && is_table(job->input.problem.path, text))
        return refuse_at(job->error, model->file, 0,
                         "this is a table of data, not a problem. Write a file fit.json such as\n"
                         "    {\"variables\": [\"a\", \"b\"], \"residuals\": [\"a*x + b - y\"]}\n"
                         "    with your columns for x and y, and run: kkt fit.json --data %s",
                         job->input.problem.path);
    return text && read_json(job, model, text);
}

static void read_sources(void *context) {
    Job *const job = context;
    Model *const model = NEW(job->arena, Model, 1);
    model->file = arena_format(job->arena, "%s", file_label(job->input.problem.path));
    model->name = stem(job->arena, job->input.problem.path);
    model->graph.arena = job->arena;
    if (read_contents(job, model))
        job->model = model;
}

const Model *read_input(Arena *arena, Input input, Error *error) {
    Job job = {.arena = arena, .input = input, .error = error};
    if (!arena_guard(read_sources, &job))
        refuse_at(error, file_label(input.problem.path), 0, "out of memory");
    arena_release(&job.transient);
    arena_release(&job.scratch);
    return job.model;
}

const Model *read_problem_text(Arena *arena, const char *path, const char *text, size_t length,
                               Error *error) {
    return read_input(arena, (Input){.problem = {path, text, length}}, error);
}

const Model *read_problem(Arena *arena, const char *path, Error *error) {
    return read_problem_text(arena, path, NULL, 0, error);
}

static bool sets_shaping_parameter(const Model *model, const char *setting) {
    const size_t length = strcspn(setting, "=[");
    for (int k = 0; k < model->parameter_count; k++) {
        const Parameter *const parameter = &model->parameters[k];
        if (strncmp(parameter->name, setting, length) == 0 && !parameter->name[length])
            return parameter->is_size;
    }
    return false;
}

bool option_reshapes(const Model *model, const Assignment *option) {
    if (strcmp(option->name, "set") == 0)
        return sets_shaping_parameter(model, option->value);
    if (strcmp(option->name, "start") == 0)
        return start_is_by_name(option->value);
    return strcmp(option->name, "loss") == 0 || strcmp(option->name, "loss-scale") == 0 ||
           strcmp(option->name, "missing") == 0;
}
