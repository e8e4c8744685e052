#include "read/parse/reference.h"

#include "base/spelling.h"
#include "read/parse/advice.h"
#include "read/parse/call.h"
#include "read/parse/formula.h"
#include "read/parse/rule.h"

static bool is_allowed(const Parser *parser, Symbol symbol) {
    return !parser->constant || symbol.kind == SYMBOL_PARAMETER;
}

static const char *nearest_function(const Parser *parser) {
    Spelling spelling = {.typed = parser_shown(parser)};
    for (Op op = OP_EXP; op < OP_COUNT; op++)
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

static void refuse_unknown(const Parser *parser) {
    const bool called = token_after(parser->token).kind == TOKEN_OPEN;
    const char *advice = advice_on_name(parser);
    if (!*advice)
        advice =
            suggestion(parser->arena, called ? nearest_function(parser) : nearest_name(parser));
    if (!*advice && called && parser->scope->columns)
        advice = "; for a column, leave out the unit, or join it on as in Time_s";
    if (!*advice && called)
        advice = "; give just the formula, with the functions that kkt-problem(5) lists";
    if (!*advice && token_after(parser->token).kind == TOKEN_EQUALS && parser->constant)
        advice = "; give just the number, or a list in the order of the variables";
    if (!*advice && !parser->constant)
        advice = "; declare it under \"variables\", \"parameters\" or \"define\"";
    parser_refuse(parser, "unknown %s \"%s\"%s", called ? "function" : "name", parser_shown(parser),
                  advice);
}

/* NO_NAME if the name cannot be a column's. */
static int column_number(const Parser *parser) {
    Columns *const columns = parser->scope->columns;
    const Token name = parser->token;
    if (!columns || token_after(name).kind == TOKEN_OPEN)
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
        do {
            last = syntax_append(reference, last, parse_fixed(parser, parse_sum));
        } while (last && parser_accept(parser, TOKEN_COMMA));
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
