/* For a formula that is refused, the right spelling of what its author seems to mean. */
#ifndef KKT_READ_PARSE_ADVICE_H
#define KKT_READ_PARSE_ADVICE_H

#include "read/parse/parser.h"

/* Each is about the present token, and gives the end of a message, such as "; write 2*x", or "". */
const char *advice_on_product(const Parser *parser);
const char *advice_on_sign(const Parser *parser);
const char *advice_on_name(const Parser *parser);

#endif
