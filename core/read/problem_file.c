#include "read/problem_file.h"

#include "read/constraint.h"
#include "read/data.h"
#include "read/function.h"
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

/* Names are declared before any is defined, so that using one too early is refused as that. */
static bool declare_keys(Reader *reader, const Json *object, SymbolKind kind) {
    if (!expect_kind(reader, object, JSON_OBJECT))
        return false;
    JSON_EACH (member, object)
        if (!scope_declare(&reader->scope, member->key, (Symbol){kind, NOT_YET_DEFINED},
                           reader->error))
            return locate_error(reader, member);
    return true;
}

static bool declare_parameters(Reader *reader, const Json *object) {
    return declare_keys(reader, object, SYMBOL_PARAMETER);
}

static bool declare_definitions(Reader *reader, const Json *object) {
    return declare_keys(reader, object, SYMBOL_DEFINITION);
}

static void define(Reader *reader, const char *name, int index) {
    scope_find(&reader->scope, name, strlen(name))->index = index;
}

static bool read_parameters(Reader *reader, const Json *object) {
    Model *const model = reader->model;
    model->parameters = NEW(reader->arena, Parameter, object->count);
    JSON_EACH (member, object) {
        Parameter *const parameter = &model->parameters[model->parameter_count];
        parameter->name = keep_text(reader, member->key);
        if (!read_number_value(reader, member, &parameter->value))
            return false;
        define(reader, member->key, model->parameter_count++);
    }
    return true;
}

static bool read_definitions(Reader *reader, const Json *object) {
    JSON_EACH (member, object) {
        NodeId node;
        if (!read_function(reader, member, &node))
            return false;
        place_columns(reader, member);
        define(reader, member->key, node);
    }
    return true;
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
    {"options", read_options},          {"variables", read_variables},
    {"parameters", declare_parameters}, {"define", declare_definitions},
    {"parameters", read_parameters},    {"hook", read_hook},
    {"define", read_definitions},       {NULL, read_goal},
    {"constraints", read_constraints},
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
    if (reader->input.data.path || json_member(problem, "data")) {
        reader->scope.columns = NEW(reader->scratch, Columns, 1);
        reader->scope.columns->names.arena = reader->scratch;
    }
    for (size_t i = 0; i < sizeof steps / sizeof *steps; i++) {
        const Json *const value = steps[i].key ? json_member(problem, steps[i].key) : problem;
        if (value && !steps[i].read(reader, value))
            return false;
        place_columns(reader, value);
    }
    return read_starts_and_bounds(reader, problem) &&
           (!reader->scope.columns || read_data(reader, problem));
}
