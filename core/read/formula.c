#include "read/formula.h"

#include "base/spelling.h"
#include "base/utf8.h"
#include "model/limits.h"
#include "read/advice.h"
#include "read/call.h"
#include "read/excerpt.h"
#include "read/literal.h"
#include "read/symbols.h"

#include <string.h>

Parser parser_start(Graph *graph, const Scope *scope, const char *text, Error *error) {
    return (Parser){.graph = graph,
                    .scope = scope,
                    .error = error,
                    .text = text,
                    .token = first_token(text),
                    .previous.start = text};
}

void parser_advance(Parser *parser) {
    parser->previous = parser->token;
    parser->token = token_after(parser->token);
}

static bool accept(Parser *parser, TokenKind kind) {
    if (parser->token.kind != kind)
        return false;
    parser_advance(parser);
    return true;
}

bool parser_refuse(const Parser *parser, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    refuse(parser->error, "%s", arena_vformat(parser->graph->arena, format, arguments));
    va_end(arguments);
    return add_excerpt(parser->error, parser->text, parser->token.start);
}

static const char *shown(const Parser *parser) {
    return token_text(parser->graph->arena, parser->token);
}

/* For a token that cannot follow a whole operand. */
static bool refuse_stray(const Parser *parser) {
    switch (parser->token.kind) {
    case TOKEN_NUMBER:
    case TOKEN_NAME:
    case TOKEN_OPEN:
        return parser_refuse(parser, "an operator, such as *, is missing before \"%s\"%s",
                             shown(parser), advice_on_product(parser));
    case TOKEN_CLOSE: return parser_refuse(parser, "this ) closes nothing");
    case TOKEN_STRICT:
        return parser_refuse(
            parser, "a strict inequality has no optimum on its edge: write %s=", shown(parser));
    default:
        if (is_relation(parser->token.kind))
            return parser_refuse(parser, "a comparison cannot stand here");
        return parser_refuse(parser, "unexpected \"%s\"%s", shown(parser), advice_on_sign(parser));
    }
}

bool parse_end(Parser *parser) {
    return parser->token.kind == TOKEN_END || refuse_stray(parser);
}

static NodeId parse_parentheses(Parser *parser) {
    const Token opening = parser->token;
    parser_advance(parser);
    const NodeId inside = parse_sum(parser);
    if (inside == NO_NODE || accept(parser, TOKEN_CLOSE))
        return inside;
    if (parser->token.kind == TOKEN_END || is_relation(parser->token.kind)) {
        parser->token = opening;
        parser_refuse(parser, "this ( is never closed");
    } else {
        refuse_stray(parser);
    }
    return NO_NODE;
}

static bool is_allowed(const Parser *parser, Symbol symbol) {
    return !parser->constant || symbol.kind == SYMBOL_PARAMETER;
}

static const char *nearest_function(const Parser *parser) {
    Spelling spelling = {.typed = shown(parser)};
    for (Op op = OP_EXP; op < OP_COUNT; op++)
        spelling_offer(&spelling, op_name(op));
    offer_calls(&spelling);
    return spelling.nearest;
}

static const char *nearest_name(const Parser *parser) {
    const Scope *const scope = parser->scope;
    Spelling spelling = {.typed = shown(parser)};
    for (int i = 0; i < scope->count; i++)
        if (is_allowed(parser, scope->symbols[i]))
            spelling_offer(&spelling, scope->names.items[i]);
    spelling_offer(&spelling, "pi");
    if (parser->constant)
        spelling_offer(&spelling, "inf");
    return spelling.nearest;
}

static void refuse_unknown(const Parser *parser) {
    const bool called = token_after(parser->token).kind == TOKEN_OPEN;
    const char *advice = advice_on_name(parser);
    if (!*advice)
        advice = suggestion(parser->graph->arena,
                            called ? nearest_function(parser) : nearest_name(parser));
    if (!*advice && called && parser->scope->columns)
        advice = "; for a column, leave out the unit, or join it on as in Time_s";
    if (!*advice && called)
        advice = "; give just the formula, with the functions that kkt-problem(5) lists";
    if (!*advice && token_after(parser->token).kind == TOKEN_EQUALS && parser->constant)
        advice = "; give just the number, or a list in the order of the variables";
    if (!*advice && !parser->constant)
        advice = "; declare it under \"variables\", \"parameters\" or \"define\"";
    parser_refuse(parser, "unknown %s \"%s\"%s", called ? "function" : "name", shown(parser),
                  advice);
}

