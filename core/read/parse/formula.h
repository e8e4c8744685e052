/* The grammar of formulas.
 *
 *     sum       = product {("+" | "-") product}
 *     product   = signed {("*" | "/") signed}
 *     signed    = ("+" | "-") signed | primary [("^" | "**") signed | superscript]
 *     primary   = number | name ["[" sum {"," sum} "]"] | call | "(" sum ")"
 *     condition = all {"or" all},  all = compared {"and" compared},  compared = sum [sign sum]
 *
 * Each function reads as far as its part goes. call.h has the calls, and clause.h `for`. */
#ifndef KKT_READ_PARSE_FORMULA_H
#define KKT_READ_PARSE_FORMULA_H

#include "read/parse/parser.h"

Syntax *parse_sum(Parser *parser);
Syntax *parse_condition(Parser *parser);

/* A part in which no variable may stand. */
Syntax *parse_fixed(Parser *parser, Syntax *(*parse)(Parser *parser));

/* A constant that stands alone, and so may be ±inf. */
Syntax *parse_constant(Parser *parser);

bool parse_closing_bracket(Parser *parser);

/* Refuses, saying why, unless the text is used up. */
bool parse_end(Parser *parser);

/* Refuses an index that is used where it has no value, and is not among `bound`. */
bool check_indices(Parser *parser, const Syntax *syntax, IndexSet bound);

/* The whole text as one part. */
Syntax *parse_whole(Parser *parser, Syntax *(*parse)(Parser *parser));

#endif
