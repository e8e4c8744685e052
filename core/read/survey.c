#include "read/survey.h"

#include "read/goal.h"
#include "read/parse/clause.h"
#include "read/parse/formula.h"
#include "read/parse/statement.h"

#include <string.h>

typedef enum { TEXT_CONSTANT, TEXT_FUNCTION, TEXT_REPEATED, TEXT_CONSTRAINT, TEXT_KEY } TextKind;

/* `*clause` comes as the clause around the text, and leaves as the text's own if it has one. */
static bool parse_as(Parser *parser, TextKind kind, const Clause **clause) {
    Statement statement;
    Token name;
    switch (kind) {
    case TEXT_CONSTANT: return parse_whole(parser, parse_constant) != NULL;
    case TEXT_FUNCTION: return parse_whole(parser, parse_sum) != NULL;
    case TEXT_KEY: *clause = parse_key(parser, &name); return *clause != NULL;
    default:
        if (!(kind == TEXT_REPEATED ? parse_repeated : parse_constraint)(parser, &statement))
            return false;
        *clause = statement.clause;
        return true;
    }
}

static void place_columns(const Reader *reader, const Json *place) {
    Columns *const columns = reader->scope.columns;
    while (columns->placed < columns->names.count)
        APPEND(reader->scratch, columns->places, columns->placed, place);
}

static bool survey_text(const Reader *reader, const Json *place, const char *text, TextKind kind,
                        const Clause **clause) {
    Parser parser = reader_parser(reader, reader->expander->transient, text, *clause);
    const bool parsed = parse_as(&parser, kind, clause);
    place_columns(reader, place);
    return parsed || locate_error(reader, place);
}

/* A number, a formula, a function's object, or a list of those. */
static bool survey_value(const Reader *reader, const Json *value, TextKind kind,
                         const Clause **clause) {
    if (value->kind == JSON_TEXT)
        return survey_text(reader, value, value->text, kind, clause);
    const bool may_repeat = kind == TEXT_REPEATED || kind == TEXT_CONSTRAINT;
    if (value->kind == JSON_OBJECT && may_repeat && !read_for_key(reader, value, clause))
        return false;
    place_columns(reader, value);
    JSON_EACH (part, value) {
        const char *const key = part->key ? part->key : "";
        const bool is_word =
            kind != TEXT_CONSTANT &&
            (strcmp(key, "name") == 0 || strcmp(key, "hook") == 0 || strcmp(key, "for") == 0);
        const bool is_formula =
            kind != TEXT_CONSTANT && (!part->key || strcmp(key, "formula") == 0);
        if (!is_word &&
            !survey_value(reader, part, is_formula ? TEXT_FUNCTION : TEXT_CONSTANT, clause))
            return false;
    }
    return true;
}

/* With its key, or its sigma, which share its indices. */
static bool survey_member(const Reader *reader, const Json *member, TextKind kind) {
    const Arena mark = *reader->expander->transient;
    const Clause *clause = NULL;
    const bool is_residual = kind == TEXT_REPEATED && !member->key;
    const bool surveyed = (!member->key || !has_subscripts(member->key) ||
                           survey_text(reader, member, member->key, TEXT_KEY, &clause)) &&
                          survey_value(reader, member, kind, &clause) &&
                          (!is_residual || !sigma_of(member) ||
                           survey_value(reader, sigma_of(member), TEXT_FUNCTION, &clause));
    arena_rewind(reader->expander->transient, mark);
    return surveyed;
}

bool survey_columns(Reader *reader, const Json *problem) {
    static const struct {
        const char *key;
        TextKind kind;
        bool has_members;
    } parts[] = {{"define", TEXT_FUNCTION, true},
                 {"minimize", TEXT_FUNCTION, false},
                 {"maximize", TEXT_FUNCTION, false},
                 {"residuals", TEXT_REPEATED, true},
                 {"log_likelihood", TEXT_REPEATED, false},
                 {"constraints", TEXT_CONSTRAINT, true},
                 {"parameters", TEXT_CONSTANT, true},
                 {"variables", TEXT_KEY, true},
                 {"start", TEXT_CONSTANT, true},
                 {"lower", TEXT_CONSTANT, true},
                 {"upper", TEXT_CONSTANT, true}};
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
        const Json *const value = json_member(problem, parts[i].key);
        const bool is_many = value && parts[i].has_members && value->kind >= JSON_LIST;
        for (int k = 0; value && k < (is_many ? value->count : 1); k++)
            if (!survey_member(reader, is_many ? &value->items[k] : value, parts[i].kind))
                return false;
    }
    reader->scope.columns->is_closed = true;
    return true;
}