static NodeId symbol_node(const Parser *parser, Symbol symbol) {
    if (!is_allowed(parser, symbol))
        parser_refuse(parser, "\"%s\" is %s, but only numbers and parameters may stand here",
                      shown(parser), symbol_kind_name(symbol.kind));
    else if (symbol.index == NOT_YET_DEFINED)
        parser_refuse(parser, "\"%s\" is used before it is defined", shown(parser));
    else if (symbol.kind == SYMBOL_DEFINITION)
        return symbol.index;
    else if (symbol.kind == SYMBOL_OUTPUT)
        return graph_leaf(parser->graph, OP_OUTPUT, symbol.index);
    else
        return graph_leaf(parser->graph,
                          symbol.kind == SYMBOL_VARIABLE ? OP_VARIABLE : OP_PARAMETER,
                          symbol.index);
    return NO_NODE;
}

static NodeId column_node(const Parser *parser) {
    Names *const names = &parser->scope->columns->names;
    const Token name = parser->token;
    const int earlier = names_add(names, arena_copy_text(names->arena, name.start, name.length));
    return graph_leaf(parser->graph, OP_COLUMN, earlier == NO_NAME ? names->count - 1 : earlier);
}

/* For a name that is not a function's. */
static NodeId name_node(const Parser *parser) {
    const Token name = parser->token;
    const Symbol *const symbol = scope_find(parser->scope, name.start, name.length);
    if (symbol)
        return symbol_node(parser, *symbol);
    if (token_spells(name, "pi") || token_spells(name, "π"))
        return graph_leaf(parser->graph, OP_PI, 0);
    if (names_infinity(name))
        parser_refuse(parser, "infinity can only stand alone, as a limit or a parameter");
    else if (parser->scope->columns && !parser->constant && token_after(name).kind != TOKEN_OPEN)
        return column_node(parser);
    else
        refuse_unknown(parser);
    return NO_NODE;
}

static NodeId parse_call(Parser *parser, Op function) {
    parser_advance(parser);
    if (parser->token.kind != TOKEN_OPEN) {
        parser_refuse(parser, "%s needs its argument in parentheses: write %s(x)%s",
                      op_name(function), op_name(function),
                      parser->token.kind == TOKEN_POWER || parser->token.kind == TOKEN_SUPERSCRIPT
                          ? "^2 for its square"
                          : "");
        return NO_NODE;
    }
    const NodeId argument = parse_parentheses(parser);
    return argument == NO_NODE ? NO_NODE : graph_unary(parser->graph, function, argument);
}

/* 2d+1 is twenty in Fortran, and something else to one who has a variable d. */
static bool may_hide_name(const Parser *parser) {
    const Token number = parser->token;
    const Token rest = first_token(number.start + strspn(number.start, "0123456789."));
    return rest.start < number.start + number.length &&
           (*rest.start == 'd' || *rest.start == 'D') &&
           scope_find(parser->scope, rest.start, rest.length);
}

/* 2·5 is two and a half in older British print; but 2·10³ is a product everywhere. */
static bool may_have_raised_point(Token number) {
    const char *const dot = number.start + strspn(number.start, "0123456789");
    if (strncmp(dot, "·", strlen("·")) != 0 || literal_length(dot + strlen("·")) == 0)
        return false;
    const Token after = first_token(dot + strlen("·"));
    const TokenKind next = token_after(after).kind;
    return !token_spells(after, "10") || (next != TOKEN_POWER && next != TOKEN_SUPERSCRIPT);
}

static NodeId number_node(const Parser *parser) {
    const Token token = parser->token;
    if (literal_length(token.start) == token.length) {
        if (!may_have_raised_point(token))
            return graph_literal(parser->graph, token.start, token.length);
        parser_refuse(parser, "a · between digits may be a point or a product: write . or *");
    } else if (may_hide_name(parser)) {
        parser_refuse(parser,
                      "\"%s\" may be one number or a product: write e for an exponent, or *",
                      shown(parser));
    } else {
        const char *const plain = plain_literal(parser->graph->arena, token.start, token.length);
        return graph_literal(parser->graph, plain, strlen(plain));
    }
    return NO_NODE;
}

