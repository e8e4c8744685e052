#include "read/reader.h"

#include "base/spelling.h"
#include "read/load.h"
#include "read/number.h"
#include "read/parse/formula.h"
#include "read/parse/statement.h"

#include <string.h>

const char *source_text(Arena *arena, Source source, Error *error) {
    Bytes bytes = {source.text, source.length, false};
    return source.text || load_bytes(arena, source.path, &bytes, error)
               ? decode_text(arena, file_label(source.path), bytes, error)
               : NULL;
}

bool locate_error(const Reader *reader, const Json *value) {
    const char *const place = json_place(reader->scratch, value);
    Error *const error = reader->error;
    if (place)
        refuse(error, "in %s: %s", place, error->message);
    return refuse_at(error, reader->model->file, value->line, "%s", error->message);
}

bool refuse_value(const Reader *reader, const Json *value, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    refuse(reader->error, "%s", arena_vformat(reader->scratch, format, arguments));
    va_end(arguments);
    return locate_error(reader, value);
}

bool refuse_kind(const Reader *reader, const Json *value, const char *wanted) {
    return refuse_value(reader, value, "expected %s, not %s", wanted,
                        value->kind == JSON_BOOLEAN ? value->text : json_kind_name(value->kind));
}

bool expect_kind(const Reader *reader, const Json *value, JsonKind kind) {
    if (kind == JSON_LIST && value->kind == JSON_TEXT)
        return refuse_value(reader, value, "expected a list, not a text; put it in [ ]");
    return value->kind == kind || refuse_kind(reader, value, json_kind_name(kind));
}

bool expect_row(const Reader *reader, const Json *value) {
    const int n = reader->model->variable_count;
    return expect_kind(reader, value, JSON_LIST) &&
           (value->count == n ||
            refuse_value(reader, value, "expected %d item%s, one for each variable, not %d", n,
                         n == 1 ? "" : "s", value->count));
}

static const Habit problem_habits[] = {
    {"objective obj cost f fun sense", "write \"minimize\" or \"maximize\", with the formula"},
    {"bounds lb ub", "bounds go under \"lower\" and \"upper\""},
    {"x0 init initial guess", "did you mean \"start\"?"},
    {"subject subject_to st s.t. equalities inequalities", "did you mean \"constraints\"?"},
    {"constants params", "did you mean \"parameters\"?"},
    {"tolerance", "it goes inside \"options\": {\"tol\": ...}"},
    {"integer integers binary", "every variable is continuous"},
    {NULL, NULL},
};

static bool refuse_key(const Reader *reader, const Json *member, const char *const *keys) {
    Spelling spelling = {.typed = member->key};
    const char *all = "; the keys here are";
    for (const char *const *key = keys; *key; key++) {
        spelling_offer(&spelling, *key);
        all = arena_format(reader->scratch, "%s %s%s", all, *key, key[1] ? "," : "");
    }
    const char *const place = json_place(reader->scratch, member->parent);
    const char *const habit = place ? NULL : habit_advice(problem_habits, member->key);
    if (!place && reader->input.is_option && reader->input.is_option(member->key))
        return refuse_at(reader->error, reader->model->file, member->line,
                         "unknown key \"%s\"; it goes inside \"options\": {\"%s\": ...}",
                         member->key, member->key);
    if (habit)
        return refuse_at(reader->error, reader->model->file, member->line, "unknown key \"%s\"; %s",
                         member->key, habit);
    return refuse_at(reader->error, reader->model->file, member->line,
                     "unknown key \"%.80s\"%s%s%s", member->key, place ? " in " : "",
                     place ? place : "",
                     spelling.nearest ? suggestion(reader->scratch, spelling.nearest) : all);
}

bool expect_keys(const Reader *reader, const Json *object, const char *const *keys) {
    JSON_EACH (member, object) {
        const char *const *key = keys;
        while (*key && strcmp(*key, member->key) != 0)
            key++;
        if (!*key)
            return refuse_key(reader, member, keys);
    }
    return true;
}

static const Assignment *last_named(const Assignment *options, int count, const char *name) {
    while (count-- > 0)
        if (strcmp(options[count].name, name) == 0)
            return &options[count];
    return NULL;
}

