/* A definition or a parameter with indices, such as "dx[i]": a function of them, given by cases. */
#ifndef KKT_READ_PARSE_RULE_H
#define KKT_READ_PARSE_RULE_H

#include "read/parse/syntax.h"

typedef struct {
    const Clause *key;
    const Syntax *body;
} Case;

typedef struct Rule {
    Case *cases;
    int case_count;
    bool has_sums;
    struct Member **members; /* a hash table of those that have been used */
    int table_size, member_count;
} Rule;

#endif
