/* A text that may stand many times: a constraint or a residual.
 *
 *     statement = [label ["[" sum {"," sum} "]"] ":"] side {relation side} [clause] */
#ifndef KKT_READ_PARSE_STATEMENT_H
#define KKT_READ_PARSE_STATEMENT_H

#include "read/parse/parser.h"

typedef struct {
    Syntax *subscripts; /* of the label, as operands; or NULL */
    Syntax *sides;      /* as operands: one, two, or for a range three */
    TokenKind relation;
    const Clause *clause; /* or NULL */
} Statement;

/* The words before the colon that may begin a constraint, or NULL. */
const char *statement_label(Arena *arena, const char *text);

/* Each reads the whole text. */
bool parse_constraint(Parser *parser, Statement *statement);
bool parse_repeated(Parser *parser, Statement *statement);

/* The loops of a clause, with or without the `for`. */
const Clause *parse_whole_clause(Parser *parser);

#endif
