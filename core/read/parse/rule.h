/* A definition or a parameter with indices, such as "dx[i]": a function of them, given by cases. */
#ifndef KKT_READ_PARSE_RULE_H
#define KKT_READ_PARSE_RULE_H

#include "base/hash_table.h"
#include "read/parse/syntax.h"

typedef struct {
    const Clause *key;
    const Syntax *body;
} Case;

typedef struct Rule {
    Case *cases;
    int case_count;
    bool has_sums;
    struct Member **members; /* those that have been used */
    int member_count;
    HashTable table;
} Rule;

#endif
