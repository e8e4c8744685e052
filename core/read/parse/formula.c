#include "read/parse/formula.h"

#include "base/ascii.h"
#include "base/decimal.h"
#include "base/utf8.h"
#include "read/literal.h"
#include "read/parse/advice.h"
#include "read/parse/call.h"
#include "read/parse/reference.h"
#include "read/symbols.h"

#include <string.h>

bool parse_end(Parser *parser) {
    return parser->token.kind == TOKEN_END || parser_refuse_stray(parser);
}

bool parse_closing_bracket(Parser *parser) {
    if (parser_accept(parser, TOKEN_CLOSE_INDEX))
        return true;
    if (parser->token.kind == TOKEN_COLON)
        return parser_refuse(parser, "a formula takes one member at a time: write x[i], with "
                                     "for i = FIRST:LAST");
    const bool is_operand = parser->token.kind == TOKEN_NAME || parser->token.kind == TOKEN_OPEN;
    return is_operand ? parser_refuse_stray(parser) : parser_refuse(parser, "a ] is missing");
}

static Syntax *parse_parentheses(Parser *parser) {
    const Token opening = parser->token;
    parser_advance(parser);
    Syntax *const inside = parse_sum(parser);
    if (!inside || parser_accept(parser, TOKEN_CLOSE))
        return inside;
    if (parser->token.kind == TOKEN_END || is_relation(parser->token.kind)) {
        parser->token = opening;
        parser_refuse(parser, "this ( is never closed");
    } else {
        parser_refuse_stray(parser);
    }
    return NULL;
}

static Syntax *parse_function(Parser *parser, Op function) {
    Syntax *const syntax = syntax_new(parser, SYNTAX_OPERATION);
    syntax->op = function;
    parser_advance(parser);
    if (parser->token.kind != TOKEN_OPEN) {
        parser_refuse(parser, "%s needs its argument in parentheses: write %s(x)%s",
                      op_name(function), op_name(function),
                      parser->token.kind == TOKEN_POWER || parser->token.kind == TOKEN_SUPERSCRIPT
                          ? "^2 for its square"
                          : "");
        return NULL;
    }
    return syntax_append(syntax, NULL, parse_parentheses(parser)) ? syntax : NULL;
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
    if (!begins_with(dot, "·") || literal_length(dot + strlen("·")) == 0)
        return false;
    const Token after = first_token(dot + strlen("·"));
    const TokenKind next = token_after(after).kind;
    return !token_spells(after, "10") || (next != TOKEN_POWER && next != TOKEN_SUPERSCRIPT);
}

/* Takes the present token for the literal `text`. */
static Syntax *take_literal(Parser *parser, const char *text) {
    Syntax *const literal = syntax_new(parser, SYNTAX_LITERAL);
    literal->text = text;
    literal->length = (int)strlen(text);
    literal->value = decimal_nearest(text);
    parser_advance(parser);
    return literal;
}

static Syntax *parse_literal(Parser *parser) {
    const Token token = parser->token;
    const bool is_plain = literal_length(token.start) == token.length;
    if (is_plain && may_have_raised_point(token))
        parser_refuse(parser, "a · between digits may be a point or a product: write . or *");
    else if (!is_plain && may_hide_name(parser))
        parser_refuse(parser,
                      "\"%s\" may be one number or a product: write e for an exponent, or *",
                      parser_shown(parser));
    else
        return take_literal(parser, plain_literal(parser->arena, token.start, token.length));
    return NULL;
}

static Syntax *parse_primary(Parser *parser) {
    const Token token = parser->token;
    switch (token.kind) {
    case TOKEN_OPEN: return parse_parentheses(parser);
    case TOKEN_NUMBER: return parse_literal(parser);
    case TOKEN_NAME:
        if (function_named(token) != OP_COUNT)
            return parse_function(parser, function_named(token));
        return begins_call(token) ? parse_call(parser) : parse_reference(parser);
    case TOKEN_END: parser_refuse(parser, "a number, a name or ( is missing at the end"); break;
    default:
        parser_refuse(parser, "expected a number, a name or (, not \"%s\"%s", parser_shown(parser),
                      advice_on_sign(parser));
    }
    return NULL;
}

