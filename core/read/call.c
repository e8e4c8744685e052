#include "read/call.h"

#include "model/logic.h"

#include <limits.h>

typedef enum { CALL_OPERATION, CALL_REM, CALL_IF, CALL_AND, CALL_OR, CALL_NOT } CallKind;

typedef struct {
    const char *name, *usage;
    CallKind kind;
    int fewest, most; /* arguments */
    int conditions;   /* so many of the first may be comparisons */
    Op op;            /* for CALL_OPERATION */
} Call;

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
    {"min", "min(a, b, ...)", CALL_OPERATION, 2, INT_MAX, .op = OP_MIN},
    {"max", "max(a, b, ...)", CALL_OPERATION, 2, INT_MAX, .op = OP_MAX},
    {"rem", "rem(a, b)", CALL_REM, 2, 2, .conditions = 0},
    {"if", "if(x < 0, then, otherwise)", CALL_IF, 3, 3, .conditions = 1},
    {"and", "and(x > 0, y > 0, ...)", CALL_AND, 2, INT_MAX, .conditions = INT_MAX},
    {"or", "or(x > 0, y > 0, ...)", CALL_OR, 2, INT_MAX, .conditions = INT_MAX},
    {"not", "not(x = 0)", CALL_NOT, 1, 1, .conditions = 1},
};
enum { CALL_COUNT = sizeof calls / sizeof *calls };

static const Call *call_named(Token name) {
    for (const Call *call = calls; call < calls + CALL_COUNT; call++)
        if (token_spells(name, call->name))
            return call;
    return NULL;
}

bool begins_call(Token name) {
    return call_named(name) && token_after(name).kind == TOKEN_OPEN;
}

void offer_calls(Spelling *spelling) {
    for (const Call *call = calls; call < calls + CALL_COUNT; call++)
        spelling_offer(spelling, call->name);
}

static NodeId parse_condition(Parser *parser) {
    const NodeId left = parse_sum(parser);
    const Token sign = parser->token;
    if (left == NO_NODE || !(is_relation(sign.kind) || sign.kind == TOKEN_STRICT))
        return left;
    parser_advance(parser);
    const NodeId right = parse_sum(parser);
    if (right == NO_NODE)
        return NO_NODE;
    const Op op = sign.kind == TOKEN_STRICT   ? OP_LESS
                  : sign.kind == TOKEN_EQUALS ? OP_EQUAL
                                              : OP_AT_MOST;
    const bool reversed = sign.kind == TOKEN_AT_LEAST || token_spells(sign, ">");
    return graph_binary(parser->graph, op, reversed ? right : left, reversed ? left : right);
}

static NodeId combine(Graph *graph, const Call *call, NodeId a, NodeId b) {
    switch (call->kind) {
    case CALL_REM: return graph_remainder(graph, a, b);
    case CALL_AND: return graph_and(graph, a, b);
    case CALL_OR: return graph_or(graph, a, b);
    default: return graph_binary(graph, call->op, a, b);
    }
}

static NodeId apply(Graph *graph, const Call *call, const NodeId *arguments, int count) {
    NodeId node = arguments[0];
    if (call->kind == CALL_IF)
        return graph_if(graph, node, arguments[1], arguments[2]);
    if (count == 1)
        return call->kind == CALL_NOT ? graph_not(graph, node) : graph_unary(graph, call->op, node);
    for (int k = 1; k < count; k++)
        node = combine(graph, call, node, arguments[k]);
    return node;
}

NodeId parse_call_with_list(Parser *parser) {
    const Call *const call = call_named(parser->token);
    NodeId *arguments = NULL;
    int count = 0;
    parser_advance(parser);
    do {
        parser_advance(parser);
        const NodeId argument =
            count < call->conditions ? parse_condition(parser) : parse_sum(parser);
        if (argument == NO_NODE)
            return NO_NODE;
        APPEND(parser->graph->arena, arguments, count, argument);
    } while (parser->token.kind == TOKEN_COMMA && count < call->most);
    if (parser->token.kind != TOKEN_CLOSE || count < call->fewest) {
        const bool logical =
            token_spells(parser->token, "and") || token_spells(parser->token, "or");
        const Call *const meant = logical ? call_named(parser->token) : call;
        parser_refuse(parser, "%s is written %s", meant->name, meant->usage);
        return NO_NODE;
    }
    parser_advance(parser);
    return apply(parser->graph, call, arguments, count);
}
