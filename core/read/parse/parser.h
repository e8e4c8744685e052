/* The state of parsing one formula. Errors show the place in it; the caller adds the file and the
 * line. A function that returns a Syntax returns NULL once it has refused. */
#ifndef KKT_READ_PARSE_PARSER_H
#define KKT_READ_PARSE_PARSER_H

#include "read/parse/syntax.h"
#include "read/scope.h"

typedef struct {
    Arena *arena;
    const Scope *scope;
    Error *error;
    Formula *formula;
    Token token; /* the first not yet used */
    Token previous;
    bool constant;  /* of the scope's names, only parameters may appear */
    IndexSet given; /* the indices that have their values from outside the formula */
    int depth;
    int open_subscripts; /* brackets around the present token */
    bool in_key;
} Parser;

/* The formula may use the indices of `outer`, unless that is NULL, and gives them the same numbers.
 */
Parser parser_start(Arena *arena, const Scope *scope, const char *text, const Clause *outer,
                    Error *error);
void parser_advance(Parser *parser);
bool parser_accept(Parser *parser, TokenKind kind);
bool parser_accept_word(Parser *parser, const char *word);

/* The present token, for a message. */
const char *parser_shown(const Parser *parser);

/* Refuses, marking the present token. */
bool parser_refuse(const Parser *parser, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* For a token that cannot follow a whole operand. */
bool parser_refuse_stray(const Parser *parser);

/* The number of the index of this name, or NO_INDEX. */
int parser_find_index(const Parser *parser, Token name);

/* The same, but a new name is added unless there are too many. */
int parser_add_index(Parser *parser, Token name);

/* A node that begins at the present token. */
Syntax *syntax_new(const Parser *parser, SyntaxKind kind);

/* Appends an operand after `last`, which is NULL for the first, and returns it. */
Syntax *syntax_append(Syntax *parent, Syntax *last, Syntax *operand);

/* Whether `for i =` or `for i in` begins here. Nothing else makes `for` a keyword. */
bool begins_clause(Token token);

/* The indices to which a clause gives values. */
IndexSet clause_indices(const Clause *clause);

#endif
