/* Constants that stand alone. */
#ifndef KKT_READ_NUMBER_H
#define KKT_READ_NUMBER_H

#include "base/value.h"
#include "read/expand/expander.h"

/* `text` is a literal (see Literal), and is copied. */
Number literal_number(Arena *arena, const char *text, int line);

/* A literal with every digit of a value that was computed. */
Number value_number(Arena *arena, Value value);

/* Expands what parse_constant gave, into `arena`. `*number` comes with its line, and may be the
 * same formula's number for other indices, with which the new one then shares what it can. */
bool expand_number(Expander *expander, Arena *arena, const Syntax *constant, Number *number);

/* Whether it is written as inf (`sign` 1) or -inf (-1). 1e999 is finite, given the precision. */
bool is_infinity(Number number, int sign);

#endif
