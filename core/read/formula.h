/* Formulas to graph nodes.
 *
 *     sum     = product {("+" | "-") product}
 *     product = signed {("*" | "/") signed}
 *     signed  = ("+" | "-") signed | primary [("^" | "**") signed | superscript]
 *     primary = number | name | function "(" sum ")" | "(" sum ")"
 *
 * Errors show the place in the formula; the caller adds the file and line. */
#ifndef KKT_READ_FORMULA_H
#define KKT_READ_FORMULA_H

#include "read/scope.h"

typedef struct {
    Graph *graph;
    const Scope *scope;
    Error *error;
    const char *text;
    Token token; /* the first not yet used */
    Token previous;
    bool constant; /* of the scope's names, only parameters may appear */
    int depth;
} Parser;

Parser parser_start(Graph *graph, const Scope *scope, const char *text, Error *error);
void parser_advance(Parser *parser);

/* Reads as far as a sum goes. NO_NODE, with the error set, if it is refused. */
NodeId parse_sum(Parser *parser);

/* Refuses, saying why, unless the text is used up. */
bool parse_end(Parser *parser);

/* Refuses, marking the present token. */
bool parser_refuse(const Parser *parser, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#endif
