/* What gives indices their values.
 *
 *     clause = "for" loop {"," loop} ["if" condition]
 *     loop   = name ("=" | "in") (range | list)
 *     range  = sum ":" sum [":" sum]
 *     key    = name ["[" (name | loop | range | sum) {"," ...} "]"] */
#ifndef KKT_READ_PARSE_CLAUSE_H
#define KKT_READ_PARSE_CLAUSE_H

#include "read/parse/parser.h"

/* From after the `for`. NULL if it is refused. */
const Clause *parse_loops(Parser *parser);

/* The indices that the clause's ranges and condition take from outside it. */
IndexSet clause_needs(const Clause *clause);

/* Refuses a clause that needs an index which nothing gives. */
bool check_clause(Parser *parser, const Clause *clause);

/* A name with what stands in its brackets, as in "x[0:N]" or "w[i, 1]". A name there that is not
 * declared is an index. A bare name has a clause of no loops. NULL if it is refused. */
const Clause *parse_key(Parser *parser, Token *name);

static inline bool has_subscripts(const char *key) {
    const Token name = first_token(key);
    return name.kind == TOKEN_NAME && token_after(name).kind == TOKEN_OPEN_INDEX;
}

/* Whether the loop is of one value, or else of a list: it has no colon. */
static inline bool loop_is_single(const Loop *loop) {
    return loop->first && !loop->last;
}

/* Of two keys that cover a member, the one with the higher count wins. */
int key_narrowness(const Clause *key);

#endif
