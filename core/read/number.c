#include "read/number.h"

#include "base/decimal.h"
#include "read/read.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

Number literal_number(Arena *arena, const char *text, int line) {
    return (Number){.text = arena_copy_text(arena, text, strlen(text)),
                    .nearest = decimal_nearest(text),
                    .line = line};
}

bool is_infinity(Number number, int sign) {
    return number.text && strcmp(number.text, sign > 0 ? "inf" : "-inf") == 0;
}

static bool accept_infinity(Parser *parser, Number *number) {
    const TokenKind sign = parser->token.kind;
    const Token word =
        sign == TOKEN_PLUS || sign == TOKEN_MINUS ? token_after(parser->token) : parser->token;
    const Token next = token_after(word);
    if (!names_infinity(word) ||
        !(next.kind == TOKEN_END || next.kind == TOKEN_COMMA || is_relation(next.kind)))
        return false;
    *number = literal_number(parser->graph->arena, sign == TOKEN_MINUS ? "-inf" : "inf", 0);
    parser->token = next;
    return true;
}

bool parse_number(Parser *parser, Number *number) {
    if (accept_infinity(parser, number))
        return true;
    Arena *const arena = parser->graph->arena;
    Parser own = *parser;
    own.constant = true;
    own.graph = NEW(arena, Graph, 1);
    own.graph->arena = arena;
    const NodeId root = parse_sum(&own);
    if (root == NO_NODE)
        return false;

    const char *const start = parser->token.start;
    const size_t length = (size_t)(own.previous.start - start) + own.previous.length;
    const Literal *const literal = graph_as_literal(own.graph, root);
    *number = literal ? (Number){.text = literal->text, .nearest = literal->nearest}
                      : (Number){arena_copy_text(arena, start, length), NAN, own.graph, root, 0};
    parser->previous = own.previous;
    parser->token = own.token;
    return true;
}

bool parse_number_text(Arena *arena, const Scope *scope, const char *text, Number *number,
                       Error *error) {
    Graph none = {.arena = arena};
    Parser parser = parser_start(&none, scope, text, error);
    return parse_number(&parser, number) && parse_end(&parser);
}

/* Later parameters are declared too, so that using one is refused for the right reason. */
static bool declare_parameters(Scope *scope, const Model *model, int usable, Error *error) {
    for (int i = 0; model && i < model->parameter_count; i++) {
        const Symbol symbol = {SYMBOL_PARAMETER, i < usable ? i : NOT_YET_DEFINED};
        if (!scope_declare(scope, model->parameters[i].name, symbol, error))
            return false;
    }
    return true;
}

bool read_number(Arena *arena, const char *text, const Model *model, int parameter_count,
                 Number *number, Error *error) {
    Scope scope = {.names.arena = arena};
    return declare_parameters(&scope, model, parameter_count, error) &&
           parse_number_text(arena, &scope, text, number, error);
}

bool read_number_list(Arena *arena, const char *text, const Model *model, int parameter_count,
                      NumberList *list, Error *error) {
    Scope scope = {.names.arena = arena};
    if (!declare_parameters(&scope, model, parameter_count, error))
        return false;
    Graph none = {.arena = arena};
    Parser parser = parser_start(&none, &scope, text, error);
    Number *items = NULL;
    int count = 0;
    for (;; parser_advance(&parser)) {
        Number number;
        if (!parse_number(&parser, &number))
            return false;
        APPEND(arena, items, count, number);
        if (parser.token.kind != TOKEN_COMMA)
            break;
    }
    *list = (NumberList){items, count};
    return parse_end(&parser);
}