static NodeId parse_primary(Parser *parser) {
    const Token token = parser->token;
    NodeId node = NO_NODE;
    switch (token.kind) {
    case TOKEN_OPEN: return parse_parentheses(parser);
    case TOKEN_NUMBER: node = number_node(parser); break;
    case TOKEN_NAME: {
        const Op function = function_named(token);
        if (function != OP_COUNT)
            return parse_call(parser, function);
        if (begins_call(token))
            return parse_call_with_list(parser);
        node = name_node(parser);
        break;
    }
    case TOKEN_END: parser_refuse(parser, "a number, a name or ( is missing at the end"); break;
    default:
        parser_refuse(parser, "expected a number, a name or (, not \"%s\"%s", shown(parser),
                      advice_on_sign(parser));
    }
    parser_advance(parser);
    return node;
}

static NodeId parse_superscript(Parser *parser) {
    const Token token = parser->token;
    char *const digits = NEW(parser->graph->arena, char, token.length);
    size_t count = 0;
    for (const char *at = token.start; at < token.start + token.length;) {
        const Character c = first_character(at);
        if (lowered_superscript(c.code) != '+')
            digits[count++] = lowered_superscript(c.code);
        at += c.length;
    }
    parser_advance(parser);
    return graph_literal(parser->graph, digits, count);
}

static NodeId parse_signed(Parser *parser);

static NodeId parse_power(Parser *parser) {
    const NodeId base = parse_primary(parser);
    if (base != NO_NODE && parser->token.kind == TOKEN_SUPERSCRIPT)
        return graph_binary(parser->graph, OP_POW, base, parse_superscript(parser));
    if (base == NO_NODE || !accept(parser, TOKEN_POWER))
        return base;
    const NodeId exponent = parse_signed(parser);
    return exponent == NO_NODE ? NO_NODE : graph_binary(parser->graph, OP_POW, base, exponent);
}

/* Passes any run of signs, and tells whether they negate. */
static bool parse_signs(Parser *parser) {
    bool negative = false;
    for (; parser->token.kind == TOKEN_PLUS || parser->token.kind == TOKEN_MINUS;
         parser_advance(parser))
        negative ^= parser->token.kind == TOKEN_MINUS;
    return negative;
}

/* Only nesting recurses; the length of a sum or product is free. */
static NodeId parse_signed(Parser *parser) {
    if (parser->depth > DEEPEST_FORMULA) {
        parser_refuse(parser,
                      "the formula is nested more than %d deep; name its parts in \"define\"",
                      DEEPEST_FORMULA);
        return NO_NODE;
    }
    const bool negative = parse_signs(parser);
    parser->depth++;
    const NodeId node = parse_power(parser);
    parser->depth--;
    return negative && node != NO_NODE ? graph_negate(parser->graph, node) : node;
}

static NodeId parse_product(Parser *parser) {
    NodeId product = parse_signed(parser);
    while (product != NO_NODE &&
           (parser->token.kind == TOKEN_TIMES || parser->token.kind == TOKEN_DIVIDE)) {
        const Op op = parser->token.kind == TOKEN_TIMES ? OP_MUL : OP_DIV;
        parser_advance(parser);
        const NodeId factor = parse_signed(parser);
        product = factor == NO_NODE ? NO_NODE : graph_binary(parser->graph, op, product, factor);
    }
    return product;
}

NodeId parse_sum(Parser *parser) {
    Term *terms = NULL;
    int count = 0;
    do {
        const bool negative = parse_signs(parser);
        const NodeId product = parse_product(parser);
        if (product == NO_NODE)
            return NO_NODE;
        APPEND(parser->graph->arena, terms, count, (Term){product, NO_NODE, negative});
    } while (parser->token.kind == TOKEN_PLUS || parser->token.kind == TOKEN_MINUS);
    return graph_sum(parser->graph, terms, count);
}
