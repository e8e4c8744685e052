#include "read/parse/parser.h"

#include "read/excerpt.h"
#include "read/parse/advice.h"

#include <string.h>

static bool begins_loop(Token name) {
    const Token sign = token_after(name);
    return name.kind == TOKEN_NAME && (sign.kind == TOKEN_EQUALS || token_spells(sign, "in"));
}

bool begins_clause(Token token) {
    return token_spells(token, "for") && begins_loop(token_after(token));
}

IndexSet clause_indices(const Clause *clause) {
    IndexSet indices = 0;
    for (int k = 0; clause && k < clause->count; k++)
        indices |= index_bit(clause->loops[k].index);
    return indices;
}

int parser_find_index(const Parser *parser, Token name) {
    for (int k = 0; k < parser->formula->index_count; k++)
        if (tokens_match(parser->formula->index_names[k], name))
            return k;
    return NO_INDEX;
}

int parser_add_index(Parser *parser, Token name) {
    Formula *const formula = parser->formula;
    if (parser_find_index(parser, name) == NO_INDEX && formula->index_count < MOST_INDEX_NAMES)
        APPEND(parser->arena, formula->index_names, formula->index_count, name);
    return parser_find_index(parser, name);
}

/* A term comes before the clause that names its indices, so those names are looked for first. */
static void find_index_names(Parser *parser) {
    bool in_clause[DEEPEST_FORMULA + 1] = {false};
    int depth = 0;
    for (Token token = parser->token; token.kind != TOKEN_END; token = token_after(token)) {
        const bool opens = token.kind == TOKEN_OPEN || token.kind == TOKEN_OPEN_INDEX;
        const bool closes = token.kind == TOKEN_CLOSE || token.kind == TOKEN_CLOSE_INDEX;
        if (opens && depth < DEEPEST_FORMULA)
            in_clause[++depth] = false;
        depth -= closes && depth > 0;
        const bool continues = token.kind == TOKEN_COMMA && in_clause[depth];
        if (begins_clause(token) || (continues && begins_loop(token_after(token)))) {
            in_clause[depth] = true;
            parser_add_index(parser, token_after(token));
        }
    }
}

Parser parser_start(Arena *arena, const Scope *scope, const char *text, const Clause *outer,
                    Error *error) {
    Parser parser = {.arena = arena,
                     .scope = scope,
                     .error = error,
                     .formula = NEW(arena, Formula, 1),
                     .token = first_token(text),
                     .previous.start = text,
                     .given = clause_indices(outer)};
    parser.formula->text = text;
    for (int k = 0; outer && k < outer->formula->index_count; k++)
        parser_add_index(&parser, outer->formula->index_names[k]);
    if (strstr(text, "for"))
        find_index_names(&parser);
    return parser;
}

void parser_advance(Parser *parser) {
    parser->previous = parser->token;
    parser->token = token_after(parser->token);
}

bool parser_accept(Parser *parser, TokenKind kind) {
    if (parser->token.kind != kind)
        return false;
    parser_advance(parser);
    return true;
}

bool parser_accept_word(Parser *parser, const char *word) {
    return token_spells(parser->token, word) && parser_accept(parser, TOKEN_NAME);
}

bool parser_refuse(const Parser *parser, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    refuse(parser->error, "%s", arena_vformat(parser->arena, format, arguments));
    va_end(arguments);
    return add_excerpt(parser->error, parser->formula->text, parser->token.start);
}

const char *parser_shown(const Parser *parser) {
    return token_text(parser->arena, parser->token);
}

bool parser_refuse_stray(const Parser *parser) {
    if (begins_clause(parser->token))
        return parser_refuse(
            parser, "a for clause cannot stand here: a sum is written "
                    "sum(TERM for i = 1:N), and a definition takes its indices from its key");
    switch (parser->token.kind) {
    case TOKEN_NUMBER:
    case TOKEN_NAME:
    case TOKEN_OPEN:
        return parser_refuse(parser, "an operator, such as *, is missing before \"%s\"%s",
                             parser_shown(parser), advice_on_product(parser));
    case TOKEN_CLOSE: return parser_refuse(parser, "this ) closes nothing");
    case TOKEN_CLOSE_INDEX: return parser_refuse(parser, "this ] closes nothing");
    case TOKEN_STRICT:
        return parser_refuse(
            parser,
            "a strict inequality has no optimum on its edge: write %s= in a constraint, or "
            "if(a %s b, 1, 0) for a value",
            parser_shown(parser), parser_shown(parser));
    default:
        if (is_relation(parser->token.kind))
            return parser_refuse(
                parser, "a comparison cannot stand here; for its value, write if(a %s b, 1, 0)",
                parser_shown(parser));
        return parser_refuse(parser, "unexpected \"%s\"%s", parser_shown(parser),
                             advice_on_sign(parser));
    }
}

Syntax *syntax_new(const Parser *parser, SyntaxKind kind) {
    Syntax *const syntax = NEW(parser->arena, Syntax, 1);
    syntax->kind = kind;
    syntax->formula = parser->formula;
    syntax->place = parser->token.start;
    return syntax;
}

Syntax *syntax_append(Syntax *parent, Syntax *last, Syntax *operand) {
    if (!operand)
        return NULL;
    *(last ? &last->next : &parent->operands) = operand;
    parent->varies |= operand->varies;
    parent->has_sums |= operand->has_sums;
    parent->indices |= operand->indices;
    parent->sizing |= operand->sizing;
    return operand;
}
