#include "read/item.h"

#include "base/decimal.h"
#include "read/number.h"
#include "read/parse/formula.h"

static bool read_formula_item(const Reader *reader, const Json *value, const Clause *key,
                              Item *item) {
    Parser parser = reader_parser(reader, reader->scratch, value->text, key);
    item->formula = parse_whole(&parser, parse_constant);
    const Token first = first_token(value->text);
    if (!item->formula && value->parent->kind == JSON_LIST && first.kind == TOKEN_NAME &&
        token_after(first).kind == TOKEN_END &&
        !scope_find(&reader->scope, first.start, first.length))
        return refuse_value(reader, value,
                            "unknown name \"%.80s\"; a list holds numbers and formulas, so number "
                            "named things from 1",
                            value->text);
    return item->formula || locate_error(reader, value);
}

bool read_item(const Reader *reader, const Json *value, const Clause *key, bool may_be_null,
               Item *item) {
    *item = (Item){.line = value->line, .is_list = value->kind == JSON_LIST};
    if (value->kind == JSON_TEXT)
        return read_formula_item(reader, value, key, item);
    if (value->kind == JSON_NUMBER) {
        item->text = value->text;
        item->value = decimal_nearest(value->text);
        return true;
    }
    if (!item->is_list)
        return (may_be_null && value->kind == JSON_NULL) ||
               refuse_kind(reader, value, "a number or a list");
    item->items = NEW(reader->scratch, Item, value->count);
    item->count = value->count;
    for (int k = 0; k < value->count; k++)
        if (!read_item(reader, &value->items[k], key, may_be_null, &item->items[k]))
            return false;
    return true;
}

static bool parse_list(Parser *parser, Item *list) {
    *list = (Item){.is_list = true};
    do {
        Item item;
        if (!parse_item(parser, &item))
            return false;
        APPEND(parser->arena, list->items, list->count, item);
    } while (parser_accept(parser, TOKEN_COMMA));
    return true;
}

bool parse_item(Parser *parser, Item *item) {
    if (parser->token.kind != TOKEN_OPEN_INDEX) {
        *item = (Item){.formula = parse_constant(parser)};
        return item->formula && check_indices(parser, item->formula, 0);
    }
    if (parser->depth == DEEPEST_JSON)
        return parser_refuse(parser, "lists are nested too deeply: the limit is %d", DEEPEST_JSON);
    parser_advance(parser);
    parser->depth++;
    const bool parsed = parse_list(parser, item) && parse_closing_bracket(parser);
    parser->depth--;
    return parsed;
}

bool parse_items(Parser *parser, Item *item) {
    if (!parse_list(parser, item) || !parse_end(parser))
        return false;
    if (item->count == 1)
        *item = item->items[0];
    return true;
}

bool item_number(const Reader *reader, const Item *item, Number *number) {
    number->line = item->line;
    if (item->formula)
        return expand_number(reader->expander, reader->arena, item->formula, number);
    *number = item->text ? literal_number(reader->arena, item->text, item->line) : (Number){0};
    return true;
}
