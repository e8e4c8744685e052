#include "read/definitions.h"

#include "read/expand/lookup.h"
#include "read/function.h"
#include "read/item.h"
#include "read/parse/clause.h"
#include "read/parse/formula.h"
#include "read/parse/reference.h"
#include "read/parse/rule.h"

#include <string.h>

static Symbol *symbol_of(const Reader *reader, const char *key) {
    const Token name = first_token(key);
    return scope_find(&reader->scope, name.start, name.length);
}

static bool declare_key(Reader *reader, const char *key, SymbolKind kind) {
    Symbol symbol = {kind, .index = NOT_YET_DEFINED};
    if (!has_subscripts(key))
        return scope_declare(&reader->scope, key, symbol, reader->error);
    const Symbol *const earlier = symbol_of(reader, key);
    if (earlier && earlier->rule && earlier->kind == kind)
        return true;
    const Token name = first_token(key);
    symbol.rule = NEW(reader->scratch, Rule, 1);
    return scope_declare(&reader->scope, arena_copy_text(reader->scratch, name.start, name.length),
                         symbol, reader->error);
}

static bool declare_keys(Reader *reader, const Json *object, SymbolKind kind) {
    if (!expect_kind(reader, object, JSON_OBJECT))
        return false;
    JSON_EACH (member, object)
        if (!declare_key(reader, member->key, kind))
            return locate_error(reader, member);
    return true;
}

bool declare_parameters(Reader *reader, const Json *object) {
    return declare_keys(reader, object, SYMBOL_PARAMETER);
}

bool declare_definitions(Reader *reader, const Json *object) {
    return declare_keys(reader, object, SYMBOL_DEFINITION);
}

/* A narrower key comes first, and of two alike the later. */
static void add_case(Arena *arena, Rule *rule, Case added) {
    int k = APPEND(arena, rule->cases, rule->case_count, added);
    for (; k > 0 && key_narrowness(rule->cases[k - 1].key) <= key_narrowness(added.key); k--)
        rule->cases[k] = rule->cases[k - 1];
    rule->cases[k] = added;
    rule->has_sums |= added.body->has_sums;
}

static Parser titled_parser(const Reader *reader, const Json *member, const char *text,
                            const Clause *key) {
    const Parser parser = reader_parser(reader, reader->scratch, text, key);
    parser.formula->title = member->key;
    parser.formula->line = member->line;
    return parser;
}

static bool read_case(const Reader *reader, const Json *member) {
    const Symbol *const symbol = symbol_of(reader, member->key);
    Rule *const rule = symbol->rule;
    if (member->kind != JSON_TEXT && member->kind != JSON_NUMBER)
        return refuse_kind(reader, member, "a formula");
    if (rule->case_count == MOST_CASES)
        return refuse_value(reader, member, "one name may have up to %d keys; for more, use a list",
                            MOST_CASES);
    Parser parser = titled_parser(reader, member, member->key, NULL);
    Token name;
    const Clause *const key = parse_key(&parser, &name);
    if (!key || !parse_end(&parser))
        return locate_error(reader, member);
    if (rule->case_count > 0 && rule->cases[0].key->count != key->count)
        return refuse_value(reader, member, "another key gives this name %d indices, not %d",
                            rule->cases[0].key->count, key->count);
    parser = titled_parser(reader, member, member->text, key);
    const Syntax *const body =
        parse_whole(&parser, symbol->kind == SYMBOL_PARAMETER ? parse_constant : parse_sum);
    if (!body)
        return locate_error(reader, member);
    add_case(reader->scratch, rule, (Case){key, body});
    return true;
}

bool read_rules(Reader *reader, const Json *object) {
    JSON_EACH (member, object)
        if (has_subscripts(member->key) && !read_case(reader, member))
            return false;
    return true;
}

/* c=1,2,3 or c[2]=5 */
static bool set_in_list(const Reader *reader, const char *setting) {
    Parser parser = reader_parser(reader, reader->scratch, setting, NULL);
    const Syntax *const reference = parse_reference(&parser);
    Item *const item = reference ? find_item(reader->expander, reference) : NULL;
    Item value;
    if (!item ||
        !(parser_accept(&parser, TOKEN_EQUALS) || parser_refuse(&parser, "expected NAME=VALUE")) ||
        !parse_items(&parser, &value))
        return false;
    if (value.is_list && !item->is_list)
        return refuse(reader->error, "this member is one number, not a list");
    if (item->is_list && !value.is_list) {
        Item *const only = NEW(reader->scratch, Item, 1);
        *only = value;
        value = (Item){.items = only, .count = 1, .is_list = true};
    }
    *item = value;
    return true;
}

/* settings_resolve reads the value again, and refuses a bad one in the words for an option. */
static void set_number(const Reader *reader, const char *setting, Parameter *parameter,
                       Item *item) {
    const Token sign = token_after(first_token(setting));
    Parser parser = reader_parser(reader, reader->scratch, sign.start + sign.length, NULL);
    const Item value = {.formula = parse_whole(&parser, parse_constant)};
    Number number = {0};
    if (sign.kind == TOKEN_EQUALS && value.formula && item_number(reader, &value, &number)) {
        *item = value;
        parameter->value = number;
    }
}

static bool take_settings(const Reader *reader, const Assignment *options, int count, int index) {
    Parameter *const parameter = &reader->model->parameters[index];
    for (int k = 0; k < count; k++) {
        const Assignment *const option = &options[k];
        if (strcmp(option->name, "set") != 0 ||
            !token_spells(first_token(option->value), parameter->name))
            continue;
        if (!parameter->is_list)
            set_number(reader, option->value, parameter, &reader->expander->parameters[index]);
        else if (!set_in_list(reader, option->value))
            return refuse_option_value(reader, option);
    }
    return true;
}

static bool read_parameter(const Reader *reader, const Json *member, int index) {
    Model *const model = reader->model;
    Parameter *const parameter = &model->parameters[index];
    Item *const item = &reader->expander->parameters[index];
    if (!read_item(reader, member, NULL, false, item))
        return false;
    *parameter = (Parameter){keep_text(reader, member->key), .is_list = item->is_list,
                             .is_size = item->is_list};
    if (!item->is_list && !item_number(reader, item, &parameter->value))
        return locate_error(reader, member);
    Symbol *const symbol = symbol_of(reader, member->key);
    if (item->is_list) /* one member may be set by way of another, but no number by itself */
        symbol->index = index;
    if (!take_settings(reader, model->options, model->option_count, index) ||
        !take_settings(reader, reader->input.options, reader->input.option_count, index))
        return false;
    symbol->index = index;
    return true;
}

bool read_parameters(Reader *reader, const Json *object) {
    Model *const model = reader->model;
    model->parameters = NEW(reader->arena, Parameter, object->count);
    reader->expander->parameters = NEW(reader->scratch, Item, object->count);
    JSON_EACH (member, object)
        if (!has_subscripts(member->key) &&
            !read_parameter(reader, member, model->parameter_count++))
            return false;
    return true;
}

bool read_definitions(Reader *reader, const Json *object) {
    JSON_EACH (member, object) {
        NodeId node;
        if (has_subscripts(member->key))
            continue;
        if (!read_function(reader, member, &node))
            return false;
        symbol_of(reader, member->key)->index = node;
    }
    return true;
}
