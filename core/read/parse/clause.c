#include "read/parse/clause.h"

#include "read/parse/formula.h"

static bool take_index(Parser *parser, const Clause *clause, Loop *loop) {
    const Token name = parser->token;
    const Symbol *const symbol = scope_find(parser->scope, name.start, name.length);
    if (symbol || function_named(name) != OP_COUNT || token_spells(name, "pi"))
        return parser_refuse(parser, "\"%s\" is already the name of %s: give the index another",
                             parser_shown(parser),
                             symbol ? symbol_kind_name(symbol->kind) : "a function or a constant");
    loop->index = parser_add_index(parser, name);
    if (loop->index == NO_INDEX)
        return parser_refuse(parser, "a formula may have up to %d names for indices",
                             MOST_INDEX_NAMES);
    if (index_bit(loop->index) & clause_indices(clause))
        return parser_refuse(parser, "the index %s is given twice", parser_shown(parser));
    parser_advance(parser);
    return true;
}

/* Or only its first part, if no colon follows. */
static bool parse_range(Parser *parser, Loop *loop) {
    loop->first = parse_fixed(parser, parse_sum);
    for (int colons = 0; loop->first && colons < 2 && parser_accept(parser, TOKEN_COLON);
         colons++) {
        loop->step = loop->last;
        loop->last = parse_fixed(parser, parse_sum);
        if (!loop->last)
            return false;
    }
    return loop->first != NULL;
}

static bool accept_loop_sign(Parser *parser) {
    return parser_accept(parser, TOKEN_EQUALS) || parser_accept_word(parser, "in");
}

static bool parse_loop(Parser *parser, const Clause *clause, Loop *loop) {
    static const char usage[] = "an index and its range are written i = 1:N, or i = 1:2:N";
    if (parser->token.kind != TOKEN_NAME)
        return parser_refuse(parser, usage);
    if (!take_index(parser, clause, loop))
        return false;
    if (!accept_loop_sign(parser) || token_spells(parser->token, "range"))
        return parser_refuse(parser, usage);
    if (parser->token.kind == TOKEN_OPEN_INDEX)
        return parser_refuse(parser,
                             "a list of indices must be a parameter; or write a range, such "
                             "as 0:N:N for 0 and N");
    if (!parse_range(parser, loop))
        return false;
    const SyntaxKind kind = loop->first->kind;
    return loop->last || kind == SYNTAX_SYMBOL || kind == SYNTAX_COLUMN ||
           parser_refuse(parser, usage);
}

static bool add_loop(Parser *parser, Clause *clause,
                     bool (*parse)(Parser *parser, const Clause *clause, Loop *loop)) {
    if (clause->count == MOST_SUBSCRIPTS)
        return parser_refuse(parser, "too many indices: the limit is %d", MOST_SUBSCRIPTS);
    Loop loop = {.index = NO_INDEX, .place = parser->token.start};
    if (!parse(parser, clause, &loop))
        return false;
    clause->loops[clause->count++] = loop;
    return true;
}

static Clause *clause_new(const Parser *parser) {
    Clause *const clause = NEW(parser->arena, Clause, 1);
    clause->formula = parser->formula;
    return clause;
}

const Clause *parse_loops(Parser *parser) {
    Clause *const clause = clause_new(parser);
    do {
        if (!add_loop(parser, clause, parse_loop))
            return NULL;
    } while (parser_accept(parser, TOKEN_COMMA) || parser_accept_word(parser, "for"));
    if (!parser_accept_word(parser, "if"))
        return clause;
    clause->condition = parse_fixed(parser, parse_condition);
    return clause->condition ? clause : NULL;
}

IndexSet clause_needs(const Clause *clause) {
    IndexSet needs = indices_of(clause->condition);
    for (int k = clause->count - 1; k >= 0; k--) {
        const Loop *const loop = &clause->loops[k];
        needs &= ~index_bit(loop->index);
        needs |= loop_needs(loop);
    }
    return needs;
}

bool check_clause(Parser *parser, const Clause *clause) {
    const Syntax whole = {.kind = SYNTAX_SUM,
                          .indices = clause_needs(clause),
                          .place = clause->count ? clause->loops[0].place : NULL};
    return check_indices(parser, &whole, 0);
}

static bool parse_subscript(Parser *parser, const Clause *clause, Loop *loop) {
    const Token name = parser->token, next = token_after(name);
    const bool is_new = name.kind == TOKEN_NAME &&
                        !scope_find(parser->scope, name.start, name.length) &&
                        !(index_bit(parser_find_index(parser, name)) & clause_indices(clause));
    if (is_new && (next.kind == TOKEN_COMMA || next.kind == TOKEN_CLOSE_INDEX))
        return take_index(parser, clause, loop);
    if (next.kind == TOKEN_EQUALS || token_spells(next, "in"))
        return parse_loop(parser, clause, loop);
    return parse_range(parser, loop);
}

const Clause *parse_key(Parser *parser, Token *name) {
    Clause *const key = clause_new(parser);
    *name = parser->token;
    if (!parser_accept(parser, TOKEN_NAME)) {
        parser_refuse(parser, "expected a name");
        return NULL;
    }
    if (!parser_accept(parser, TOKEN_OPEN_INDEX))
        return key;
    parser->in_key = true;
    parser->open_subscripts++;
    do {
        if (!add_loop(parser, key, parse_subscript))
            return NULL;
    } while (parser_accept(parser, TOKEN_COMMA));
    parser->in_key = false;
    parser->open_subscripts--;
    return parse_closing_bracket(parser) && check_clause(parser, key) ? key : NULL;
}

int key_narrowness(const Clause *key) {
    int narrowness = key->count > 0;
    for (const Loop *loop = key->loops; loop < key->loops + key->count; loop++)
        if (loop->first)
            narrowness += loop->index == NO_INDEX && loop_is_single(loop) ? MOST_SUBSCRIPTS + 1 : 1;
    return narrowness;
}