static Syntax *parse_superscript(Parser *parser) {
    const Token token = parser->token;
    char *const digits = NEW(parser->arena, char, token.length);
    size_t count = 0;
    for (const char *at = token.start; at < token.start + token.length;) {
        const Character c = first_character(at);
        if (lowered_superscript(c.code) != '+')
            digits[count++] = lowered_superscript(c.code);
        at += c.length;
    }
    return take_literal(parser, digits);
}

static Syntax *parse_signed(Parser *parser);

static Syntax *parse_power(Parser *parser) {
    Syntax *const base = parse_primary(parser);
    const bool is_raised = parser->token.kind == TOKEN_SUPERSCRIPT;
    if (!base || !(is_raised || parser_accept(parser, TOKEN_POWER)))
        return base;
    Syntax *const power = syntax_new(parser, SYNTAX_OPERATION);
    power->op = OP_POW;
    syntax_append(power, NULL, base);
    return syntax_append(power, base, is_raised ? parse_superscript(parser) : parse_signed(parser))
               ? power
               : NULL;
}

/* Passes any run of signs, and tells whether they negate. */
static bool parse_signs(Parser *parser) {
    bool negative = false;
    for (; parser->token.kind == TOKEN_PLUS || parser->token.kind == TOKEN_MINUS;
         parser_advance(parser))
        negative ^= parser->token.kind == TOKEN_MINUS;
    return negative;
}

/* A sum or a product that begins with `first`. */
static Syntax *begin_series(const Parser *parser, SyntaxKind kind, Syntax *first, bool is_inverse) {
    Syntax *const series = syntax_new(parser, kind);
    series->place = first->place;
    syntax_append(series, NULL, first)->is_inverse = is_inverse;
    return series;
}

/* Only nesting recurses; the length of a sum or product is free. */
static Syntax *parse_signed(Parser *parser) {
    if (parser->depth > DEEPEST_FORMULA) {
        parser_refuse(parser,
                      "the formula is nested more than %d deep; name its parts in \"define\"",
                      DEEPEST_FORMULA);
        return NULL;
    }
    const bool negative = parse_signs(parser);
    parser->depth++;
    Syntax *const power = parse_power(parser);
    parser->depth--;
    return negative && power ? begin_series(parser, SYNTAX_SUM, power, true) : power;
}

static bool continues_product(const Parser *parser) {
    return parser->token.kind == TOKEN_TIMES || parser->token.kind == TOKEN_DIVIDE;
}

static Syntax *parse_product(Parser *parser) {
    Syntax *last = parse_signed(parser);
    if (!last || !continues_product(parser))
        return last;
    Syntax *const product = begin_series(parser, SYNTAX_PRODUCT, last, false);
    while (continues_product(parser)) {
        const bool divides = parser->token.kind == TOKEN_DIVIDE;
        parser_advance(parser);
        last = syntax_append(product, last, parse_signed(parser));
        if (!last)
            return NULL;
        last->is_inverse = divides;
    }
    return product;
}

static bool continues_sum(const Parser *parser) {
    return parser->token.kind == TOKEN_PLUS || parser->token.kind == TOKEN_MINUS;
}

Syntax *parse_sum(Parser *parser) {
    bool negative = parse_signs(parser);
    Syntax *last = parse_product(parser);
    if (!last || !(negative || continues_sum(parser)))
        return last;
    Syntax *const sum = begin_series(parser, SYNTAX_SUM, last, negative);
    while (continues_sum(parser)) {
        negative = parse_signs(parser);
        last = syntax_append(sum, last, parse_product(parser));
        if (!last)
            return NULL;
        last->is_inverse = negative;
    }
    return sum;
}

