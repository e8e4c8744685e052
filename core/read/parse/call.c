#include "read/parse/call.h"

#include "read/parse/clause.h"
#include "read/parse/formula.h"

#include <limits.h>

static const Call calls[] = {
    {"floor", "floor(x)", CALL_OPERATION, 1, 1, .op = OP_FLOOR},
    {"ceil", "ceil(x)", CALL_OPERATION, 1, 1, .op = OP_CEIL},
    {"lgamma", "lgamma(x)", CALL_OPERATION, 1, 1, .op = OP_LGAMMA},
    {"gamma", "gamma(x)", CALL_OPERATION, 1, 1, .op = OP_GAMMA},
    {"erfc", "erfc(x)", CALL_OPERATION, 1, 1, .op = OP_ERFC},
    {"normcdf", "normcdf(x)", CALL_OPERATION, 1, 1, .op = OP_NORMCDF},
    {"lognormcdf", "lognormcdf(x)", CALL_OPERATION, 1, 1, .op = OP_LOGNORMCDF},
    {"log1p", "log1p(x)", CALL_OPERATION, 1, 1, .op = OP_LOG1P},
    {"expm1", "expm1(x)", CALL_OPERATION, 1, 1, .op = OP_EXPM1},
    {"logistic", "logistic(x)", CALL_OPERATION, 1, 1, .op = OP_LOGISTIC},
    {"cbrt", "cbrt(x)", CALL_OPERATION, 1, 1, .op = OP_CBRT},
    {"lambertw", "lambertw(x)", CALL_OPERATION, 1, 1, .op = OP_LAMBERTW},
    {"hypot", "hypot(x, y, ...)", CALL_OPERATION, 2, INT_MAX, .op = OP_HYPOT},
    {"atan2", "atan2(y, x)", CALL_OPERATION, 2, 2, .op = OP_ATAN2},
    {"min", "min(a, b, ...) or min(x[i] for i = 1:N)", CALL_OPERATION, 2, INT_MAX, .op = OP_MIN},
    {"max", "max(a, b, ...) or max(x[i] for i = 1:N)", CALL_OPERATION, 2, INT_MAX, .op = OP_MAX},
    {"rem", "rem(a, b)", CALL_REM, 2, 2, .conditions = 0},
    {"if", "if(x < 0, then, otherwise)", CALL_IF, 3, 3, .conditions = 1},
    {"and", "and(x > 0, y > 0, ...)", CALL_AND, 2, INT_MAX, .conditions = INT_MAX},
    {"or", "or(x > 0, y > 0, ...)", CALL_OR, 2, INT_MAX, .conditions = INT_MAX},
    {"not", "not(x = 0)", CALL_NOT, 1, 1, .conditions = 1},
    {"sum", "sum(x[i] for i = 1:N), or sum(TERM) over the rows of data", CALL_REDUCTION, 1, 1,
     .op = OP_SUM},
    {"prod", "prod(x[i] for i = 1:N)", CALL_REDUCTION, 1, 1, .op = OP_MUL},
    {"length", "length(list)", CALL_LENGTH, 1, 1, .conditions = 0},
};
enum { CALL_COUNT = sizeof calls / sizeof *calls };

const Call *call_named(Token name) {
    for (const Call *call = calls; call < calls + CALL_COUNT; call++)
        if (token_spells(name, call->name))
            return call;
    return NULL;
}

bool begins_call(Token name) {
    return token_after(name).kind == TOKEN_OPEN && call_named(name);
}

void offer_calls(Spelling *spelling) {
    for (const Call *call = calls; call < calls + CALL_COUNT; call++)
        spelling_offer(spelling, call->name);
}

static bool takes_clause(const Call *call) {
    return call->kind == CALL_REDUCTION || (call->kind == CALL_OPERATION && call->most == INT_MAX);
}

/* Turns a call with one argument into a reduction over the clause, or else over the rows. */
static void reduce(const Parser *parser, Syntax *syntax, Op op, const Clause *clause) {
    syntax->kind = SYNTAX_REDUCTION;
    syntax->reduction = NEW(parser->arena, Reduction, 1);
    *syntax->reduction = (Reduction){.op = op, .clause = clause};
    syntax->has_sums = true;
    if (!clause)
        return;
    const IndexSet own = clause_indices(clause), needs = clause_needs(clause);
    syntax->indices = (syntax->indices & ~own) | needs;
    syntax->sizing = (syntax->sizing & ~own) | needs;
}

/* A family has its length whatever its members' values, so it may be named among constants. */
static Syntax *parse_measured(Parser *parser) {
    const bool was_constant = parser->constant;
    const Token name = parser->token;
    parser->constant = was_constant && token_after(name).kind != TOKEN_CLOSE;
    Syntax *const list = parse_sum(parser);
    parser->constant = was_constant;
    return list;
}

/* The number of them, or 0 if one is refused. */
static int parse_arguments(Parser *parser, const Call *call, Syntax *syntax) {
    Syntax *last = NULL;
    int count = 0;
    do {
        parser_advance(parser);
        last = syntax_append(syntax, last,
                             call->kind == CALL_LENGTH  ? parse_measured(parser)
                             : count < call->conditions ? parse_condition(parser)
                                                        : parse_sum(parser));
        count++;
    } while (last && parser->token.kind == TOKEN_COMMA && count < call->most);
    return last ? count : 0;
}

Syntax *parse_call(Parser *parser) {
    const Call *const call = call_named(parser->token);
    Syntax *const syntax = syntax_new(parser, SYNTAX_CALL);
    syntax->call = call;
    parser_advance(parser);
    const int count = parse_arguments(parser, call, syntax);
    const bool has_clause = count == 1 && takes_clause(call) && parser_accept_word(parser, "for");
    const Clause *const clause = has_clause ? parse_loops(parser) : NULL;
    if (count == 0 || (has_clause && !clause))
        return NULL;
    const bool over_rows = !clause && call->kind == CALL_REDUCTION;
    if (parser->token.kind != TOKEN_CLOSE || (count < call->fewest && !clause) ||
        (over_rows && (call->op != OP_SUM || !parser->scope->columns))) {
        parser_refuse(parser, "%s is written %s", call->name, call->usage);
        return NULL;
    }
    parser_advance(parser);
    if (clause || over_rows)
        reduce(parser, syntax, call->op, clause);
    if (syntax->has_sums && is_chosen_by_indices(syntax))
        syntax->sizing |= syntax->operands->indices;
    if (call->kind == CALL_LENGTH) {
        syntax->kind = SYNTAX_LENGTH;
        syntax->varies = false;
    }
    return syntax;
}
