#include "read/parse/reference.h"

#include "base/spelling.h"
#include "read/parse/advice.h"
#include "read/parse/call.h"
#include "read/parse/formula.h"
#include "read/parse/rule.h"

#include <string.h>

static bool is_allowed(const Parser *parser, Symbol symbol) {
    return !parser->constant || symbol.kind == SYMBOL_PARAMETER;
}

static const char *nearest_function(const Parser *parser) {
    Spelling spelling = {.typed = parser_shown(parser)};
    for (int op = OP_EXP; op < OP_COUNT; op++)
        spelling_offer(&spelling, op_name(op));
    offer_calls(&spelling);
    return spelling.nearest;
}

static const char *nearest_name(const Parser *parser) {
    const Scope *const scope = parser->scope;
    Spelling spelling = {.typed = parser_shown(parser)};
    for (int i = 0; i < scope->count; i++)
        if (is_allowed(parser, scope->symbols[i]))
            spelling_offer(&spelling, scope->names.items[i]);
    for (int k = 0; k < parser->formula->index_count; k++)
        spelling_offer(&spelling, token_text(parser->arena, parser->formula->index_names[k]));
    spelling_offer(&spelling, "pi");
    if (parser->constant)
        spelling_offer(&spelling, "inf");
    return spelling.nearest;
}

static const char *advice_on_unknown_index(const Parser *parser) {
    const char *const name = parser_shown(parser), *const near = nearest_name(parser);
    const TokenKind next = token_after(parser->token).kind;
    if (parser->in_key && parser->previous.kind != TOKEN_COLON &&
        (next == TOKEN_PLUS || next == TOKEN_MINUS))
        return arena_format(
            parser->arena, "; an index stands alone in a key: define s[%s] by s[%s-1]", name, name);
    return parser->in_key || (near && strlen(name) > 1)
               ? ""
               : arena_format(
                     parser->arena,
                     "; an index needs a clause after its term or constraint: for %s = 1:N", name);
}

static void refuse_unknown(const Parser *parser) {
    const bool called = token_after(parser->token).kind == TOKEN_OPEN;
    const char *advice = advice_on_name(parser);
    if (!*advice && parser->open_subscripts > 0 && !called)
        advice = advice_on_unknown_index(parser);
    if (!*advice)
        advice =
            suggestion(parser->arena, called ? nearest_function(parser) : nearest_name(parser));
    if (!*advice && called && parser->scope->columns)
        advice = "; for a column, leave out the unit, or join it on as in Time_s";
    if (!*advice && called)
        advice = "; give just the formula, with the functions that kkt-problem(5) lists";
    if (!*advice && token_after(parser->token).kind == TOKEN_EQUALS && parser->constant)
        advice = "; give just the number";
    if (!*advice && !parser->constant)
        advice = "; declare it under \"variables\", \"parameters\" or \"define\"";
    const bool may_be_column =
        parser->scope->lacks_data && !called && !parser->constant && parser->open_subscripts == 0;
    parser_refuse(
        parser, "unknown %s \"%s\"%s%s", called ? "function" : "name", parser_shown(parser), advice,
        may_be_column ? " (if it is a column, add \"data\": \"FILE.csv\" or give --data FILE.csv)"
                      : "");
}

/* NO_NAME if the name cannot be a column's. A bare one in brackets is refused either way, and a
 * single letter there is likelier an index without its clause. */
static int column_number(const Parser *parser) {
    Columns *const columns = parser->scope->columns;
    const Token name = parser->token;
    const TokenKind next = token_after(name).kind;
    const bool is_whole_index =
        parser->open_subscripts > 0 && next != TOKEN_OPEN_INDEX && next != TOKEN_CLOSE;
    if (!columns || next == TOKEN_OPEN || (is_whole_index && name.length == 1))
        return NO_NAME;
    Names *const names = &columns->names;
    if (!columns->is_closed && names_find(names, name.start, name.length) == NO_NAME)
        names_add(names, arena_copy_text(names->arena, name.start, name.length));
    return names_find(names, name.start, name.length);
}

static Syntax *numbered(const Parser *parser, SyntaxKind kind, int number) {
    Syntax *const syntax = syntax_new(parser, kind);
    syntax->number = number;
    return syntax;
}

static Syntax *symbol_syntax(const Parser *parser, const Symbol *symbol) {
    if (!is_allowed(parser, *symbol)) {
        parser_refuse(parser, "\"%s\" is %s, but only numbers and parameters may stand here",
                      parser_shown(parser), symbol_kind_name(symbol->kind));
        return NULL;
    }
    Syntax *const syntax = numbered(parser, SYNTAX_SYMBOL, (int)(symbol - parser->scope->symbols));
    syntax->varies = symbol->kind != SYMBOL_PARAMETER;
    syntax->has_sums = symbol->rule && symbol->rule->has_sums;
    return syntax;
}

static Syntax *name_syntax(const Parser *parser) {
    const Token name = parser->token;
    const Symbol *const symbol = scope_find(parser->scope, name.start, name.length);
    const int index = parser_find_index(parser, name);
    if (index != NO_INDEX) {
        Syntax *const syntax = numbered(parser, SYNTAX_INDEX, index);
        syntax->indices = index_bit(index);
        return syntax;
    }
    if (symbol)
        return symbol_syntax(parser, symbol);
    if (token_spells(name, "pi") || token_spells(name, "π")) {
        if (parser->scope->columns)
            parser->scope->columns->uses_pi |= !parser->constant;
        return syntax_new(parser, SYNTAX_PI);
    }
    if (names_infinity(name)) {
        parser_refuse(parser, "infinity can only stand alone, as a limit or a parameter");
        return NULL;
    }
    const int column = column_number(parser);
    if (column != NO_NAME)
        return numbered(parser, SYNTAX_COLUMN, column);
    refuse_unknown(parser);
    return NULL;
}

/* [i, j], or [i][j]. */
static bool parse_subscripts(Parser *parser, Syntax *reference) {
    Syntax *last = NULL;
    while (parser_accept(parser, TOKEN_OPEN_INDEX)) {
        parser->open_subscripts++;
        do {
            last = syntax_append(reference, last, parse_fixed(parser, parse_sum));
        } while (last && parser_accept(parser, TOKEN_COMMA));
        parser->open_subscripts--;
        if (!last || !parse_closing_bracket(parser))
            return false;
    }
    return true;
}

Syntax *parse_reference(Parser *parser) {
    Syntax *const reference = name_syntax(parser);
    if (!reference)
        return NULL;
    const Token name = parser->token;
    parser_advance(parser);
    if (reference->kind != SYNTAX_SYMBOL && reference->kind != SYNTAX_COLUMN)
        return reference;
    const Symbol *const symbol = scope_find(parser->scope, name.start, name.length);
    if (symbol && (symbol->shape || symbol->rule) && parser->token.kind == TOKEN_OPEN) {
        parser_refuse(parser, "an index stands in square brackets: write %s[...]",
                      token_text(parser->arena, name));
        return NULL;
    }
    if (!parse_subscripts(parser, reference))
        return NULL;
    reference->varies |= reference->kind == SYNTAX_COLUMN && !reference->operands;
    reference->sizing |= reference->has_sums ? reference->indices : 0;
    return reference;
}
