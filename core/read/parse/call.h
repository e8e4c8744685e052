/* The functions of formulas whose names are common words, and so stay free for variables and
 * columns: only a ( after one makes it a call. */
#ifndef KKT_READ_PARSE_CALL_H
#define KKT_READ_PARSE_CALL_H

#include "base/spelling.h"
#include "read/parse/parser.h"

typedef enum {
    CALL_OPERATION,
    CALL_REM,
    CALL_IF,
    CALL_AND,
    CALL_OR,
    CALL_NOT,
    CALL_REDUCTION,
    CALL_LENGTH
} CallKind;

typedef struct Call {
    const char *name, *usage;
    CallKind kind;
    int fewest, most; /* arguments */
    int conditions;   /* so many of the first may be comparisons */
    Op op;            /* for CALL_OPERATION and CALL_REDUCTION */
} Call;

/* NULL if there is none of that name. */
const Call *call_named(Token name);

bool begins_call(Token name);

/* From the function's name to its closing parenthesis. */
Syntax *parse_call(Parser *parser);

/* Whether a condition can be decided while the model is read, and differs between members. */
static inline bool is_about_indices(const Syntax *condition) {
    return condition->indices && !condition->varies;
}

static inline bool is_chosen_by_indices(const Syntax *syntax) {
    return syntax->kind == SYNTAX_CALL && syntax->call->kind == CALL_IF &&
           is_about_indices(syntax->operands);
}

void offer_calls(Spelling *spelling);

#endif
