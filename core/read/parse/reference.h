/* A name in a formula, with its subscripts. */
#ifndef KKT_READ_PARSE_REFERENCE_H
#define KKT_READ_PARSE_REFERENCE_H

#include "read/parse/parser.h"

/* An index, pi, a symbol or a column. */
Syntax *parse_reference(Parser *parser);

#endif
