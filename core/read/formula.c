#include "read/formula.h"

#include "base/spelling.h"
#include "read/excerpt.h"

/* Only nesting recurses; the length of a sum or product is free. */
enum { DEEPEST = 1000, LONGEST_SHOWN = 80 };

Parser parser_start(Graph *graph, const Scope *scope, const char *text, Error *error) {
    return (Parser){
        .graph = graph, .scope = scope, .error = error, .text = text, .token = first_token(text)};
}

void parser_advance(Parser *parser) {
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

static const char *token_text(const Parser *parser) {
    const Token token = parser->token;
    return arena_copy_text(parser->graph->arena, token.start,
                           token.length < LONGEST_SHOWN ? token.length : LONGEST_SHOWN);
}

/* For a token that cannot follow a whole operand. */
static bool refuse_stray(const Parser *parser) {
    switch (parser->token.kind) {
    case TOKEN_NUMBER:
    case TOKEN_NAME:
    case TOKEN_OPEN:
        return parser_refuse(parser, "an operator, such as *, is missing before \"%s\"",
                             token_text(parser));
    case TOKEN_CLOSE: return parser_refuse(parser, "this ) closes nothing");
    case TOKEN_STRICT:
        return parser_refuse(parser, "a strict inequality has no optimum on its edge: write %s=",
                             token_text(parser));
    default:
        if (is_relation(parser->token.kind))
            return parser_refuse(parser, "a comparison cannot stand here");
        return parser_refuse(parser, "unexpected \"%s\"", token_text(parser));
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

static void refuse_unknown_function(const Parser *parser) {
    const char *const name = token_text(parser);
    Spelling spelling = {.typed = token_spells(parser->token, "ln") ? "log" : name};
    for (Op op = OP_EXP; op < OP_COUNT; op++)
        spelling_offer(&spelling, op_name(op));
    parser_refuse(parser, "unknown function \"%s\"%s", name,
                  token_spells(parser->token, "pow")
                      ? "; write a^b"
                      : suggestion(parser->graph->arena, spelling.nearest));
}

static void refuse_unknown_name(const Parser *parser) {
    const Scope *const scope = parser->scope;
    Spelling spelling = {.typed = token_text(parser)};
    for (int i = 0; i < scope->count; i++)
        if (is_allowed(parser, scope->symbols[i]))
            spelling_offer(&spelling, scope->names.items[i]);
    spelling_offer(&spelling, "pi");
    parser_refuse(parser, "unknown name \"%s\"%s", spelling.typed,
                  suggestion(parser->graph->arena, spelling.nearest));
}

static NodeId symbol_node(const Parser *parser, Symbol symbol) {
    if (!is_allowed(parser, symbol))
        parser_refuse(parser, "\"%s\" is %s, but only numbers and parameters may stand here",
                      token_text(parser), symbol_kind_name(symbol.kind));
    else if (symbol.index == NOT_YET_DEFINED)
        parser_refuse(parser, "\"%s\" is used before it is defined", token_text(parser));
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
    if (token_spells(name, "pi"))
        return graph_leaf(parser->graph, OP_PI, 0);
    if (names_infinity(name))
        parser_refuse(parser, "infinity can only stand alone, as a limit or a parameter");
    else if (token_after(name).kind == TOKEN_OPEN)
        refuse_unknown_function(parser);
    else if (parser->scope->columns && !parser->constant)
        return column_node(parser);
    else
        refuse_unknown_name(parser);
    return NO_NODE;
}

static NodeId parse_call(Parser *parser, Op function) {
    parser_advance(parser);
    if (parser->token.kind != TOKEN_OPEN) {
        parser_refuse(parser, "%s needs its argument in parentheses", op_name(function));
        return NO_NODE;
    }
    const NodeId argument = parse_parentheses(parser);
    return argument == NO_NODE ? NO_NODE : graph_unary(parser->graph, function, argument);
}

static NodeId parse_primary(Parser *parser) {
    const Token token = parser->token;
    NodeId node = NO_NODE;
    switch (token.kind) {
    case TOKEN_OPEN: return parse_parentheses(parser);
    case TOKEN_NUMBER: node = graph_literal(parser->graph, token.start, token.length); break;
    case TOKEN_NAME: {
        const Op function = function_named(token);
        if (function != OP_COUNT)
            return parse_call(parser, function);
        node = name_node(parser);
        break;
    }
    case TOKEN_END: parser_refuse(parser, "a number, a name or ( is missing at the end"); break;
    default:
        parser_refuse(parser, "expected a number, a name or (, not \"%s\"", token_text(parser));
    }
    parser_advance(parser);
    return node;
}

static NodeId parse_signed(Parser *parser);

static NodeId parse_power(Parser *parser) {
    const NodeId base = parse_primary(parser);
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

static NodeId parse_signed(Parser *parser) {
    if (parser->depth > DEEPEST) {
        parser_refuse(parser,
                      "the formula is nested more than %d deep; name its parts in \"define\"",
                      DEEPEST);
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
