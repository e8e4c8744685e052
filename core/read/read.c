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
} Task;

static const char *stem(Arena *arena, const char *path) {
    if (strcmp(path, "-") == 0)
        return "stdin";
    const char *const slash = strrchr(path, '/');
    const char *const base = slash ? slash + 1 : path;
    const char *const dot = strrchr(base, '.');
    return arena_copy_text(arena, base, dot && dot > base ? (size_t)(dot - base) : strlen(base));
}

static bool read_json(Task *task, Model *model, const char *text) {
    const Json *const problem = json_parse(&task->scratch, model->file, text, task->error);
    Expander expander;
    Reader reader = {.arena = task->arena,
                     .scratch = &task->scratch,
                     .model = model,
                     .scope.names.arena = &task->scratch,
                     .error = task->error,
                     .input = task->input,
                     .expander = &expander};
    expander = expander_start(model, &reader.scope, &task->scratch, &task->transient, task->error);
    return problem && read_problem_object(&reader, problem);
}

static bool read_nl(Task *task, Model *model, Bytes bytes) {
    if (task->input.data.path)
        return refuse_at(task->error, model->file, 0, "an .nl file takes no data file");
    const bool on_disk = !task->input.problem.text;
    return nl_read(&task->scratch, bytes, task->input.nl, model, task->error) &&
           (!on_disk ||
            nl_read_names(&task->scratch, task->input.problem.path, model, task->error));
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

static bool read_contents(Task *task, Model *model) {
    Bytes bytes = {task->input.problem.text, task->input.problem.length, false};
    if (!bytes.data && !load_bytes(&task->scratch, task->input.problem.path, &bytes, task->error))
        return false;
    if (nl_stub_length(task->input.problem.path) < strlen(task->input.problem.path) ||
        begins_as_nl(bytes))
        return read_nl(task, model, bytes);
    const char *const text = decode_text(&task->scratch, model->file, bytes, task->error);
    if (text && is_table(task->input.problem.path, text))
        return refuse_at(task->error, model->file, 0,
                         "this is a table of data, not a problem. Write a file fit.json such as\n"
                         "    {\"variables\": [\"a\", \"b\"], \"residuals\": [\"a*x + b - y\"]}\n"
                         "    with your columns for x and y, and run: kkt fit.json --data %s",
                         task->input.problem.path);
    return text && read_json(task, model, text);
}

static void read_sources(void *context) {
    Task *const task = context;
    Model *const model = NEW(task->arena, Model, 1);
    model->file = arena_format(task->arena, "%s", file_label(task->input.problem.path));
    model->name = stem(task->arena, task->input.problem.path);
    model->graph.arena = task->arena;
    if (read_contents(task, model))
        task->model = model;
}

const Model *read_input(Arena *arena, Input input, Error *error) {
    Task task = {.arena = arena, .input = input, .error = error};
    if (!arena_guard(read_sources, &task))
        refuse_at(error, file_label(input.problem.path), 0, "out of memory");
    arena_release(&task.transient);
    arena_release(&task.scratch);
    return task.model;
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
