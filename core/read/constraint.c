#include "read/constraint.h"

#include "model/limits.h"
#include "read/function.h"
#include "read/number.h"

static bool read_limits(const Reader *reader, const Json *object, Constraint *constraint) {
    Number equals = {0};
    if (!read_limit(reader, json_member(object, "lower"), &constraint->lower) ||
        !read_limit(reader, json_member(object, "upper"), &constraint->upper) ||
        !read_limit(reader, json_member(object, "equals"), &equals))
        return false;
    const bool limited = constraint->lower.text || constraint->upper.text;
    if (!equals.text)
        return limited || refuse_value(reader, object,
                                       "no limit is given: add \"lower\", \"upper\" or \"equals\"");
    if (limited)
        return refuse_value(reader, json_member(object, "equals"),
                            "an equality cannot also have \"lower\" or \"upper\"");
    constraint->lower = constraint->upper = equals;
    return true;
}

static bool read_object(Reader *reader, const Json *object, Constraint *constraint) {
    static const char *const keys[] = {"name", "lower", "upper", "equals", FUNCTION_KEYS, NULL};
    return expect_keys(reader, object, keys) &&
           read_text_member(reader, object, "name", &constraint->name) &&
           read_function_parts(reader, object, &constraint->function) &&
           read_limits(reader, object, constraint);
}

static bool parse_relation(Parser *parser, TokenKind *relation) {
    *relation = parser->token.kind;
    if (!is_relation(*relation))
        return parse_end(parser) && parser_refuse(parser, "a constraint needs <=, >= or =");
    parser_advance(parser);
    return true;
}

/* left <= right */
static bool parse_comparison(Parser *parser, Constraint *constraint) {
    TokenKind relation;
    const NodeId left = parse_sum(parser);
    if (left == NO_NODE || !parse_relation(parser, &relation))
        return false;
    const NodeId right = parse_sum(parser);
    if (right == NO_NODE)
        return false;
    const Term difference[] = {{left, NO_NODE, false}, {right, NO_NODE, true}};
    constraint->function =
        graph_is_integer(parser->graph, right, 0) ? left : graph_sum(parser->graph, difference, 2);
    const Number zero = {.text = "0"};
    if (relation != TOKEN_AT_MOST)
        constraint->lower = zero;
    if (relation != TOKEN_AT_LEAST)
        constraint->upper = zero;
    return true;
}

/* lower <= middle <= upper, or the same from the other end */
static bool parse_range(Parser *parser, Constraint *constraint) {
    Number first, last;
    TokenKind relation;
    if (!parse_number(parser, &first) || !parse_relation(parser, &relation))
        return false;
    constraint->function = parse_sum(parser);
    if (constraint->function == NO_NODE)
        return false;
    if (is_relation(parser->token.kind) &&
        (parser->token.kind != relation || relation == TOKEN_EQUALS))
        return parser_refuse(parser, "a range needs <= twice or >= twice");
    if (!parse_relation(parser, &relation) || !parse_number(parser, &last))
        return false;
    constraint->lower = relation == TOKEN_AT_MOST ? first : last;
    constraint->upper = relation == TOKEN_AT_MOST ? last : first;
    return true;
}

static bool is_range(const char *text) {
    int relations = 0;
    for (Token token = first_token(text); token.kind != TOKEN_END; token = token_after(token))
        relations += is_relation(token.kind);
    return relations > 1;
}

static bool read_text(Reader *reader, const Json *value, Constraint *constraint) {
    Parser parser = parser_start(&reader->model->graph, &reader->scope, value->text, reader->error);
    const bool parsed = is_range(value->text) ? parse_range(&parser, constraint)
                                              : parse_comparison(&parser, constraint);
    if (!parsed || !parse_end(&parser))
        return locate_error(reader, value);
    constraint->text = keep_text(reader, value->text);
    constraint->lower.line = constraint->lower.text ? value->line : 0;
    constraint->upper.line = constraint->upper.text ? value->line : 0;
    return true;
}

static bool read_constraint(Reader *reader, const Json *value, Constraint *constraint) {
    constraint->line = value->line;
    if (value->kind == JSON_TEXT)
        return read_text(reader, value, constraint);
    if (value->kind == JSON_OBJECT)
        return read_object(reader, value, constraint);
    return refuse_kind(reader, value, "a text such as \"x1 + x2 <= 1\", or an object");
}

/* Results are labelled by name, so no two may share one. A given name wins over a default. */
static bool name_constraints(const Reader *reader, const Json *list) {
    Constraint *const constraints = reader->model->constraints;
    Names names = {.arena = reader->scratch};
    for (int i = 0; i < list->count; i++)
        if (constraints[i].name && names_add(&names, constraints[i].name) != NO_NAME)
            return refuse_value(reader, json_member(&list->items[i], "name"),
                                "\"%.80s\" is already the name of a constraint",
                                constraints[i].name);
    for (int i = 0; i < list->count; i++) {
        if (constraints[i].name)
            continue;
        constraints[i].name = numbered_name(reader->arena, 'c', i + 1);
        while (names_add(&names, constraints[i].name) != NO_NAME)
            constraints[i].name = arena_format(reader->arena, "%s_", constraints[i].name);
    }
    return true;
}

bool read_constraints(Reader *reader, const Json *list) {
    if (!expect_kind(reader, list, JSON_LIST))
        return false;
    if (list->count > MOST_MODEL_CONSTRAINTS)
        return refuse_value(reader, list, "%d constraints are too many: the limit is %d",
                            list->count, MOST_MODEL_CONSTRAINTS);
    Model *const model = reader->model;
    model->constraints = NEW(reader->arena, Constraint, list->count);
    JSON_EACH (item, list)
        if (!read_constraint(reader, item, &model->constraints[model->constraint_count++]))
            return false;
    if (!name_constraints(reader, list))
        return false;
    for (const Constraint *c = model->constraints; c < model->constraints + list->count; c++)
        if (!check_limits(reader, c->name, c->lower, c->upper))
            return false;
    return true;
}
