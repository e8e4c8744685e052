#include "read/parse/statement.h"

#include "read/parse/clause.h"
#include "read/parse/formula.h"

/* The token after the words of a label, if they are followed by a colon; else the first. */
static Token label_end(Token first) {
    Token end = first;
    while ((end.kind == TOKEN_NAME || end.kind == TOKEN_NUMBER) && !begins_clause(end))
        end = token_after(end);
    Token colon = end;
    if (colon.kind == TOKEN_OPEN_INDEX) {
        while (colon.kind != TOKEN_CLOSE_INDEX && colon.kind != TOKEN_END)
            colon = token_after(colon);
        colon = token_after(colon);
    }
    return colon.kind == TOKEN_COLON ? end : first;
}

const char *statement_label(Arena *arena, const char *text) {
    const Token first = first_token(text), end = label_end(first);
    Token last = first;
    if (end.start == first.start)
        return NULL;
    while (token_after(last).start != end.start)
        last = token_after(last);
    return arena_copy_text(arena, first.start, (size_t)(last.start - first.start) + last.length);
}

static bool parse_label(Parser *parser, Statement *statement) {
    const Token end = label_end(parser->token);
    if (end.start == parser->token.start)
        return true;
    while (parser->token.start != end.start)
        parser_advance(parser);
    if (parser_accept(parser, TOKEN_OPEN_INDEX)) {
        statement->subscripts = syntax_new(parser, SYNTAX_SUM);
        Syntax *subscript = NULL;
        do {
            subscript =
                syntax_append(statement->subscripts, subscript, parse_fixed(parser, parse_sum));
        } while (subscript && parser_accept(parser, TOKEN_COMMA));
        if (!subscript || !parse_closing_bracket(parser))
            return false;
    }
    return parser_accept(parser, TOKEN_COLON) || parser_refuse_stray(parser);
}

static bool parse_relation(Parser *parser, TokenKind *relation) {
    *relation = parser->token.kind;
    if (!is_relation(*relation))
        return (begins_clause(parser->token) || parse_end(parser)) &&
               parser_refuse(parser, "a constraint needs <=, >= or =");
    parser_advance(parser);
    return true;
}

/* left <= right */
static bool parse_comparison(Parser *parser, Statement *statement) {
    Syntax *const left = syntax_append(statement->sides, NULL, parse_sum(parser));
    return left && parse_relation(parser, &statement->relation) &&
           syntax_append(statement->sides, left, parse_sum(parser));
}

/* lower <= middle <= upper, or the same from the other end */
static bool parse_two_limits(Parser *parser, Statement *statement) {
    Syntax *const first = syntax_append(statement->sides, NULL, parse_constant(parser));
    if (!first || !parse_relation(parser, &statement->relation))
        return false;
    Syntax *const middle = syntax_append(statement->sides, first, parse_sum(parser));
    if (!middle)
        return false;
    if (is_relation(parser->token.kind) &&
        (parser->token.kind != statement->relation || statement->relation == TOKEN_EQUALS))
        return parser_refuse(parser, "a range needs <= twice or >= twice");
    return parse_relation(parser, &statement->relation) &&
           syntax_append(statement->sides, middle, parse_constant(parser));
}

static bool has_two_limits(Token token) {
    int relations = 0;
    for (int depth = 0; token.kind != TOKEN_END; token = token_after(token)) {
        depth += (token.kind == TOKEN_OPEN) - (token.kind == TOKEN_CLOSE);
        const bool may_begin_clause =
            token.kind == TOKEN_COMMA ||
            (token_spells(token, "for") && token_after(token).kind == TOKEN_NAME);
        if (depth == 0 && relations > 0 && may_begin_clause)
            break;
        relations += depth == 0 && is_relation(token.kind);
    }
    return relations > 1;
}

static bool parse_ending(Parser *parser, Statement *statement) {
    if (parser->token.kind == TOKEN_COMMA && begins_clause(token_after(parser->token)))
        parser_advance(parser);
    if (parser_accept_word(parser, "for")) {
        statement->clause = parse_loops(parser);
        if (!statement->clause || !check_clause(parser, statement->clause))
            return false;
    }
    const IndexSet bound = clause_indices(statement->clause);
    return parse_end(parser) && check_indices(parser, statement->sides, bound) &&
           (!statement->subscripts || check_indices(parser, statement->subscripts, bound));
}

bool parse_constraint(Parser *parser, Statement *statement) {
    *statement = (Statement){.sides = syntax_new(parser, SYNTAX_SUM)};
    return parse_label(parser, statement) &&
           (has_two_limits(parser->token) ? parse_two_limits(parser, statement)
                                          : parse_comparison(parser, statement)) &&
           parse_ending(parser, statement);
}

/* At the = of a model that is written as an equation. */
static bool refuse_equation(const Parser *parser, Token first) {
    enum { LONGEST_SHOWN = 200 };
    const Token right = token_after(parser->token);
    Token end = right, last = parser->token;
    for (int depth = 0; end.kind != TOKEN_END && (depth > 0 || !begins_clause(end));
         end = token_after(end)) {
        depth += (end.kind == TOKEN_OPEN) - (end.kind == TOKEN_CLOSE);
        last = end;
    }
    const long left_length = parser->previous.start + parser->previous.length - first.start;
    const long right_length = last.start + last.length - right.start;
    if (right_length <= 0 || left_length + right_length > LONGEST_SHOWN)
        return parser_refuse(
            parser, "this takes a formula, not an equation; for a residual, write LEFT - (RIGHT)");
    return parser_refuse(
        parser,
        "this takes a formula, not an equation; for a residual, write \"%.*s - (%.*s)%s%.80s\"",
        (int)left_length, first.start, (int)right_length, right.start,
        end.kind == TOKEN_END ? "" : " ", end.start);
}

bool parse_repeated(Parser *parser, Statement *statement) {
    const Token first = parser->token;
    *statement = (Statement){.sides = syntax_new(parser, SYNTAX_SUM)};
    return syntax_append(statement->sides, NULL, parse_sum(parser)) &&
           (parser->token.kind == TOKEN_EQUALS ? refuse_equation(parser, first)
                                               : parse_ending(parser, statement));
}

const Clause *parse_whole_clause(Parser *parser) {
    if (begins_clause(parser->token))
        parser_advance(parser);
    const Clause *const clause = parse_loops(parser);
    return clause && parse_end(parser) && check_clause(parser, clause) ? clause : NULL;
}
