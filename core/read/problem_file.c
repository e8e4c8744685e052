#include "read/problem_file.h"

#include "read/constraint.h"
#include "read/data.h"
#include "read/definitions.h"
#include "read/fields.h"
#include "read/goal.h"
#include "read/hook_spec.h"
#include "read/variables.h"

#include <stdlib.h>
#include <string.h>

enum { FORMAT = 1 };

static bool check_format(Reader *reader, const Json *value) {
    if (!expect_kind(reader, value, JSON_NUMBER))
        return false;
    const double format = strtod(value->text, NULL);
    if (format > FORMAT)
        return refuse_value(
            reader, value, "format %.80s was written for a newer release; this one reads format %d",
            value->text, FORMAT);
    return format == FORMAT || refuse_value(reader, value, "the only format is %d", FORMAT);
}

/* As it would be typed after the flag. */
static bool read_option_value(const Reader *reader, const Json *value, const char **text) {
    const Json *const items = value->kind == JSON_LIST ? value->items : value;
    const int count = value->kind == JSON_LIST ? value->count : 1;
    size_t size = 1;
    for (int i = 0; i < count; i++) {
        if (!items[i].text || items[i].kind == JSON_NULL)
            return refuse_kind(reader, &items[i], "a number, a text, true or false");
        size += strlen(items[i].text) + 1;
    }
    char *end = NEW(reader->arena, char, size);
    *text = end;
    for (int i = 0; i < count; i++)
        end = stpcpy(stpcpy(end, i ? "," : ""), items[i].text);
    return true;
}

static bool read_options(Reader *reader, const Json *object) {
    if (!expect_kind(reader, object, JSON_OBJECT))
        return false;
    Model *const model = reader->model;
    model->options = NEW(reader->arena, Assignment, object->count);
    JSON_EACH (member, object) {
        Assignment *const option = &model->options[model->option_count++];
        *option = (Assignment){.name = keep_text(reader, member->key), .line = member->line};
        if (!read_option_value(reader, member, &option->value))
            return false;
    }
    return true;
}

/* In the order in which they need one another, whatever their order in the file. */
static const struct {
    const char *key; /* NULL for a step that takes the whole problem */
    bool (*read)(Reader *reader, const Json *value);
} steps[] = {
    {"options", read_options},
    {"variables", declare_variables},
    {"parameters", declare_parameters},
    {"define", declare_definitions},
    {"hook", read_hook},
    {NULL, read_data},
    {"parameters", read_rules},
    {"define", read_rules},
    {"parameters", read_parameters},
    {"variables", read_variables},
    {"define", read_definitions},
    {NULL, read_goal},
    {"constraints", read_constraints},
    {NULL, read_starts_and_bounds},
    {NULL, check_data_uses},
};

static bool check_outline(Reader *reader, const Json *problem) {
    static const char *const keys[] = {
        "format",    "name",           "description", "source", "variables",   "start",
        "lower",     "upper",          "parameters",  "define", "minimize",    "maximize",
        "residuals", "log_likelihood", "sigma",       "data",   "constraints", "hook",
        "options",   "$schema",        NULL};
    if (problem->kind != JSON_OBJECT)
        return refuse_kind(reader, problem, "a problem, as one JSON object");
    /* The format comes first, since a newer one may have keys that are unknown here. */
    const Json *const format = json_member(problem, "format");
    if ((format && !check_format(reader, format)) || !expect_keys(reader, problem, keys))
        return false;
    return json_member(problem, "variables") ||
           refuse_value(reader, problem,
                        "\"variables\" is missing: give a count or a list of names");
}

bool read_problem_object(Reader *reader, const Json *problem) {
    Model *const model = reader->model;
    if (!check_outline(reader, problem) ||
        !read_text_member(reader, problem, "name", &model->name) ||
        !read_text_member(reader, problem, "description", &model->description) ||
        !read_text_member(reader, problem, "source", &model->source))
        return false;
    for (size_t i = 0; i < sizeof steps / sizeof *steps; i++) {
        const Json *const value = steps[i].key ? json_member(problem, steps[i].key) : problem;
        if (value && !steps[i].read(reader, value))
            return false;
    }
    return true;
}