const Assignment *given_option(const Reader *reader, const char *name) {
    const Assignment *const given =
        last_named(reader->input.options, reader->input.option_count, name);
    return given ? given : last_named(reader->model->options, reader->model->option_count, name);
}

bool refuse_option_value(const Reader *reader, const Assignment *option) {
    return refuse_at(reader->error, reader->model->file, option->line, "%s%s: %s",
                     option->line ? "options." : "--", option->name, reader->error->message);
}

void note_value(const Reader *reader, const Json *value, const char *format, ...) {
    enum { MOST_NOTES = 10 };
    Model *const model = reader->model;
    if (model->note_count >= MOST_NOTES)
        return;
    va_list arguments;
    va_start(arguments, format);
    const char *const remark = arena_vformat(reader->scratch, format, arguments);
    va_end(arguments);
    const char *const place = json_place(reader->scratch, value);
    APPEND(reader->arena, model->notes, model->note_count,
           arena_format(reader->arena, "%s%s%s", place ? place : "", place ? " " : "", remark));
}

const char *keep_text(const Reader *reader, const char *text) {
    return arena_copy_text(reader->arena, text, strlen(text));
}

bool read_text_member(const Reader *reader, const Json *object, const char *key,
                      const char **text) {
    const Json *const member = json_member(object, key);
    if (!member)
        return true;
    if (!expect_kind(reader, member, JSON_TEXT))
        return false;
    *text = keep_text(reader, member->text);
    return true;
}

Parser reader_parser(const Reader *reader, Arena *arena, const char *text, const Clause *outer) {
    return parser_start(arena, &reader->scope, text, outer, reader->error);
}

const Syntax *read_syntax(const Reader *reader, const Json *value,
                          Syntax *(*parse)(Parser *parser)) {
    Repetition *const repetition = reader->repetition;
    const size_t slot = (uintptr_t)value / sizeof *value % FORMULAS_KEPT;
    if (repetition && repetition->values[slot] == value)
        return repetition->syntaxes[slot];
    Parser parser = repetition
                        ? reader_parser(reader, reader->scratch, value->text, repetition->clause)
                        : reader_parser(reader, reader->expander->transient, value->text, NULL);
    const Syntax *const syntax = parse_whole(&parser, parse);
    if (repetition) {
        repetition->values[slot] = value;
        repetition->syntaxes[slot] = syntax;
    }
    return syntax;
}

bool read_number_value(const Reader *reader, const Json *value, Number *number) {
    if (value->kind == JSON_NUMBER) {
        *number = literal_number(reader->arena, value->text, value->line);
        return true;
    }
    if (value->kind != JSON_TEXT)
        return refuse_kind(reader, value, "a number");
    const Arena mark = *reader->expander->transient;
    const Syntax *const constant = read_syntax(reader, value, parse_constant);
    *number = (Number){.line = value->line};
    const bool read = constant && expand_number(reader->expander, reader->arena, constant, number);
    arena_rewind(reader->expander->transient, mark);
    return read || locate_error(reader, value);
}

bool read_for_key(const Reader *reader, const Json *object, const Clause **clause) {
    const Json *const value = json_member(object, "for");
    *clause = NULL;
    if (!value || !expect_kind(reader, value, JSON_TEXT))
        return !value;
    Parser parser = reader_parser(reader, reader->scratch, value->text, NULL);
    *clause = parse_whole_clause(&parser);
    return *clause || locate_error(reader, value);
}

bool read_limit(const Reader *reader, const Json *value, Number *limit) {
    return !value || value->kind == JSON_NULL || read_number_value(reader, value, limit);
}

bool check_limits(const Reader *reader, const char *name, Number lower, Number upper) {
    const char *const file = reader->model->file;
    if (is_infinity(lower, 1))
        return refuse_at(reader->error, file, lower.line, "\"%.80s\" cannot reach inf", name);
    if (is_infinity(upper, -1))
        return refuse_at(reader->error, file, upper.line, "\"%.80s\" cannot reach -inf", name);
    if (lower.text && upper.text && lower.nearest > upper.nearest)
        return refuse_at(reader->error, file, lower.line,
                         "the lower limit of \"%.80s\", %.80s, is above its upper limit, %.80s",
                         name, lower.text, upper.text);
    return true;
}