static bool accept_comparison(Parser *parser, Comparison *comparison) {
    switch (parser->token.kind) {
    case TOKEN_AT_MOST: *comparison = COMPARE_AT_MOST; break;
    case TOKEN_AT_LEAST: *comparison = COMPARE_AT_LEAST; break;
    case TOKEN_EQUALS: *comparison = COMPARE_EQUAL; break;
    case TOKEN_UNEQUAL: *comparison = COMPARE_UNEQUAL; break;
    case TOKEN_STRICT:
        *comparison = *parser->token.start == '<' ? COMPARE_LESS : COMPARE_GREATER;
        break;
    default: return false;
    }
    parser_advance(parser);
    return true;
}

static Syntax *parse_compared(Parser *parser) {
    Syntax *const left = parse_sum(parser);
    Comparison comparison;
    if (!left || !accept_comparison(parser, &comparison))
        return left;
    Syntax *const compared = begin_series(parser, SYNTAX_COMPARISON, left, false);
    compared->comparison = comparison;
    return syntax_append(compared, left, parse_sum(parser)) ? compared : NULL;
}

/* `a and b` is and(a, b). */
static Syntax *parse_joined(Parser *parser, const char *word, Syntax *(*parse)(Parser *parser)) {
    Syntax *last = parse(parser);
    if (!last || !token_spells(parser->token, word))
        return last;
    Syntax *const joined = begin_series(parser, SYNTAX_CALL, last, false);
    joined->call = call_named(parser->token);
    while (last && parser_accept_word(parser, word))
        last = syntax_append(joined, last, parse(parser));
    return last ? joined : NULL;
}

static Syntax *parse_all(Parser *parser) {
    return parse_joined(parser, "and", parse_compared);
}

Syntax *parse_condition(Parser *parser) {
    return parse_joined(parser, "or", parse_all);
}

Syntax *parse_fixed(Parser *parser, Syntax *(*parse)(Parser *parser)) {
    const bool was_constant = parser->constant;
    parser->constant = true;
    Syntax *const syntax = parse(parser);
    parser->constant = was_constant;
    return syntax;
}

static Syntax *parse_infinity(Parser *parser) {
    const TokenKind sign = parser->token.kind;
    const Token word =
        sign == TOKEN_PLUS || sign == TOKEN_MINUS ? token_after(parser->token) : parser->token;
    if (!names_infinity(word))
        return NULL;
    const Token next = token_after(word);
    if (next.kind != TOKEN_END && next.kind != TOKEN_COMMA && next.kind != TOKEN_CLOSE_INDEX &&
        !is_relation(next.kind) && !begins_clause(next))
        return NULL;
    parser->token = word;
    return take_literal(parser, sign == TOKEN_MINUS ? "-inf" : "inf");
}

Syntax *parse_constant(Parser *parser) {
    Syntax *const constant = syntax_new(parser, SYNTAX_SUM);
    Syntax *const infinity = parse_infinity(parser);
    if (!syntax_append(constant, NULL, infinity ? infinity : parse_fixed(parser, parse_sum)))
        return NULL;
    constant->length = (int)(parser->previous.start + parser->previous.length - constant->place);
    return constant;
}

/* An index among `strays` that is free in the syntax; or a reduction whose clause uses one. */
static const Syntax *first_stray(const Syntax *syntax, IndexSet strays) {
    if (syntax->kind == SYNTAX_REDUCTION)
        strays &= ~clause_indices(syntax->reduction->clause);
    EACH_OPERAND (operand, syntax)
        if (operand->indices & strays)
            return first_stray(operand, strays);
    return syntax;
}

bool check_indices(Parser *parser, const Syntax *syntax, IndexSet bound) {
    const IndexSet strays = syntax->indices & ~(bound | parser->given);
    if (!strays)
        return true;
    const int index = __builtin_ctz(strays);
    parser->token = first_token(first_stray(syntax, index_bit(index))->place);
    return parser_refuse(parser, "the index %s has no value here, outside the reach of its for",
                         token_text(parser->arena, parser->formula->index_names[index]));
}

Syntax *parse_whole(Parser *parser, Syntax *(*parse)(Parser *parser)) {
    Syntax *const syntax = parse(parser);
    return syntax && parse_end(parser) && check_indices(parser, syntax, 0) ? syntax : NULL;
}
