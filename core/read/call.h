/* The functions of formulas that choose, round, or take several arguments. Their names are common
 * words, so they stay free for variables and columns: only a ( after one makes it a call. */
#ifndef KKT_READ_CALL_H
#define KKT_READ_CALL_H

#include "base/spelling.h"
#include "read/formula.h"

bool begins_call(Token name);

/* From the function's name to its closing parenthesis. NO_NODE if it is refused. */
NodeId parse_call_with_list(Parser *parser);

void offer_calls(Spelling *spelling);

#endif
