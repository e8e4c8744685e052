/* Constants that stand alone. */
#ifndef KKT_READ_NUMBER_H
#define KKT_READ_NUMBER_H

#include "model/model.h"
#include "read/formula.h"

/* `text` is a literal (see Literal), and is copied. */
Number literal_number(Arena *arena, const char *text, int line);

/* Reads a constant formula, or ±inf, as far as it goes. It adds nothing to the parser's graph. */
bool parse_number(Parser *parser, Number *number);

/* The same for a whole text. */
bool parse_number_text(Arena *arena, const Scope *scope, const char *text, Number *number,
                       Error *error);

/* Whether it is written as inf (`sign` 1) or -inf (-1). 1e999 is finite, given the precision. */
bool is_infinity(Number number, int sign);

#endif
